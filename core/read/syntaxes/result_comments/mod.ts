import type { CodeText, Syntax } from "../../../model/syntax.ts";
import { lenientParam } from "../../../model/parameters.ts";
import {
  exampleLanguageOf,
  hasArrow,
  mayDeclare,
  mayStateResult,
  MODE,
  seemsToStateResult,
  writesHereDocument,
} from "./quick_detection.ts";
import { selectNeeded } from "./select_needed_blocks.ts";

function recognizes({ lines, lang, params, isMarked, mode }: CodeText): boolean {
  const language = exampleLanguageOf(lang);
  if (!language) return false;
  if (mode !== undefined) return mode === MODE;
  if (isMarked && writesHereDocument(lines)) return false;
  if (isMarked) return [mayStateResult, mayDeclare].some((test) => test(lines.join("\n"), language));
  if (lenientParam(params, "transcript") === false) return false;
  // Under `examples` and in a tutorial, any fence may define a name that a later one needs.
  return ["examples", "tutorial"].some((key) => lenientParam(params, key)) ||
    seemsToStateResult(lines, language);
}

function adviceOnMode({ lines, mode }: CodeText): string | undefined {
  // The script modes are named after their languages.
  const language = exampleLanguageOf(mode ?? "");
  if (!language || !lines.some((line) => hasArrow(line, language))) return undefined;
  return `lp:${mode} does not check the results that comments state. To have them checked, use lp:${MODE}`;
}

/** JavaScript, TypeScript or Python whose comments state results, as in `1 + 1; //=> 2`. */
export const resultComments: Syntax = {
  name: "result-comments",
  mode: MODE,
  traits: { exitCode: "output", rawOutput: true, expectsSilence: true, isShownAsWritten: true },
  needsExamples: true,
  recognizes,
  reader: () => import("./read.ts"),
  matcher: () => import("./match.ts"),
  adviceOnMode,
  select: selectNeeded,
};
