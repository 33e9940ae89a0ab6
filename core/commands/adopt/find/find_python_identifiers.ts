/** Finds the names that a command of a Python transcript uses. It needs no parser, and would rather find too many. */
import type { ShellFacts } from "./analyze_shell_command.ts";

const TEXT =
  /(?<![\w])(?:[rbu]{1,2})?("""[^]*?"""|'''[^]*?'''|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*')|#.*/gi;
const NAME = /(?<![\w.])[A-Za-z_]\w*/g;
const IMPORT = /^\s*(?:from\s+\S+\s+)?import\s+(\([^)]*\)|.*)/gm;
const KEYWORD_ARGUMENT = /(?<=\([^()]{0,200})\b\w+=(?!=)/g;
const BINDINGS = [
  /^(?:async\s+)?(?:def|class)\s+(\w+)/gm,
  /^\s*([\w\s,()*]+?)\s*(?::[^=\n]+)?=(?!=)/gm,
  /^\s*for\s+([\w\s,()]+?)\s+in\b/gm,
  /\bas\s+(\w+)/g,
];
/**
 * A pseudo-name that `import *` changes and that every command reads, so that all later commands depend on such an
 * import.
 */
const ANY_NAME = "(imports)";

const namesIn = (text: string): string[] => text.match(NAME) ?? [];

/** @param statesResult Whether the page shows its result. A command that shows none is there to change something. */
export function pythonNamesIn(
  source: string,
  statesResult: boolean,
): Pick<ShellFacts, "reads" | "defines" | "changes"> {
  const code = source.replace(TEXT, '""');
  const imported = Array.from(code.matchAll(IMPORT), ([, list]) => list.split(",")).flat()
    .map((item) => item.trim() === "*" ? ANY_NAME : namesIn(item).at(-1) ?? "");
  const rest = code.replace(IMPORT, "").replace(KEYWORD_ARGUMENT, "");
  const bound = BINDINGS.flatMap((pattern) => Array.from(rest.matchAll(pattern), ([, targets]) => targets))
    .filter((targets) => !/\w\(/.test(targets)).flatMap(namesIn);
  const reads = namesIn(bound.length ? rest.replace(/^[\w\s,]+=(?!=)/, "") : rest);
  const changed = statesResult || bound.length ? [] : reads;
  return {
    reads: [...new Set(reads), ANY_NAME],
    defines: [...imported.filter((name) => name !== ANY_NAME), ...bound, ...statesResult ? ["_"] : []],
    changes: [...changed, ...imported.filter((name) => name === ANY_NAME)],
  };
}
