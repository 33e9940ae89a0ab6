/**
 * Collects the evidence on an example from a trial, and from the second run if there was one.
 *
 * A "trial" is one run of some blocks of a page, and its "scene" lists those blocks and their parameters.
 */
import { isInside } from "../../../base/files/fs.ts";
import { basename, dirname } from "../../../base/files/posix_path.ts";
import { lenientParam } from "../../../model/parameters.ts";
import type { Project } from "../../../model/project.ts";
import { plainName } from "../find/analyze_commands.ts";
import type { Candidate } from "../find/read_candidates.ts";
import {
  type CommandRun,
  commandRunsOf,
  hasFailed,
  showsResult,
} from "../trial/pair_commands_with_results.ts";
import { commandsBehind, type PlacedCommand } from "../trial/example_dependencies.ts";
import type { BlockRun, Trial } from "../trial/trial_and_scene_types.ts";
import type { CommandEvidence, ExampleEvidence, Trouble } from "./evidence_types.ts";
import { hasBlank, illustrationOf } from "./detect_illustrative_example.ts";
import { lackOf, unsetVariable } from "./find_missing_prerequisite.ts";
import { varyingSourceOf } from "./detect_nondeterminism.ts";
import { unloadedFileThatAdds } from "./find_file_that_adds_method.ts";
import { measureDifference } from "./measure_difference.ts";

