/** Tells what each command of a block names, reads and defines, without running it. */
import type { Block } from "../../../model/block.ts";
import { builtInMode } from "../../../model/built_in_modes.ts";
import type { ExampleProgram } from "../../../model/result_comment_program.ts";
import { pythonNamesIn } from "./find_python_identifiers.ts";
import { type ShellFacts, shellFactsOf } from "./analyze_shell_command.ts";

/**
 * What a command names, reads and defines. Each name is prefixed with its scope, so that names from two languages or
 * two doc comments never collide.
 */
export interface CommandFacts extends ShellFacts {
  code: string;
  line: number;
  /** Whether the page states its result. */
  statesResult: boolean;
}

const NO_SHELL_FACTS = { programs: [], words: [], calls: [], writes: false };

export const isShellBlock = ({ mode }: Block): boolean => !!builtInMode(mode)?.isShell;

export const isPythonLanguage = (lang: string): boolean => /^py(thon)?3?$/i.test(lang);

/** Whether a block is a `>>>` transcript, or Python with result comments. */
export const isPythonBlock = (block: Block): boolean =>
  !isShellBlock(block) && !!block.transcript &&
  isPythonLanguage(block.transcript.program?.language ?? "python");

function inScope(scope: string, facts: CommandFacts): CommandFacts {
  const [reads, defines, changes] = [facts.reads, facts.defines, facts.changes]
    .map((names) => names.map((name) => `${scope} ${name}`));
  return { ...facts, reads, defines, changes };
}

/** The name without its scope. */
export const plainName = (name: string): string => name.slice(name.lastIndexOf(" ") + 1);

function namesOfExample(
  { steps }: ExampleProgram,
  index: number,
): Pick<ShellFacts, "reads" | "defines" | "changes"> {
  const step = steps.find(({ example, probes }) =>
    example === index || probes.some((probe) => probe.example === index)
  );
  const { reads = [], defines = [], assigns = [], changes = [] } = step ?? {};
  return { reads: [...reads], defines: [...defines], changes: [...assigns, ...changes] };
}

/** One entry for each example of a transcript. Any other block counts as one command. */
export function commandFactsOf(block: Block): CommandFacts[] {
  const { transcript, shown, body, line, docScope } = block;
  const { program } = transcript ?? {};
  const commands = transcript?.examples.map(({ cmd, line, lines, stated, remarkLines = 0 }) => ({
    code: cmd,
    line,
    statesResult: stated
      ? !/^(none|may-throw)$/.test(stated.spelling)
      : lines.slice(0, lines.length - remarkLines).some((text) => !/^\s*(#|$)/.test(text)),
  })) ?? [{ code: body, line: shown?.line ?? line, statesResult: !!shown }];
  if (isShellBlock(block)) {
    return commands.map((each) => inScope("shell", { ...each, ...shellFactsOf(each.code) }));
  }
  const language = isPythonBlock(block) ? "python" : "javascript";
  return commands.map((each, i) => {
    const names = program
      ? namesOfExample(program, i)
      : pythonNamesIn(transcript ? each.code : "", each.statesResult);
    return inScope(`${language}${docScope?.id ?? ""}`, { ...each, ...NO_SHELL_FACTS, ...names });
  });
}
