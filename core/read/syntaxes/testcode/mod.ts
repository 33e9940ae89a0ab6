import type { Syntax } from "../../../model/syntax.ts";

/**
 * The syntax of a Python script whose whole expected output is in a separate block, as with Sphinx's `testcode` and
 * `testoutput`. The page's format builds the example from such a pair, so this syntax neither recognizes nor reads
 * code.
 */
export const testcode: Syntax = {
  name: "testcode",
  mode: "python",
  traits: { exitCode: "exception", expectsSilence: true },
  recognizes: () => false,
  reader: () => Promise.reject(new TypeError("Cannot read a body as testcode: only a format can make one")),
  matcher: () => import("./match.ts"),
  async link(blocks, file, project) {
    if (!blocks.some(({ transcript }) => transcript?.examples[0]?.isSphinxTest)) return [...blocks];
    return (await import("./read_sphinx_default_flags.ts")).withDefaultFlags(blocks, file, project);
  },
};
