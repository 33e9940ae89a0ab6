import type { Syntax } from "../../../model/syntax.ts";
import { startsWithPythonPrompt } from "./prompts.ts";

/** Python statements behind `>>> `, as Python's own `doctest` reads them. */
export const doctest: Syntax = {
  name: "python",
  mode: "python",
  traits: { exitCode: "exception" },
  recognizes: startsWithPythonPrompt,
  reader: () => import("./read.ts"),
  matcher: () => import("./match.ts"),
};
