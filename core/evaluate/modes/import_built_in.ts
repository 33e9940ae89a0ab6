/** Imports lp's own plugins. Core knows only the `mod.ts` of each. */
import type { Plugin } from "../../contract/types.ts";
import { builtInModesWith } from "../../model/built_in_modes.ts";
import type { Params } from "../../model/value.ts";
import type { ReplacementTable } from "../../read/replace/replacement_table_types.ts";

/** What the plugin with the trait `loadsPythonModules` exports for that purpose. */
interface PythonLoader {
  pythonPlugin(name: string, file: string): Plugin;
  loadTable(
    file: string,
    options: { cwd: string; env: Record<string, string>; config: Params },
  ): Promise<ReplacementTable>;
}

/** The specifier is computed, so that Deno neither reads a mode nor fetches its libraries before a page uses it. */
export function importBuiltIn<Exports = Record<string, unknown>>(name: string): Promise<Exports> {
  return import(`../../../plugins/${name}/mod.ts`);
}

export function importPythonLoader(): Promise<PythonLoader> {
  return importBuiltIn(builtInModesWith("loadsPythonModules")[0]);
}
