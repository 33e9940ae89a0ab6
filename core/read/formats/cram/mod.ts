import type { Format } from "../../../model/format.ts";

/** The test files of cram. Perl's tests have the same ending, so lp takes them from a folder only when asked to. */
export const cram: Format = {
  name: "cram",
  endings: [".t"],
  enabledBy: ["transcripts", "examples"],
  scan: async (source, options) => (await import("./scan.ts")).scanCram(source, options),
};
