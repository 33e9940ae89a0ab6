/**
 * The plugin contract. A mode is a module with a `run` export; built-in modes use nothing but what is listed here.
 *
 * ```ts
 * import type { Context } from "@lp/cli/plugin";
 *
 * export const run = (cmd: string, kw: Context) => `<b>${cmd.length}</b> characters of ${kw.lang}`;
 * export const formatted = true;
 * ```
 *
 * @module
 */
export type {
  Asset,
  Assets,
  Context,
  Facts,
  Helpers,
  PageAssets,
  PageHook,
  PageInfo,
  Plugin,
  ProjectInfo,
  Result,
  Statement,
  TrustedHelpers,
} from "./types.ts";
export { BlockFailure, checkAsserts, type FailureDetails } from "./failure.ts";
export { writeAtomically } from "../files/atomic.ts";
export { findProgram, statOf } from "../files/paths.ts";
export { type Repository, repositoryOf, sourceUrl } from "../project/repository.ts";
export { walkFiles } from "../project/walk.ts";
export { textOf } from "../text/decode.ts";
export { compileCondition, type Condition } from "../output/conditions.ts";
export { readOutput } from "../output/rewrite.ts";
export { type Mask, maskOf, valuesToMask } from "../output/secrets.ts";
export { plainText } from "../output/styled.ts";
export { RUNNER_HINT } from "../run/result.ts";
export { withTimeout } from "../timeout.ts";
export { afterSeconds } from "../waiting.ts";
export { messageOf } from "../problem.ts";
export { isDict, listOf, type Params, parseStructured, type Value } from "../scan/literal.ts";
export { holdsText, misspellings, normalize as checkParams, parseParams } from "../scan/parameters.ts";
export {
  endOf,
  type Reply,
  type Shell,
  stopMessage,
  type WaitOptions,
  waitOptionsOf,
} from "../terminal/shell.ts";
export {
  encodeSegment,
  escapeHtml,
  escapeMarkdown,
  escapeRegExp,
  fence,
  indent,
  shellQuote,
} from "../text/markup.ts";
