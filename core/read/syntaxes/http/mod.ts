import { STEP_MODES } from "../../../model/built_in_modes.ts";
import type { Syntax } from "../../../model/syntax.ts";
import { SEPARATOR, STATUS_LINE } from "./start_line_patterns.ts";

/**
 * The syntax of HTTP requests with their responses in one code block. A request without a response is not a
 * transcript.
 */
export const http: Syntax = {
  name: "http",
  mode: STEP_MODES.request,
  traits: { exitCode: "shell", isShownAsWritten: true },
  isInteractive: true,
  recognizes: ({ lines, mode }) =>
    mode === http.mode && lines.some((line) => STATUS_LINE.test(line) || SEPARATOR.test(line)),
  reader: () => import("./read.ts"),
  matcher: () => import("./match.ts"),
};