const REJECTS_OPTION =
  /^.*\b(?:(?:unrecogni[sz]ed|unknown|invalid|illegal|unexpected|unsupported|no such|bad) (?:\w+ )?(?:option|flag|argument|switch)|flag provided but not defined|wasn't expected).*/im;
/** Matches the errors with which a library says that it has no such member or parameter. */
const REJECTS_NAME =
  /^(?:AttributeError: (?!'NoneType').* has no attribute|TypeError: .* unexpected keyword argument|ImportError: cannot import name) '(\w+)'|^TypeError: \S+\.(\w+) is not a (?:function|constructor)/m;
const IMPORTS = /\bimport\b|\brequire\(/;

export const runOf = ({ runs }: Trial, candidate: Candidate): BlockRun =>
  runs.find((run) => run.candidate === candidate)!;

/** The option or name in a command that its error message rejects. */
function rejectedIn({ facts, output, verdict }: CommandRun): string | undefined {
  const expected = verdict?.expected ?? "";
  // A name that lp has only guessed may stand for another library.
  const isGuessed = verdict?.evidence?.guesses.some(({ source }) => source === "short-name");
  const name = isGuessed ? undefined : REJECTS_NAME.exec(output)?.slice(1).join("");
  // In `glob.glob()`, the page means the module, although it has imported the function of that name further up.
  if (name && facts.code.includes(`${name}.${name}(`)) return undefined;
  if (name) return facts.code.includes(name) && !expected.includes(name) ? name : undefined;
  const complaint = REJECTS_OPTION.test(expected) ? undefined : REJECTS_OPTION.exec(output)?.[0];
  const named = new Set(complaint?.match(/\w[\w-]*/g));
  return facts.words.map((word) => /^--?[A-Za-z][\w-]*/.exec(word)?.[0] ?? "").find((option) =>
    named.has(option.replace(/^-+/, "")) ||
    (/^-\w\w/.test(option) && [...option].some((letter) => complaint?.includes(`-- '${letter}'`)))
  );
}

function errorOf({ verdict, facts }: CommandRun): string {
  const { unshownException, evidence } = verdict ?? {};
  if (evidence?.error?.cause === "assertion") return "";
  return unshownException ?? (facts.programs.length ? "an exit code other than 0" : "an exception");
}

/** Finds a variable that a command depends on, and that another code block has changed after its definition. */
function changedVariableIn(behind: readonly PlacedCommand[], { run }: PlacedCommand): string | undefined {
  const changes = behind.filter((each) => each.run !== run).flatMap(({ command }) => command.facts.changes);
  return changes.map(plainName).find((name) => !name.startsWith("("));
}

/**
 * Finds a variable that a command depends on and another code block defines in several ways. Such a block lists
 * alternatives, and nothing says that the page goes on with the last.
 * Imports do not count, since all ways to import a module give the same value.
 */
function redefinedVariableIn(behind: readonly PlacedCommand[], { run }: PlacedCommand): string | undefined {
  const names = behind.filter((each) => each.run !== run).flatMap(({ run: { candidate }, command }) => {
    const definitions = candidate.commands.filter(({ code }) => !IMPORTS.test(code));
    return command.facts.defines.filter((name) =>
      definitions.filter(({ defines, reads }) => defines.includes(name) && !reads.includes(name)).length > 1
    );
  });
  return names.map(plainName)[0];
}

/**
 * A program may read its default file without being told to. If the page shows that file in another section, the
 * author may not have meant it for this example.
 */
function whyUnrelatedFile(
  behind: readonly PlacedCommand[],
  { run, command }: PlacedCommand,
): string | undefined {
  const nearest = behind.find(({ run: { candidate, activity } }) =>
    candidate.role === "file" && (activity?.written.some((path) => run.activity?.used.includes(path)) ?? true)
  )?.run.candidate;
  const isUnrelated = nearest && nearest.section !== run.candidate.section &&
    !command.facts.code.includes(String(nearest.mark.file));
  return isUnrelated ? "its own section does not show the file that it reads" : undefined;
}

/** Whether all wide gaps in a text end at tab stops, as they do in text with tabs that was copied from a terminal. */
function hasExpandedTabs(text: string): boolean {
  const ends = text.split("\n").flatMap((line) =>
    Array.from(line.matchAll(/(?<=\S) {2,}(?=\S)/g), ({ 0: gap, index }) => index + gap.length)
  );
  return !text.includes("\t") && ends.length > 0 && ends.every((column) => column % 8 === 0);
}

/** Tells why a file that lp has made from what `cat` shows may differ from the author's file, if it may. */
function whyInputMayDiffer({ runs }: Trial, { run, command }: PlacedCommand): string | undefined {
  const text = runs.slice(0, runs.indexOf(run) + 1)
    .flatMap(({ outcome }) => outcome?.block.transcript?.examples ?? [])
    .findLast(({ creates }) => creates && command.facts.words.includes(creates.name))?.creates?.text ?? "";
  if (/^\s*(\.{3}|…)\s*$/m.test(text)) return "the page shows only a part of its input file";
  return hasExpandedTabs(text) ? "the page may show the tabs of its input file as spaces" : undefined;
}

/** A page shows the effect of a step by the same command before and after it. The step is not to blame if both differ. */
function whyStartDiffers({ run, command }: PlacedCommand): string | undefined {
  const commands = commandRunsOf(run);
  const before = commands.slice(0, commands.indexOf(command))
    .find(({ facts }) => facts.programs.length && facts.code === command.facts.code);
  return before?.verdict?.matches === false ? "the same command differs above it already" : undefined;
}

/** Authors clean up between examples without showing it, so a listing may find files that the page does not expect. */
function whyLeftovers(
  { runs }: Trial,
  { run, command: { facts, output, verdict } }: PlacedCommand,
): string | undefined {
  const listed = run.activity?.listed ?? [];
  if (!facts.programs.length || !listed.length) return undefined;
  const [actual, stated] = [output, `${facts.code}\n${verdict?.expected}`].map((text) =>
    new Set(text.match(/[\w.-]+/g))
  );
  // A file that the page shows is there on purpose.
  const earlier = runs.slice(0, runs.indexOf(run)).filter(({ candidate }) => candidate.role !== "file");
  const hasLeftover = earlier.flatMap(({ activity }) => activity?.written ?? [])
    .some((path) =>
      listed.includes(dirname(path)) && actual.has(basename(path)) &&
      !stated.has(basename(path))
    );
  return hasLeftover ? "it finds files that an earlier example has left" : undefined;
}

function troubleOf(
  placed: PlacedCommand,
  trial: Trial,
  project: Project,
): Trouble | undefined {
  const { run: { activity }, command, command: { verdict, output, facts, endedInError } } = placed;
  const isShown = showsResult(command);
  if (isShown && verdict!.matches) return undefined;
  const lack = lackOf(command, activity);
  if (!lack && !hasFailed(command) && verdict?.matches !== false) return undefined;
  const behind = commandsBehind(trial.runs, placed);
  const variable = unsetVariable(command, behind, project.env);
  const measured = isShown ? measureDifference(verdict!.expected, output, verdict!.diff) : undefined;
  const { closeness = 0, isOneWord = false, form } = measured ?? {};
  const rejected = endedInError ? rejectedIn(command) : undefined;
  const runsSoFar = trial.runs.slice(0, trial.runs.indexOf(placed.run) + 1);
  const sources = [facts, ...behind.map((each) => each.command.facts)];
  return {
    lack: hasBlank(placed)
      ? "it leaves a part for the reader to write"
      : lack ?? (variable && `the variable "${variable}" is not set`),
    failedStep: behind.findLast((each) => hasFailed(each.command))?.command.facts.line,
    error: endedInError ? errorOf(command) : undefined,
    rejected,
    addingFile: rejected && /is not a (function|constructor)/.test(output)
      ? unloadedFileThatAdds(rejected, runsSoFar, project)
      : undefined,
    difference: measured && { closeness, isOneWord, form: verdict!.differsOnlyInStyle ? "style" : form },
    hasListedFolder: facts.programs.length > 0 &&
      !!activity?.listed.some((folder) => isInside(project.root, folder)),
    comment: verdict?.evidence,
    ambiguousName: verdict?.evidence?.guesses.find(({ name }) => name in globalThis)?.name,
    changedVariable: changedVariableIn(behind, placed),
    redefinedVariable: redefinedVariableIn(behind, placed),
    varyingSource: measured && !rejected ? varyingSourceOf(sources, measured, project) : undefined,
    illustration: illustrationOf(placed, measured, project) ?? whyUnrelatedFile(behind, placed) ??
      whyInputMayDiffer(trial, placed) ?? whyStartDiffers(placed) ?? whyLeftovers(trial, placed),
  };
}

/** The last function that a statement calls. For a shell command, or without a call, it is the whole text. */
function calleeOf({ facts: { code, programs } }: CommandRun): string {
  return programs.length ? code : code.match(/\w+(?=\()/g)?.at(-1) ?? code;
}

function whyNotRun({ candidate: { block }, outcome, whyNotRun: choice }: BlockRun): string | undefined {
  const parseError = block.transcript?.error?.message.replace(
    /^The command (does not parse as \w+).*/s,
    "a command $1",
  );
  return choice ?? parseError ??
    (!outcome ? "the run was interrupted" : outcome.status === "skipped" ? outcome.reason : undefined);
}

/** Whether the example has used something that exists only because of a guess that lp made. */
function restsOnGuess(trial: Trial, run: BlockRun, commands: readonly CommandRun[]): boolean {
  const { shared, blocks } = trial.scene;
  const guessesName = commands.some(({ verdict }) => verdict?.evidence?.guesses.length);
  const isGuess = ({ run: { candidate } }: PlacedCommand): boolean =>
    candidate.role === "file" || candidate.role === "definitions" || !!blocks.get(candidate)?.creates;
  return guessesName || !!shared.cwd || !!blocks.get(run.candidate)?.creates ||
    commands.some((command) =>
      command.verdict?.matches === false && commandsBehind(trial.runs, { run, command }).some(isGuess)
    );
}

/** @param second A second trial of the same scene, with another time zone, home folder and user. */
export function gatherEvidence(
  candidate: Candidate,
  trial: Trial,
  project: Project,
  second?: Trial,
): ExampleEvidence {
  const run = runOf(trial, candidate);
  const isOutputGuessed = !!candidate.mark.shown;
  const notRun = whyNotRun(run);
  if (notRun) return { notRun, isGuessed: false, isOutputGuessed, commands: [] };
  const again = second && commandRunsOf(runOf(second, candidate));
  const { params, transcript } = run.outcome!.block;
  const reached = commandRunsOf(run).filter(({ isUnreached }) => !isUnreached);
  const commands = reached.map((command, i): CommandEvidence => ({
    line: command.facts.line,
    isCompared: showsResult(command) &&
      lenientParam({ ...params, ...transcript?.examples[i].params }, "match") !== "any",
    trouble: troubleOf({ run, command }, trial, project),
  }));
  // A random result can repeat, so if one result changes, all commands that call the same function count as changing.
  const changed = reached.filter(({ output }, i) =>
    again && (again[i].stop !== undefined || again[i].output !== output)
  );
  for (const [i, { trouble }] of again ? commands.entries() : []) {
    if (trouble) trouble.isStable = !changed.some((other) => calleeOf(other) === calleeOf(reached[i]));
  }
  return { isGuessed: restsOnGuess(trial, run, reached), isOutputGuessed, commands };
}
