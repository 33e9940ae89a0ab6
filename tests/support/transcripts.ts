import { update, type UpdateOptions } from "../../mod.ts";
import { assert, block, type Project, viewsOf } from "./project.ts";

export const shown = (...lines: string[]) => block("console lp", ...lines);
export const pycon = (...lines: string[]) => block("pycon lp", ...lines);
export const linesOf = (...lines: string[]) => lines.join("\n") + "\n";
export const TRACEBACK = "Traceback (most recent call last):";

type Run = UpdateOptions & { file?: string };

/** Tests one page. `verdicts` has the `matches` of each statement whose output the page shows. */
export async function check(p: Project, page: string, { file = "README.md", ...options }: Run = {}) {
  p.write({ [file]: page });
  const report = await p.test({ paths: [file], ...options });
  const claims = report.blocks.flatMap(({ statements }) => statements).filter((each) => "matches" in each);
  return { ...report, claims, verdicts: claims.map(({ matches }) => matches) };
}

/** Tests a page that must have expected output, and must pass. */
export async function holds(p: Project, page: string, options?: Run) {
  const report = await check(p, page, options);
  assert.ok(report.ok, `${page}\n${report.messages}`);
  assert.ok(report.verdicts.includes(true), `nothing was compared in:\n${page}`);
  return report;
}

/** Tests a page that must fail with this message. */
export async function fails(p: Project, page: string, message: RegExp, options?: Run) {
  const report = await check(p, page, options);
  assert.ok(!report.ok, `passed:\n${page}`);
  assert.match(report.messages, message);
  return report;
}

/** Updates one page, and gives the report with the page's new text. */
export async function tryUpdate(p: Project, page: string, { file = "README.md", ...options }: Run = {}) {
  p.write({ [file]: page });
  return { ...viewsOf(await update(p.optionsWith({ paths: [file], ...options }))), text: p.read(file) };
}

/** A page after an update, which must then pass its test and need no other update. */
export async function updated(p: Project, page: string, options: Run = {}) {
  const { ok, messages, text } = await tryUpdate(p, page, options);
  assert.ok(ok, `${page}\n${messages}`);
  const tested = await check(p, text, { file: options.file, transcripts: options.transcripts });
  assert.ok(tested.ok, `${text}\n${tested.messages}`);
  assert.equal((await tryUpdate(p, text, options)).text, text);
  return text;
}
