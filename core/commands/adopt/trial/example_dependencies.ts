/**
 * Tells which earlier blocks and commands of a page an example needs.
 *
 * An example needs the commands that assign a name which it reads, and those that wrote files which it uses according
 * to the trace of system calls. If a step has failed or was not traced, lp cannot know what the step would have made.
 * The example then depends on the step if the two have words in common.
 */
import { basename, dirname } from "../../../base/files/posix_path.ts";
import { type CommandFacts, plainName } from "../find/analyze_commands.ts";
import { defaultReadersOf } from "../find/propose_marks.ts";
import type { Candidate } from "../find/read_candidates.ts";
import { CURRENT_FOLDER } from "../find/analyze_shell_command.ts";
import { type CommandRun, commandRunsOf, hasFailed } from "./pair_commands_with_results.ts";
import type { BlockRun } from "./trial_and_scene_types.ts";

/** One command in its place on the page. */
export interface PlacedCommand {
  run: BlockRun;
  command: CommandRun;
}

export interface NeedOptions {
  /** Leaves out the commands that only change the current folder, or any existing value. Default: none is left out. */
  ignoresChanges?: "folder" | "all";
}

const looksLikePath = (word: string): boolean => /\w[./]\w/.test(word);
export const isFileName = (word: string): boolean =>
  /^[^\s.]\S*\.[A-Za-z]\w*$|^[\w.~-]*\/[\w./-]*$/.test(word);
/** Programs that keep state between their calls, as git does, are mostly called with a subcommand. */
const mayKeepState = ([, first]: readonly string[]): boolean =>
  first === undefined || /^[a-z][\w:-]*$/.test(first);
const operandsOf = ({ words, programs }: CommandFacts): string[] =>
  [...words, ...programs.filter((name) => name.includes("/"))].filter((word) => /^[^-\s]\S+$/.test(word))
    .flatMap((word) => [word, ...word.split("/").filter((name) => /\w/.test(name))]);

/** Whether a command, or another file that the page shows, names this file or reads it by default. */
export function namesFile(file: string, { code, programs }: CommandFacts): boolean {
  const readers = defaultReadersOf(file);
  return code.includes(basename(file)) || programs.some((name) => readers.includes(name));
}

/** Collects what the commands that have been kept so far need from earlier commands. */
class Wants {
  readonly #names = new Set<string>();
  readonly #paths = new Set<string>();
  readonly #folders = new Set<string>();
  readonly #operands = new Set<string>();
  readonly #kept: PlacedCommand[] = [];
  readonly #runs = new Set<BlockRun>();

  constructor(readonly options: NeedOptions) {}

  add(placed: PlacedCommand): void {
    const { run, command: { facts } } = placed;
    for (const name of facts.defines) this.#names.delete(name);
    for (const name of facts.reads) this.#names.add(name);
    for (const word of operandsOf(facts)) this.#operands.add(word);
    this.#kept.push(placed);
    if (!run.activity || this.#runs.has(run)) return;
    this.#runs.add(run);
    const { used, missing, listed, written } = run.activity;
    for (const path of written) this.#paths.delete(path);
    for (const path of run.candidate.role === "file" ? [] : [...used, ...missing]) this.#paths.add(path);
    for (const path of written) this.#paths.add(dirname(path));
    for (const path of listed) this.#folders.add(path);
  }

  #inSection({ section }: Candidate): PlacedCommand[] {
    return this.#kept.filter(({ run }) => run.candidate.section === section);
  }

