/**
 * The tables of commands and flags. Parsing, help and completions use them, and a test checks that the manual lists
 * them all.
 */

export interface Flag {
  /** The name of its value, if it takes one. */
  value?: string;
  /** The values that shell completion offers. */
  choices?: readonly string[];
  short?: string;
  help: string;
}

export interface CommandSpec {
  /** The operands, as the usage line shows them. */
  operands: string;
  help: string;
  flags: readonly FlagName[];
}

export const FLAGS = {
  out: { value: "DIR", short: "o", help: "Where to write (default: site_dir, else site)" },
  format: {
    value: "FORMAT",
    choices: ["site", "mkdocs", "gfm"],
    help: "site (default), or evaluated markdown: mkdocs or gfm",
  },
  check: { help: "Write nothing, print a diff, and fail if there is one" },
  fill: { help: "Also write output below commands that show none" },
  interactive: { short: "i", help: "Show each change, and ask before making it" },
  junit: { value: "FILE", help: "Write a JUnit XML report" },
  "require-all": { help: "Fail on an example that is not checked, and when there is none" },
  shell: { help: "Open your shell at the first failure, with the page's folder and servers" },
  repeat: { value: "N", help: "Run everything N times, and name the flaky blocks" },
  reporter: {
    value: "NAME",
    choices: ["unix", "markdown"],
    help: "Print the problems on stdout: unix for editors, or markdown",
  },
  unchecked: { help: "List only the examples that are not checked" },
  port: { value: "N", short: "p", help: "The port on 127.0.0.1 (default: 8000; 0 picks a free one)" },
  yes: { short: "y", help: "Run every step without asking" },
  init: { help: "Write environ and make, for use in your own shell" },
  "show-make": { help: "Print the generic make file" },
  eval: {
    value: "POLICY",
    choices: ["always", "never", "on_change", "on_page_change", "auto"],
    help: "always, never, on_change, on_page_change, auto, or PAGE[:BLOCK]",
  },
  force: { help: "Run every block that is not skipped or set to never" },
  cached: { help: "Run no block; show cached results" },
  "no-exec": { help: "As --cached, and run no other code of the project either" },
  changed: { help: "Run only the pages that could give another result, as found by tracing" },
  watch: { help: "Stay up, and test again when an input of a page changes" },
  write: { help: "Mark the examples that are true, so that they run in the sandbox" },
  sandbox: { help: "Run the project's code confined, and throw its writes away" },
  "no-sandbox": { help: "Run sandboxed pages on a throw-away copy of the project instead" },
  "sandbox-read": { value: "PATH", help: "Let the sandbox read this too; may be repeated" },
  "sandbox-net": { help: "Give the sandbox the real network" },
  examples: { help: "Check every unmarked example that states a result, in source files too" },
  transcripts: { help: "Check unmarked transcripts too, and the cram files in folders" },
  jobs: { value: "N", short: "j", help: "How many pages run at once (default: the cores, at least 4)" },
  shard: { value: "I/N", help: "Run part I of N" },
  strict: { help: "Fail on warnings too" },
  "fail-fast": { help: "Start no block after one has failed" },
  "keep-sessions": { help: "Run sessions in tmux, and leave them there" },
  "keep-scratch": { help: "Leave scratch folders in place, and say where they are" },
  config: { value: "FILE", help: "The config file (default: lp.yml, else mkdocs.yml)" },
  json: { help: "Print a JSON report on stdout" },
  quiet: { short: "q", help: "Print only warnings and errors" },
  verbose: { short: "v", help: "Print every block, then the slowest ones and cache counts" },
  help: { short: "h", help: "Show this help" },
  version: { help: "Show lp's version" },
} as const satisfies Record<string, Flag>;

export type FlagName = keyof typeof FLAGS;

const ABOUT = ["help", "version"] as const;
const GENERAL = ["config", "quiet", "verbose", ...ABOUT] as const;
const WHAT_RUNS = ["eval", "force", "cached", "no-exec", "changed", "transcripts", "examples"] as const;
const OPENINGS = ["sandbox-read", "sandbox-net"] as const;
const HOW_IT_RUNS = ["jobs", "shard", "strict", "fail-fast", "keep-sessions", "keep-scratch"] as const;
const SHARED = [
  ...WHAT_RUNS,
  ...HOW_IT_RUNS,
  "sandbox",
  "no-sandbox",
  ...OPENINGS,
  "json",
  ...GENERAL,
] as const;

export const COMMANDS = {
  adopt: {
    operands: "[PATH…]",
    help: "Try the examples that your docs already have, in a sandbox",
    flags: ["write", "sandbox", "no-sandbox", "yes", ...OPENINGS, "jobs", "json", ...GENERAL],
  },
  build: {
    operands: "[PATH…]",
    help: "Run the blocks and write a site",
    flags: ["out", "format", "reporter", ...SHARED],
  },
  test: {
    operands: "[PATH[:LINE]…]",
    help: "Run the blocks, write nothing, and report",
    flags: ["junit", "watch", "require-all", "shell", "repeat", "reporter", ...SHARED],
  },
  list: {
    operands: "[PATH…]",
    help: "Show which examples are checked, and run nothing",
    flags: ["unchecked", "transcripts", "examples", "json", ...GENERAL],
  },
  serve: {
    operands: "[PATH]",
    help: "Build, serve, and reload the browser on every change",
    flags: ["port", ...SHARED],
  },
  update: {
    operands: "FILE[:LINE]…",
    help: "Write each result into the file itself, and correct its transcripts",
    flags: ["check", "fill", "interactive", "reporter", ...SHARED],
  },
  run: {
    operands: "URL|FILE",
    help: "Run a page's runner blocks on this machine, asking first",
    flags: ["yes", "sandbox", "no-sandbox", ...OPENINGS, ...ABOUT],
  },
  task: {
    operands: "[NAME [ARGS…]]",
    help: "Run a task, or list them",
    flags: ["init", "show-make", ...ABOUT],
  },
  cache: {
    operands: "list|clean [PATH…]",
    help: "Show which blocks would run and why, or remove cache files",
    flags: SHARED,
  },
  plugins: {
    operands: "list|update|fetch",
    help: "Show the modes, pin remote ones anew, or get all that the pages need",
    flags: ["json", ...GENERAL],
  },
  lsp: { operands: "", help: "Serve an editor on stdin and stdout, as a language server", flags: ABOUT },
  bridge: { operands: "", help: "Serve the Node API or an adapter on stdin and stdout", flags: ABOUT },
  completions: { operands: "bash|zsh|fish", help: "Print a completion script for this shell", flags: ABOUT },
  schema: { operands: "", help: "Print the JSON schema of lp.yml", flags: ABOUT },
  init: { operands: "", help: "Write a starter page and config", flags: GENERAL },
} as const satisfies Record<string, CommandSpec>;

export type CommandName = keyof typeof COMMANDS;
