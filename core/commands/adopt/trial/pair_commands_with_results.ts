/** Pairs each command of a block with its output and its verdict. */
import { readableOf, statementsOf } from "../../../model/result.ts";
import type { Verdict } from "../../../model/transcript.ts";
import type { CommandFacts } from "../find/analyze_commands.ts";
import type { BlockRun } from "./trial_and_scene_types.ts";

export interface CommandRun {
  facts: CommandFacts;
  /** Undefined if nothing was compared, or if the command did not end. */
  verdict?: Verdict;
  output: string;
  /** Whether it ended with an exit code other than 0, or with an exception. */
  endedInError: boolean;
  /** Why it did not end, or did not start. */
  stop?: string;
  /** Whether the command never started, because its block stopped earlier or did not run. */
  isUnreached: boolean;
}

const known = new WeakMap<BlockRun, CommandRun[]>();

function pairUp({ candidate: { commands, block }, outcome }: BlockRun): CommandRun[] {
  const { result = {}, verdicts = [], failure } = outcome ?? {};
  const statements = statementsOf(result, block.body);
  const stop = verdicts.some(({ error }) => error && failure?.message.startsWith(error))
    ? undefined
    : failure?.message;
  if (!block.transcript) {
    const output = statements.map(readableOf).filter(Boolean).join("\n");
    const endedInError = statements.some(({ exit }) => exit);
    return [{ facts: commands[0], verdict: verdicts[0], output, endedInError, stop, isUnreached: !outcome }];
  }
  const byStatement = new Map(verdicts.map((verdict) => [verdict.statement, verdict]));
  const last = Math.max(0, statements.length - 1);
  return commands.map((facts, i) => ({
    facts,
    verdict: byStatement.get(i),
    output: statements[i] ? readableOf(statements[i]) : "",
    endedInError: !!statements[i]?.exit || !!statements[i]?.observed?.error,
    stop: i === last ? stop : undefined,
    isUnreached: !outcome || i > last,
  }));
}

export const commandRunsOf = (run: BlockRun): CommandRun[] => known.getOrInsertComputed(run, pairUp);

/** Whether the page shows something of the command's output, and not only wildcards. */
export const showsResult = ({ facts, verdict }: CommandRun): boolean =>
  facts.statesResult && !!verdict && !verdict.isUnchecked &&
  (!!verdict.evidence || !/^(\s|\.{3,}|…|\[(\.{3}|…)\])*$/.test(verdict.expected));

/** Whether a command did not do its work, so that a later one may lack what it was to make. */
export function hasFailed(command: CommandRun): boolean {
  const { endedInError, stop, isUnreached, verdict } = command;
  // Below `cat > FILE`, a page shows what its author typed. Nobody has typed it here, so the file is empty.
  const lacksInput = command.facts.writes && !command.output && showsResult(command) && !verdict!.matches;
  return isUnreached || stop !== undefined || lacksInput ||
    (endedInError && !(showsResult(command) && verdict!.matches));
}
