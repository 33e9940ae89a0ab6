import type { Report } from "../../mod.ts";
import { assert, block, type Project } from "./project.ts";

export const js = (...lines: string[]) => block("js lp", ...lines);
export const py = (...lines: string[]) => block("python lp", ...lines);

/** The statements that got a verdict. */
export const judged = ({ blocks }: Pick<Report, "blocks">) =>
  blocks.flatMap(({ statements }) => statements).filter(({ matches }) => matches !== undefined);

export const verdicts = (report: Pick<Report, "blocks">) => judged(report).map(({ matches }) => matches);

export function check(p: Project, page: string, options = {}) {
  p.write({ "README.md": page });
  return p.test({ paths: ["README.md"], ...options });
}

/** Tests a page, in which this many results must hold and none may fail. */
export async function holds(p: Project, page: string, count: number, options = {}) {
  const report = await check(p, page, options);
  assert.ok(report.ok, report.messages);
  assert.deepEqual(verdicts(report), Array(count).fill(true), JSON.stringify(report.notes));
  return report;
}

/** A package with a default export and a named one. */
export const LIBRARY = {
  "package.json": JSON.stringify({
    name: "tiny-sum",
    type: "module",
    exports: { ".": "./index.js", "./half": "./lib/half.js" },
  }),
  "index.js": "export const twice = (n) => n * 2;\nexport default (a, b) => a + b;\n",
  "lib/half.js": "export const half = (n) => n / 2;\n",
};
