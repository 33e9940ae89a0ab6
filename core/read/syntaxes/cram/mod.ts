import type { Syntax } from "../../../model/syntax.ts";

/** A command in a cram file. Only that format uses this syntax, so it recognizes no code block. */
export const cram: Syntax = {
  name: "cram",
  mode: "bash",
  traits: {
    exitCode: "output",
    rawOutput: true,
    emptyStdin: true,
    expectsSilence: true,
    runsAllCommands: true,
    skipExitCode: 80,
  },
  recognizes: () => false,
  reader: () => import("./read.ts"),
  matcher: () => import("./match.ts"),
};
