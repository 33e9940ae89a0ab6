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
  BackgroundCommand,
  CommandControl,
  Context,
  Facts,
  Helpers,
  PageAssets,
  PageInfo,
  Plugin,
  ProjectInfo,
  Result,
  TrustedHelpers,
  WritableFolders,
} from "./types.ts";
export { checkAsserts } from "./asserts.ts";
export {
  allowsExit,
  exitError,
  type ExitExpectation,
  isStartFailure,
  unmetExit,
} from "../model/judge_exit_code.ts";
export { BlockFailure, type FailureDetails } from "../model/failure.ts";
export { removeFile, writeAtomically, writeFile } from "../base/files/safe_write.ts";
export { libraryText } from "../base/install/load_npm_package_file.ts";
export { ScratchFolder } from "../base/files/scratch_folder.ts";
export { denoFolder, findProgram, isInside, realPath, statOf } from "../base/files/fs.ts";
export { type Repository, repositoryOf, sourceUrl } from "../read/project/repository_web_url.ts";
export { type WalkEntry, walkFolder } from "../base/files/walk.ts";
export { walkFiles } from "../read/project/walk_with_gitignore.ts";
export { textOf } from "../base/text/decode.ts";
export { compileCondition, type Condition } from "../shell/output/compile_assert_and_expect_conditions.ts";
export { readOutput } from "../shell/output/apply_replacements.ts";
export { type Mask, maskOf, valuesToMask } from "../shell/output/mask_secrets.ts";
export { plainText } from "../base/text/control_characters.ts";
export { type PageHook, RUNNER_HINT, type Statement } from "../model/result.ts";
export { withTimeout } from "../shell/timeout.ts";
export { inTries, retryFor } from "../base/retry.ts";
export { invalidParams, setupOf } from "../model/block_setup_parameters.ts";
export { lazy } from "../base/lazy.ts";
export type { ExampleProgram, Probe, ProgramStep } from "../model/result_comment_program.ts";
export type { Observation, ObservedError } from "../model/statement_value_snapshots.ts";
export type { Example } from "../model/transcript.ts";
export { ANNOTATION, isPlainCommand } from "../shell/syntax/recognize_commands_without_parser.ts";
export { after, afterSeconds } from "../base/timers.ts";
export { messageOf } from "../base/problem.ts";
export { isDict, listOf, type Params, type Value } from "../model/value.ts";
export { parseStructured } from "../model/parse_literal.ts";
export {
  CHECKS,
  holdsText,
  isParameter,
  lenientParam,
  misspellings,
  normalize as checkParams,
  together as joinParams,
} from "../model/parameters.ts";
export { parseParams, strayWordsIn } from "../read/header/parse_header.ts";
export {
  endOf as tailOf,
  type Question,
  type Reply,
  type Shell,
  stopMessage,
  type WaitOptions,
  waitOptionsOf,
} from "../shell/statements/shell_interface.ts";
export {
  encodeSegment,
  escapeHtml,
  escapeMarkdown,
  escapeRegExp,
  fence,
  indent,
  shellQuote,
} from "../base/text/escape.ts";
export { failsUnseen, missingCommand } from "../shell/output/missing_command.ts";
export { endOf, misshapenIn, newer, surroundingsOf, together } from "./deprecated.ts";
export { hintOnPlaceholder } from "../base/text/placeholder_hint.ts";
