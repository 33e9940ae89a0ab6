import type { Syntax } from "../../../model/syntax.ts";

/**
 * A Python script whose whole output stands apart from it, as with Sphinx's `testcode` and `testoutput`. The format that
 * has such a pair makes its one example, so no body is recognized or read here.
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
    return (await import("./default_flags.ts")).withDefaultFlags(blocks, file, project);
  },
};
