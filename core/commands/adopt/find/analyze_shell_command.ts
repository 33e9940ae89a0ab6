/** Parses a shell command with bash's grammar, to find what it names, reads and defines. */
import { forEachChild, parse, type SyntaxNode } from "unbash";

export interface ShellFacts {
  /** Each simple command as its words, without a wrapper such as `sudo`. */
  calls: string[][];
  /** The first word of each simple command, and the wrappers. */
  programs: string[];
  /** Their other words, and the targets of redirections. */
  words: string[];
  /** Whether it sends output to a file. */
  writes: boolean;
  /** The variables, functions and aliases that it uses. */
  reads: string[];
  /** The names that it assigns, regardless of their earlier values. */
  defines: string[];
  /** The names whose new value may depend on the old one. */
  changes: string[];
}

/** Names for the parts of a shell's state that any command may depend on. */
export const CURRENT_FOLDER = "(folder)";
const SETTINGS = "(settings)";
const CHANGES_FOLDER = /^(cd|pushd|popd)$/;
const CHANGES_SETTINGS = /^(export|set|shopt|source|\.|unset|unalias|umask|ulimit|eval|exec|trap)$/;
const DECLARES = /^(export|declare|typeset|local|readonly|alias|read|mapfile|readarray)$/;
const WRAPPER = /^(sudo|doas|env|time|command|nohup|xargs)$/;
const VARIABLE = /^\$\{?[#!]?([A-Za-z_]\w*|\?)/;

function addCall(facts: ShellFacts, given: string[]): void {
  const start = given.findIndex((word, i) => !WRAPPER.test(word) && !(i && /^-|^\w+=/.test(word)));
  const call = given.slice(Math.max(0, start));
  const [program, ...words] = call;
  facts.calls.push(call);
  facts.programs.push(...given.slice(0, Math.max(0, start)).filter((word) => WRAPPER.test(word)), program);
  facts.words.push(...words);
  facts.reads.push(`${program}()`);
  if (CHANGES_FOLDER.test(program)) facts.changes.push(CURRENT_FOLDER);
  if (CHANGES_SETTINGS.test(program)) facts.changes.push(SETTINGS);
  if (!DECLARES.test(program)) return;
  const names = words.flatMap((word) => /^\w[\w-]*/.exec(word) ?? []);
  facts.defines.push(...names.map((name) => program === "alias" ? `${name}()` : name));
}

export function shellFactsOf(code: string): ShellFacts {
  const facts: ShellFacts = {
    calls: [],
    programs: [],
    words: [],
    writes: false,
    reads: [CURRENT_FOLDER, SETTINGS],
    defines: ["?"],
    changes: [],
  };
  const visit = (node: SyntaxNode): void => {
    if (node.type === "Command" && node.name) {
      addCall(facts, [
        node.name.value,
        ...node.args.map((arg) => arg.type === "Word" ? arg.value : arg.text),
      ]);
    } else if (node.type === "Command") {
      const names = node.prefix.flatMap((each) => each.type === "Assignment" ? [each.name] : []);
      facts.defines.push(...names);
      // Programs read such a variable too, if it is exported already.
      if (names.some((name) => /^(\w*PATH|IFS|LANG|LC_\w+|TZ|HOME)$/.test(name))) {
        facts.changes.push(SETTINGS);
      }
    } else if (node.type === "Redirect" && node.target) {
      facts.words.push(node.target.value);
      facts.writes ||= />[>|]?$/.test(node.operator) && !node.target.value.startsWith("/dev/");
    } else if (node.type === "Function") facts.defines.push(`${node.name.value}()`);
    else if (node.type === "For") facts.defines.push(node.name.value);
    else if (node.type === "SimpleExpansion" || node.type === "ParameterExpansion") {
      facts.reads.push(...VARIABLE.exec(node.text)?.slice(1) ?? []);
    }
    const { length } = facts.changes;
    forEachChild(node, visit);
    // What a subshell changes ends with it.
    if (node.type === "Subshell" || node.type === "CommandExpansion") facts.changes.length = length;
  };
  try {
    visit(parse(code));
  } catch (error) {
    // The parser runs out of stack on very deep nesting. The command then has only the facts found so far.
    if (!(error instanceof RangeError)) throw error;
  }
  return facts;
}

/** Whether a script does nothing but define functions, aliases and variables. */
export function onlyDefines(code: string): boolean {
  const isDefinition = (node: SyntaxNode): boolean =>
    node.type === "Statement" ? isDefinition(node.command) : node.type === "Function" ||
      (node.type === "Command" && (!node.name || /^(export|declare|readonly|alias)$/.test(node.name.value)));
  try {
    const { commands, errors = [] } = parse(code);
    return !errors.length && commands.length > 0 && commands.every(isDefinition);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    return false;
  }
}
