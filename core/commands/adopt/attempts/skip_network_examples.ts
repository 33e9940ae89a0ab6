/**
 * Skips examples that can only fail because there is no network. The docs of a network tool have hundreds of examples
 * that name a host and show no output. Once the tool has tried to use the network, a further example runs only if it
 * has an option that the tool might reject.
 */
import { type Candidate, statesResult } from "../find/read_candidates.ts";
import type { BlockRun } from "../trial/trial_and_scene_types.ts";

const HOST = /^(?:\w+:\/\/(?:[^/@]*@)?[\w.-]+\.[a-z]{2,}|(?:[\w-]+\.)+(?:com|org|net|io|dev))(?:[:/?]|$)/i;
/** A program's examples are handled as a group if there are at least this many. At most this many of them are tried. */
const MIN_GROUP = 3;

/** The program of an example that only makes requests. */
function clientOf(candidate: Candidate): string | undefined {
  if (candidate.role !== "unmarked" || candidate.refusal || statesResult(candidate)) return undefined;
  const clients = candidate.commands.map(({ calls }) =>
    calls.find((call) => call.some((word) => HOST.test(word)))?.[0]
  );
  return clients.every(Boolean) ? clients[0] : undefined;
}

const optionsOf = ({ commands }: Candidate): string[] =>
  commands.flatMap(({ words }) => words.flatMap((word) => /^--?\w[\w-]*/.exec(word) ?? []));

/**
 * Runs or skips the examples that name an unreachable host. The result has no entry for any other example.
 *
 * @param runAlone Runs one block in a trial of its own.
 */
export async function settleUnreachable(
  candidates: readonly Candidate[],
  runAlone: (candidate: Candidate) => Promise<BlockRun>,
): Promise<Map<Candidate, Promise<BlockRun>>> {
  const settled = new Map<Candidate, Promise<BlockRun>>();
  const triedOptions = new Set<string>();
  const groups = [...Map.groupBy(candidates, clientOf)].filter(([client, { length }]) =>
    client && length >= MIN_GROUP
  );
  await Promise.all(groups.map(async ([client, members]) => {
    const runs = new Map<Candidate, BlockRun>();
    const hasTriedNetwork = (): boolean => runs.values().some(({ activity }) => activity?.address);
    for (
      const member of members.toSorted((a, b) => a.block.body.length - b.block.body.length).slice(
        0,
        MIN_GROUP,
      )
    ) {
      if (!hasTriedNetwork()) runs.set(member, await runAlone(member));
    }
    for (
      const candidate of hasTriedNetwork()
        ? members.toSorted((a, b) => optionsOf(b).length - optionsOf(a).length)
        : []
    ) {
      const options = optionsOf(candidate).map((option) => `${client} ${option}`);
      const hasNewOption = options.some((option) => !triedOptions.has(option));
      for (const option of options) triedOptions.add(option);
      const run = runs.get(candidate) ??
        (hasNewOption ? runAlone(candidate) : { candidate, whyNotRun: "it needs the network" });
      settled.set(candidate, Promise.resolve(run));
    }
  }));
  return settled;
}
