/**
 * Finds what a command needs and does not have. lp relies on the trace of system calls first, and on error messages
 * only where the trace shows nothing.
 */
import { basename, dirname } from "../../../base/files/posix_path.ts";
import { escapeRegExp } from "../../../base/text/escape.ts";
import type { Activity } from "../../../model/traced_inputs.ts";
import { plainName } from "../find/analyze_commands.ts";
import type { CommandRun } from "../trial/pair_commands_with_results.ts";
import { isFileName, type PlacedCommand } from "../trial/example_dependencies.ts";

const NOT_FOUND =
  /(\S+): command not found$|^\S+: \d+: (\S+): not found$|^env: ['‘]?([^\s'’]+)['’]?: No such file/m;
const NO_MODULE = /No module named '?([\w.]+)|Cannot find (?:module|package) '([^']+)'/;
const NO_NAME = /^NameError: name '(\w+)'/m;
const NO_FILE = /No such file or directory(?::|, \w+) ['"](.+?)['"]/i;
const CANNOT_OPEN =
  /no such file|not exist|not found|ENOENT|(cannot|can't|could not|unable to|failed to) (open|access|find|stat|read|cd)/i;
const NO_NETWORK =
  /Could not resolve host|Temporary failure in name resolution|Network is unreachable|Connection refused/;
/** Error messages for the failures that the trace cannot show, because it records each call but not its result. */
const REFUSALS: [RegExp, string][] = [
  [/Read-only file system/, "it writes outside the project"],
  [/Operation not permitted|Permission denied/, "it needs rights that the sandbox does not give"],
];
/** The variables that bash sets by itself. */
const SHELL_VARIABLE =
  /^(\?|_|BASH\w*|PWD|OLDPWD|RANDOM|SECONDS|LINENO|PIPESTATUS|REPLY|OPT\w+|IFS|P?PID|E?UID|HOST\w+|OSTYPE|SHELL|SHLVL|FUNCNAME|EPOCH\w+|USER|PS\d)$/;

const firstGroup = (pattern: RegExp, text: string): string | undefined =>
  pattern.exec(text)?.slice(1).find(Boolean);

function mentions(text: string, name: string): boolean {
  return text.includes(name) &&
    new RegExp(String.raw`(?<![\w.-])${escapeRegExp(name)}(?![\w-]|\.\w)`).test(text);
}

/** The texts in a command's words that may be paths, as in `--in=a.txt` and `@a.txt`. */
function pathsIn({ facts }: CommandRun): string[] {
  const words = [...facts.programs.filter((name) => name.includes("/")), ...facts.words];
  const quoted = facts.programs.length
    ? []
    : Array.from(facts.code.matchAll(/(["'])([^"'\n]+)\1/g), ([, , text]) => text);
  return [...words, ...quoted].flatMap((word) => [word, word.replace(/^.*[=@]/, "").replace(/;.*/, "")])
    .filter((word) => /^(?!-)[\p{L}\p{N}_.~/*?+ -]+$/u.test(word) && /[\p{L}\p{N}]/u.test(word));
}

/** The files that a command names and has looked for in vain, as the command spells them. */
export function missingFilesOf(command: CommandRun, activity: Activity | undefined): string[] {
  const { output, endedInError, facts } = command;
  const complaints = output.slice(-4000).split("\n").filter((line) => CANNOT_OPEN.test(line));
  const isComplainedOf = (word: string): boolean => complaints.some((line) => mentions(line, word));
  // A script that is given as an argument may name files too.
  const inScripts = facts.words.flatMap((word) => word.match(/[\w./-]+/g) ?? []).filter(isFileName).filter(
    isComplainedOf,
  );
  const words = [...new Set([...pathsIn(command), ...inScripts])];
  if (!activity) return [...words.filter(isComplainedOf), ...NO_FILE.exec(output)?.slice(1) ?? []];
  const isAt = (word: string) => (path: string): boolean =>
    path.endsWith("/" + word.replace(/^(~|\.\.?)?\/(\.\.\/)*|\/+$/g, ""));
  return words.filter((word) =>
    activity.missing.some(isAt(word)) && ![...activity.used, ...activity.written].some(isAt(word)) &&
    // Programs also test whether an ordinary argument happens to be a file.
    (isComplainedOf(word) || (isFileName(word) && (endedInError || facts.statesResult)))
  );
}

/** Finds a file, such as a config, that the command does not name, but has looked for and then reported as missing. */
function missingDefaultFile(
  { output, verdict }: CommandRun,
  { missing, used }: Activity,
): string | undefined {
  const found = new Set(used.map((path) => basename(path)));
  const complaint = output.slice(-2000).split("\n").filter((line) =>
    /\b(no|not|cannot|can't|unable|missing)\b/i.test(line)
  ).join("\n");
  return missing.map((path) => complaint.includes(path) ? path : basename(path)).find((name) =>
    name.length > 2 && !found.has(name) && mentions(complaint, name) &&
    !mentions(verdict?.expected ?? "", name) &&
    /[./]|file$/i.test(name)
  );
}

/** A pattern for files that has matched none, so that the shell has passed it on as it stands. */
function unmatchedGlob({ facts: { words, code }, output, verdict }: CommandRun): string | undefined {
  return words.find((word) =>
    /[*?[]/.test(word) && isFileName(word) && code.split(/\s+/).includes(word) && output.includes(word) &&
    verdict?.matches === false && !verdict.expected.includes(word)
  );
}

function missingProgram(
  { facts, output, verdict }: CommandRun,
  activity: Activity | undefined,
): string | undefined {
  const isAt = (name: string) => (path: string): boolean =>
    basename(path) === name && /bin$/.test(dirname(path));
  const name = firstGroup(NOT_FOUND, output) ??
    facts.programs.find((name) =>
      activity?.missing.some(isAt(name)) && !activity.used.some((path) => basename(path) === name)
    );
  // A page may show this very error, to explain a mistake.
  return name && verdict?.expected.includes(`${name}: command not found`) ? undefined : name;
}

function reasonOfStop(stop: string): string {
  const seconds = /timed out after (\S+) s/.exec(stop)?.[1];
  if (seconds) return `it has not ended after ${seconds} s. LP_TIMEOUT=60 gives it longer`;
  return stop.split("\n")[0].replace(/^[A-Z](?![A-Z])/, (first) => first.toLowerCase());
}

/** What the mode has seen to be missing in code with result comments. */
function lackInCode({ verdict }: CommandRun): string | undefined {
  const { cause, missing } = verdict?.evidence?.error ?? {};
  if (cause === "missing-module") return `the module "${missing}" is missing`;
  if (cause === "missing-name") return `nothing defines the name "${missing}"`;
  if (cause === "earlier-failure") return "it uses a name whose definition has failed";
  if (cause === "syntax") return "it does not parse";
  return cause && cause !== "exception" && cause !== "assertion"
    ? reasonOfStop(verdict!.error ?? cause)
    : undefined;
}

/** A variable that a shell command reads, and that neither the environment nor the page has set. */
export function unsetVariable(
  { facts }: CommandRun,
  behind: readonly PlacedCommand[],
  env: Record<string, string>,
): string | undefined {
  const defined = new Set(
    [facts, ...behind.map(({ command }) => command.facts)].flatMap(({ defines }) => defines),
  );
  return facts.reads.filter((name) => name.startsWith("shell ") && !defined.has(name)).map(plainName)
    .find((name) =>
      /^\w+$/.test(name) && !(name in env) && !SHELL_VARIABLE.test(name) && !facts.code.includes(`${name}=`)
    );
}

/** Returns a phrase that says what a command lacks, if anything. */
export function lackOf(command: CommandRun, activity: Activity | undefined): string | undefined {
  const { output, endedInError, stop, verdict } = command;
  const program = missingProgram(command, activity);
  if (program) return `the program "${program}" is missing`;
  const module = firstGroup(NO_MODULE, `${output}\n${stop ?? ""}`);
  if (module) return `the module "${module}" is missing`;
  const name = endedInError ? firstGroup(NO_NAME, output) : undefined;
  if (name) return `nothing defines the name "${name}"`;
  const file = missingFilesOf(command, activity)[0] ?? unmatchedGlob(command) ??
    (activity && endedInError && !NO_NETWORK.test(output)
      ? missingDefaultFile(command, activity)
      : undefined);
  if (/\bnot a git repo/i.test(output)) return "it needs a git repository";
  if (file) return `"${file}" is missing`;
  if (activity?.address ?? NO_NETWORK.test(output)) {
    const isServer = /^(127\.|\[::1\]|\/).*(?<!:53)$/.test(activity?.address ?? "");
    return isServer ? `it needs a server at ${activity!.address}` : "it needs the network";
  }
  const refusal = REFUSALS.find(([words]) => words.test(output) && !words.test(verdict?.expected ?? ""));
  return refusal?.[1] ?? lackInCode(command) ?? (stop === undefined ? undefined : reasonOfStop(stop));
}
