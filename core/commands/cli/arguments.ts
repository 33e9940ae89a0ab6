import { UsageError } from "../../base/problem.ts";
import { suggestion } from "../../base/text/did_you_mean.ts";
import type { Options, OutputFormat } from "../../model/options.ts";
import { type CommandName, COMMANDS, type Flag, type FlagName, FLAGS } from "./flags.ts";
import { type FlagToken, tokenizeArgs } from "./tokenize_args.ts";

/**
 * The values of the flags that were given. A flag without a value has "". The values of a repeated flag are joined by
 * zero bytes.
 */
export type Flags = Partial<Record<FlagName, string>>;

/** A parsed command line. */
export interface Arguments {
  command?: CommandName;
  operands: string[];
  flags: Flags;
}

/** @throws {UsageError} When there is no such command. */
function commandOf(name: string): CommandName {
  if (Object.hasOwn(COMMANDS, name)) return name as CommandName;
  const hint = /\/|\.mdx?$/.test(name)
    ? ` A path follows a command, as in "lp test ${name}".`
    : suggestion(name, [...Object.keys(COMMANDS), "--version"]) || ' See "lp --help".';
  throw new UsageError(`Unknown command "${name}".${hint}`);
}

/** @throws {UsageError} When the command has no such flag. */
function flagOf({ name, rawName, word }: FlagToken, command?: CommandName): FlagName {
  const known: readonly string[] = command ? COMMANDS[command].flags : Object.keys(FLAGS);
  // A long flag that is typed with one dash, such as "-out", would otherwise be read as "-o ut".
  const [, long = ""] = /^-([^-=][^=]*)/.exec(word) ?? [];
  if (known.includes(long)) throw new UsageError(`Unknown flag "-${long}". Did you mean "--${long}"?`);
  if (known.includes(name)) return name as FlagName;
  if (Object.hasOwn(FLAGS, name)) throw new UsageError(`"lp ${command}" has no flag "${rawName}"`);
  const hint = suggestion(`--${name}`, known.map((name) => `--${name}`)) ||
    ` See "lp ${command ? `${command} ` : ""}--help".`;
  throw new UsageError(`Unknown flag "${rawName}".${hint}`);
}

/** @throws {UsageError} When a value is missing, or is given to a flag that takes none. */
function valueOf({ name, rawName, value, inlineValue }: FlagToken): string {
  const { value: wanted }: Flag = FLAGS[name as FlagName];
  if (wanted && (!value || (!inlineValue && /^-[^\d]/.test(value)))) {
    throw new UsageError(`"${rawName}" needs a value: ${rawName} ${wanted}`);
  }
  if (!wanted && value !== undefined) throw new UsageError(`"${rawName}" takes no value`);
  return value ?? "";
}

/** @throws {UsageError} For an unknown command or flag, with the nearest known one. */
export function parseArguments(args: string[]): Arguments {
  // All arguments after a task's name belong to the task.
  if (args[0] === "task" && /^[^-]/.test(args[1] ?? "")) {
    return { command: "task", operands: args.slice(1), flags: {} };
  }
  const { flags: typed, operands: [name, ...operands] } = tokenizeArgs(args);
  if (name === "help") return parseArguments([...operands.slice(0, 1), "--help"]);
  const command = name === undefined ? undefined : commandOf(name);
  const flags: Flags = {};
  for (const token of typed) {
    const name = flagOf(token, command);
    flags[name] = (name === "sandbox-read" && flags[name] ? `${flags[name]}\0` : "") + valueOf(token);
  }
  checkFlags(flags);
  return { command, operands, flags };
}

/** @throws {UsageError} When a flag's value is not a whole number in this range. */
export function wholeNumber(flag: string, text: string, least: number, most = Infinity): number {
  if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
  const range = most === Infinity ? `of ${least} or more` : `from ${least} to ${most}`;
  throw new UsageError(`Cannot use --${flag} "${text}": expected a whole number ${range}`);
}

/** @throws {UsageError} When the first operand is none of the command's actions. */
export function actionOf<T extends string>({ command, operands: [word = ""] }: Arguments, actions: T[]): T {
  const action = actions.find((action) => action === word);
  if (action) return action;
  throw new UsageError(
    `"lp ${command}" needs one of: ${actions.join(", ")}.${word && suggestion(word, actions)}`,
  );
}

function shardOf(text: string): Options["shard"] {
  const [index, count] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new UsageError(`Cannot use --shard "${text}": expected I/N with I from 1 to N, such as 2/4`);
}

/** For each of these flags, those that it cannot go with. */
const EXCLUDED: Partial<Record<FlagName, FlagName[]>> = {
  reporter: ["json"],
  repeat: ["watch"],
  // The blocks must run in lp's own process, and not in a sandbox or a traced worker.
  shell: ["sandbox", "changed", "watch", "repeat", "cached", "no-exec"],
};

/** @throws {UsageError} For flags that exclude each other, or an unknown reporter. */
function checkFlags(flags: Flags): void {
  for (const [name, excluded] of Object.entries(EXCLUDED)) {
    const other = name in flags && excluded.find((other) => other in flags);
    if (other) throw new UsageError(`Cannot use both --${name} and --${other}`);
  }
  const reporters: readonly string[] = FLAGS.reporter.choices;
  if (flags.reporter && !reporters.includes(flags.reporter)) {
    throw new UsageError(`Cannot use --reporter "${flags.reporter}": expected ${reporters.join(" or ")}`);
  }
}

/** Converts a parsed command line to the options of the API. */
export function optionsOf({ operands, flags }: Arguments): Options {
  if ("force" in flags && ("cached" in flags || "no-exec" in flags)) {
    throw new UsageError("--force runs every block, so it cannot go with --cached or --no-exec");
  }
  return {
    paths: operands,
    config: flags.config,
    out: flags.out,
    format: flags.format as OutputFormat,
    eval: flags.eval,
    force: "force" in flags,
    cached: "cached" in flags,
    noExec: "no-exec" in flags,
    jobs: flags.jobs ? wholeNumber("jobs", flags.jobs, 1) : undefined,
    shard: flags.shard ? shardOf(flags.shard) : undefined,
    strict: "strict" in flags,
    failFast: "fail-fast" in flags,
    transcripts: "transcripts" in flags,
    examples: "examples" in flags,
    keepSessions: "keep-sessions" in flags,
    keepScratch: "keep-scratch" in flags,
    changed: "changed" in flags,
    sandbox: "sandbox" in flags,
    noSandbox: "no-sandbox" in flags,
    sandboxRead: flags["sandbox-read"]?.split("\0"),
    sandboxNet: "sandbox-net" in flags,
  };
}
