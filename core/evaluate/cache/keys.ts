/** Computes the cache key of each block. Released keys must stay the same, or committed caches would stop hitting. */
import { type Block, runsInBackground } from "../../model/block.ts";
import { builtInMode } from "../../model/built_in_modes.ts";
import { conditionsOf } from "../../model/parameters.ts";
import { castOf, isTerminalMode, needsFrames, pictureFormatOf } from "../../model/picture.ts";
import { setupOf } from "../../model/block_setup_parameters.ts";
import { isDict, type Value } from "../../model/value.ts";

/** A 64-bit xxhash, as 16 hex digits. */
export type Hash = (content: string | Uint8Array) => string;

/** The parameters that can change the result of a shell block or a transcript. */
const SHELL_KEY_PARAMS = new Set(
  ("asserts chmod cwd delim dir expect new_session pdb post pre session timeout " +
    "exit isolate tty cols rows mask rpl src deps").split(" "),
);
/** In other modes, every parameter counts except these. `body` and `mode` count through the block's body and mode. */
const NON_KEY_PARAMS = new Set(
  ("fmt addsrc hide_cmd prompt silent fetch title cmt runner body mode " +
    "eval skip_this skip_other skip_below skip_above after").split(" "),
);

function sortedKeys(_: string, value: Value): Value {
  return isDict(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => a < b ? -1 : 1)) : value;
}

/** These only say how a result is compared, and a cached result is compared again on every run. */
const COMPARISON_PARAMS = new Set(["examples", "match", "shown", "tolerance", "transcript", "transcripts"]);

/** These say how a picture is made from a result. */
const PICTURE_PARAMS = new Set(["alt", "cast", "fn", "speed", "theme"]);

/** Everything about a block that can change its result. */
function keyMaterialOf(block: Block): unknown[] {
  const { mode, body, pageParams: written, transcript, shown, sharesPage } = block;
  const isDrawn = isTerminalMode(block) && !!(pictureFormatOf(block) || castOf(block));
  const isShown = !!(transcript || shown);
  const runsStatements = builtInMode(mode)?.isShell || (!!transcript && !transcript.program);
  const counts = (key: string): boolean =>
    runsStatements
      ? SHELL_KEY_PARAMS.has(key)
      : !NON_KEY_PARAMS.has(key) && !(isShown && COMPARISON_PARAMS.has(key)) &&
        !(isDrawn && PICTURE_PARAMS.has(key));
  const params = Object.fromEntries(Object.entries(written).filter(([key]) => counts(key)));
  // Only the last condition counts for the key. The earlier ones are checked on a cached result too.
  if (params.asserts) params.asserts = conditionsOf(params.asserts).at(-1)!;
  const { scratch, path, project, env } = setupOf(written);
  if (runsStatements) Object.assign(params, { scratch, path, project, env });
  const commands = transcript?.examples.map(({ cmd, params: { match: _, ...own } }) => [cmd, own]);
  return [
    mode,
    params,
    commands ?? body,
    // These decide which statements are observed.
    ...transcript?.program
      ? [transcript.program.steps.map(({ probes }) => probes.map(({ role }) => role))]
      : [],
    ...isShown || sharesPage ? [{ isShown, sharesPage }] : [],
    ...needsFrames(block) ? ["frames"] : [],
    ...block.step ? [{ isInTutorial: block.step.isInTutorial, hasLaterStep: block.step.hasLaterStep }] : [],
    ...runsInBackground(block) ? ["background"] : [],
    ...block.isSandboxed ? ["sandboxed"] : [],
  ];
}

/**
 * The cache keys of a page's blocks, in order. They depend only on the page's text, on whether a block needs frames,
 * and on whether it is sandboxed.
 */
export function keysOf(blocks: readonly Block[], hash: Hash): string[] {
  const seen = new Map<string, number>();
  return blocks.map((block) => {
    const key = hash(JSON.stringify(keyMaterialOf(block).concat(block.cacheKeyExtras ?? []), sortedKeys));
    const count = (seen.get(key) ?? 0) + 1;
    seen.set(key, count);
    return count > 1 ? `${key}-${count}` : key;
  });
}
