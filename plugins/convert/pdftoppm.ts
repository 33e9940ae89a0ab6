import { BlockFailure, type Context, ScratchFolder } from "../../core/contract/mod.ts";
import { failureReason, ProgramRunner } from "../_program/run.ts";
import type { PageRange } from "./pages.ts";

const INSTALL = "Poppler: `apt install poppler-utils` or `brew install poppler`";

/** Renders pages as PNG, in the requested order. The keys are page numbers, counted from 0. */
export async function drawPages(
  kw: Context,
  file: string,
  ranges: PageRange[],
  size: number,
): Promise<Map<number, Uint8Array>> {
  const runner = new ProgramRunner(kw);
  const program = runner.find("pdftoppm", INSTALL);
  // In docutools, `width` sets the height.
  const [x, y] = kw.lp.compat ? [-1, size] : [size, -1];
  const pages = new Map<number, Uint8Array>();
  for (const { first, last } of ranges) {
    using scratch = new ScratchFolder();
    const span = ["-f", first + 1, ...last === undefined ? [] : ["-l", last + 1]];
    const args = ["-png", "-cropbox", "-scale-to-x", x, "-scale-to-y", y, ...span, file, "page"];
    const exit = await runner.run([program, ...args.map(String)], scratch.path);
    const names = Array.from(Deno.readDirSync(scratch.path), ({ name }) => name).sort();
    if (exit.code || !names.length) {
      const count = /Wrong page range.*last page \((\d+)\)/.exec(exit.stderr)?.[1];
      const why = count ? `it has no page ${first}, only 0 to ${Number(count) - 1}` : failureReason(exit);
      throw new BlockFailure(`Cannot convert "${kw.pdf}": ${why}`);
    }
    // The numbers in the names are padded to one length, so their order is that of the pages.
    names.forEach((name, i) => pages.set(first + i, Deno.readFileSync(`${scratch.path}/${name}`)));
  }
  return pages;
}