  #wantsName({ run, command }: PlacedCommand): boolean {
    const { defines, changes } = command.facts;
    const { ignoresChanges } = this.options;
    const counts = (name: string): boolean => {
      if (!this.#names.has(name)) return false;
      if (ignoresChanges === "all" || (ignoresChanges && plainName(name) === CURRENT_FOLDER)) return false;
      // A reader who cannot follow one section still tries the next.
      const isStuck = run.outcome ? hasFailed(command) : run.whyNotRun !== undefined;
      return !isStuck || this.#inSection(run.candidate).length > 0;
    };
    return defines.some((name) => this.#names.has(name)) || changes.some(counts);
  }

  #wantsFile({ run }: PlacedCommand): boolean {
    const isShownFile = run.candidate.role === "file";
    // Many programs list a folder just to find one file in it, so a listing counts only within a section.
    const isListed = (path: string): boolean =>
      this.#folders.has(dirname(path)) && this.#inSection(run.candidate).length > 0 &&
      !(isShownFile && this.#isRewritten(path));
    return !this.#runs.has(run) &&
      !!run.activity?.written.some((path) => this.#paths.has(path) || isListed(path));
  }

  #isRewritten(path: string): boolean {
    return this.#runs.values().some(({ activity }) => activity!.written.includes(path));
  }

  #wantsShownFile({ mark: { file } }: Candidate): boolean {
    return !this.#kept.some(({ run }) => run.candidate.mark.file === file) &&
      this.#kept.some(({ command }) => namesFile(String(file), command.facts));
  }

  #sharesWords({ run, command: { facts, output, verdict } }: PlacedCommand): boolean {
    const { candidate, activity } = run;
    // A command that fails without output, such as a search with no match, is not a setup step. A file that the page
    // shows starts afresh, without the earlier steps.
    const isOver = (verdict && !output) || this.#kept.some(({ run }) => run.candidate.role === "file");
    const near = isOver ? [] : this.#inSection(candidate).map(({ command }) => command.facts);
    const isShared = (word: string): boolean =>
      this.#operands.has(word) && (looksLikePath(word) || near.some((other) =>
        operandsOf(other).includes(word)
      )) &&
      // A file that a step looked for and did not find is an input of that step, and not a file that it should have
      // created.
      !activity?.missing.some((path) => path.endsWith(`/${word}`) && output.includes(word));
    // Within one code block, a step is mostly there to prepare the files of the commands below it.
    const usesFiles = (kept: PlacedCommand): boolean =>
      kept.run === run && kept.command.facts.words.some(isFileName);
    return operandsOf(facts).some(isShared) || (!isOver && this.#kept.some(usesFiles)) ||
      near.some(({ calls }) => calls.some((call) => mayKeepState(call) && facts.programs.includes(call[0])));
  }

  has(placed: PlacedCommand): boolean {
    const { run: { candidate, activity }, command } = placed;
    const { transcript, part } = candidate.block;
    if (transcript?.traits.runsAllCommands || part.markedBy === "format") return true;
    if (this.#wantsName(placed) || this.#wantsFile(placed)) return true;
    if (activity && !hasFailed(command)) return false;
    if (candidate.role === "file") return this.#wantsShownFile(candidate);
    // A command whose output the page shows is mostly there for that output.
    const isStep = !command.facts.statesResult || command.facts.writes || !!activity?.address ||
      !!command.stop;
    return isStep && this.#sharesWords(placed);
  }
}

const placedCommands = new WeakMap<BlockRun, PlacedCommand[]>();
const placedIn = (run: BlockRun): PlacedCommand[] =>
  placedCommands.getOrInsertComputed(run, () => commandRunsOf(run).map((command) => ({ run, command })));

/** Returns the earlier commands that a command's result depends on, including those in its own block, nearest first. */
export function commandsBehind(runs: readonly BlockRun[], target: PlacedCommand): PlacedCommand[] {
  const wants = new Wants({});
  wants.add(target);
  const above = runs.slice(0, runs.indexOf(target.run) + 1).flatMap(placedIn);
  return above.slice(0, above.findIndex(({ command }) => command === target.command)).reverse()
    .filter((placed) => wants.has(placed) && (wants.add(placed), true));
}

/** These blocks, and the blocks above them that they need, in the order of the page. */
export function withNeededBlocks(
  runs: readonly BlockRun[],
  targets: ReadonlySet<Candidate>,
  options: NeedOptions = {},
): BlockRun[] {
  const wants = new Wants(options);
  const last = runs.findLastIndex(({ candidate }) => targets.has(candidate));
  return runs.slice(0, last + 1).reverse().filter((run) => {
    const commands = placedIn(run).toReversed();
    if (!targets.has(run.candidate) && !commands.some((placed) => wants.has(placed))) return false;
    for (const placed of commands) wants.add(placed);
    return true;
  }).reverse();
}
