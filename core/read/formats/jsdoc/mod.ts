import type { Format } from "../../../model/format.ts";

/** Whether the text from a `/**` to the next end of a comment has `@example` or a fence. It takes linear time. */
function mayHaveExamples(text: string): boolean {
  for (let start = text.indexOf("/**"), end; start >= 0; start = text.indexOf("/**", end - 1)) {
    end = text.indexOf("*/", start + 2) + 2;
    if (end < 2) return /@example|```|~~~/.test(text.slice(start));
    if (/@example|```|~~~/.test(text.slice(start, end))) return true;
  }
  return false;
}

/** The doc comments of JavaScript and TypeScript. */
export const jsdoc: Format = {
  name: "JavaScript and TypeScript",
  endings: [".js", ".mjs", ".cjs", ".jsx", ".ts", ".mts", ".cts", ".tsx"],
  enabledBy: ["examples"],
  mayHaveExamples,
  scan: async (source, options) => (await import("./scan.ts")).scanJsdoc(source, options),
  comment: (text) => `// ${text}`,
};
