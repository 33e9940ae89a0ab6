/** Loads a project's table of replacements, which is code. */
import { relative } from "../../base/files/posix_path.ts";
import { statOf } from "../../base/files/fs.ts";
import { InputError, messageOf } from "../../base/problem.ts";
import type { Project } from "../../model/project.ts";
import { isDict } from "../../model/value.ts";
import { tableFiles } from "../../read/project/mdreplace_config.ts";
import type { ReplaceContext, ReplacementTable } from "../../read/replace/replacement_table_types.ts";
import { importPythonLoader } from "./import_built_in.ts";
import { importLocal, placesOf, traceOf } from "./import_project_module.ts";
import { sourceFiles } from "./plugin_source_files.ts";

const OPTIONS = ["replacement_file", "separator", "seperator"];

async function loadPython(file: string, { root, env, config }: Project): Promise<ReplacementTable> {
  return (await importPythonLoader()).loadTable(file, { cwd: root, env, config });
}

async function loadModule(file: string, { config }: Project): Promise<ReplacementTable> {
  const files = sourceFiles(file);
  const module = await importLocal(files);
  const given = module.table ?? module.default;
  const table = typeof given === "function" ? await given(config) : given;
  if (!isDict(table)) {
    throw new TypeError('it exports no "table": expected an object, or a function that gives one');
  }
  const traced = (value: (context: ReplaceContext) => unknown) => (context: ReplaceContext) =>
    Promise.try(value, context).catch((error) => {
      throw new Error(messageOf(error) + traceOf(error, files));
    });
  const entries = table instanceof Map ? [...table] : Object.entries(table);
  return {
    entries: entries.map(([key, value]) => [key, typeof value === "function" ? traced(value) : value]),
  };
}

/** Gives the replacements of the config alone, which are no code. Undefined when the project has no replacements. */
export function tableOfConfig(project: Project): ReplacementTable | undefined {
  const { replace } = project.config;
  if (replace === false || !(replace || tableFiles(project).some(statOf))) return undefined;
  return {
    entries: Object.entries(isDict(replace) ? replace : {}).filter(([key]) => !OPTIONS.includes(key)),
  };
}

/**
 * Gives the replacements of the config, followed by those of the table file. Undefined when the project has none.
 *
 * @param confined Loads both in the sandbox instead. It is used only if there is a file.
 * @throws {InputError} When the file cannot be loaded.
 */
export async function loadTable(
  project: Project,
  warn: (page: string, message: string) => void,
  confined?: (file: string) => Promise<ReplacementTable>,
): Promise<ReplacementTable | undefined> {
  const { config: { replace }, root, untrusted } = project;
  if (replace === false) return undefined;
  const inConfig = tableOfConfig(project);
  const candidates = tableFiles(project);
  const file = candidates.find(statOf);
  const page = relative(root, file ?? candidates[0]);
  if (confined && file) return confined(file);
  if (untrusted && file) warn(page, "--no-exec leaves out this table, since it is code");
  if (!file && candidates.length === 1) throw new InputError("Cannot load the table: no such file", 0, page);
  if (!file || untrusted) return inConfig;
  try {
    const table = await (file.endsWith(".py") ? loadPython : loadModule)(file, project);
    return { ...table, entries: [...inConfig!.entries, ...table.entries] };
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable) throw error;
    // An error from Python carries its own line.
    const line = (error as { line?: number })?.line ?? placesOf(error, [file])[0]?.line ?? 0;
    throw new InputError(`Cannot load the table: ${messageOf(error)}`, line, page);
  }
}
