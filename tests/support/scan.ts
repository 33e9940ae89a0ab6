import type { Format, ScanOptions } from "../../core/model/format.ts";
import { markdown } from "../../core/read/formats/markdown/mod.ts";

/** Scans a text as a page, without a project. Nothing runs. */
export async function scanText(text: string, options: Partial<ScanOptions> = {}, format: Format = markdown) {
  return await format.scan({ lines: text.split("\n"), lineOf: (i) => i + 1 }, {
    file: `/page${format.endings[0]}`,
    defaults: {},
    presets: {},
    env: {},
    hasMode: (name) => /^(bash|python|make_file|show_file)$/.test(name),
    isBuiltIn: () => true,
    ...options,
  });
}
