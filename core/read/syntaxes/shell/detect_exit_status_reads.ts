/** Finds the commands whose exit code the page shows, through `echo $?` or the like. */
import { type Block, neverRuns } from "../../../model/block.ts";
import type { Example } from "../../../model/transcript.ts";

/** Whether a command reads the exit code of the one before it. */
function readsStatus(cmd: string): boolean {
  const [first] = cmd.replace(
    /"(?:[^"\\]|\\.)*"|'[^']*'|\\./gs,
    (quoted) => quoted[0] === '"' ? quoted.replace(/\\.|[;&|\n#]/gs, "") : "q",
  ).split(/[;&|\n]|(?<!\S)#/, 1);
  return /\$\?|\$\{\?\}|PIPESTATUS/.test(first);
}

/**
 * Sets `isStatusRead` on each example whose exit code the next command in its shell reads.
 *
 * @param mode The mode that runs shell commands.
 */
export function withStatusReads(blocks: readonly Block[], mode: string): Block[] {
  const lastInShell = new Map<string, Example>();
  const read = new Set<Example>();
  for (const block of blocks) {
    const { session, sharesPage, transcript, params } = block;
    if (block.mode !== mode || params.isolate || !(session || sharesPage || transcript)) continue;
    if (transcript && transcript.traits.exitCode !== "shell") continue;
    // Blocks that never run are tracked separately. Their cached results are still judged, but they cannot read the
    // exit code of a block that does run.
    const shell = JSON.stringify([session, neverRuns(block)]);
    if (!transcript) lastInShell.delete(shell);
    for (const example of transcript?.examples.filter(({ isIdle }) => !isIdle) ?? []) {
      const previous = lastInShell.get(shell);
      if (previous && readsStatus(example.cmd)) read.add(previous);
      lastInShell.set(shell, example);
    }
  }
  return blocks.map((block) => {
    const { transcript } = block;
    if (!transcript?.examples.some((example) => read.has(example))) return block;
    const examples = transcript.examples.map((each) =>
      read.has(each) ? { ...each, isStatusRead: true } : each
    );
    return { ...block, transcript: { ...transcript, examples } };
  });
}
