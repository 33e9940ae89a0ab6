import type { Syntax } from "../../../model/syntax.ts";
import { startsWithPythonPrompt } from "./prompts.ts";

/** Python statements behind `>>> `, as Python's own `doctest` reads them, or behind IPython's `In [1]: `. */
export const doctest: Syntax = {
  name: "python",
  mode: "python",
  traits: { exitCode: "exception" },
  isInteractive: true,
  recognizes: startsWithPythonPrompt,
  reader: () => import("./read.ts"),
  matcher: () => import("./match.ts"),
  async link(blocks, file, project) {
    if (!blocks.some(({ transcript }) => transcript?.notation === doctest.name)) return [...blocks];
    return (await import("./read_pytest_option_flags.ts")).withProjectFlags(
      blocks,
      doctest.name,
      file,
      project,
    );
  },
};
