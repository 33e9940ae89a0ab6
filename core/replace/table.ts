import { relative } from "node:path";
import { statOf } from "../files/paths.ts";
import { importLocal, placesOf, traceOf } from "../plugins/local.ts";
import { sourceFiles } from "../plugins/source_files.ts";
import { InputError, messageOf } from "../problem.ts";
import type { Project } from "../project/project.ts";
import { isDict, type Params } from "../scan/literal.ts";
import { tableFiles } from "./settings.ts";

/** What a function in the table is told. */
export interface ReplaceContext {
  /** The line that holds the key. */
  line: string;
  page: { file: string; path: string; docsPath: string };
  config: Params;
  /** The page's text. */
  markdown: string;
}

/** Keys with their values: text, a list of lines, `{ line }`, `{ admonition }`, or a function that gives one. */
export type Entries = [key: string, value: unknown][];

export interface Table extends Partial<AsyncDisposable> {
  entries: Entries;
}

const OPTIONS = ["replacement_file", "separator", "seperator"];

function loadPython(file: string, { root, env, config }: Project): Promise<Table> {
  // No literal specifier, so that Deno does not read the Python mode along with this file.
  return import(`../../plugins/${"python"}/table.ts`).then(({ loadTable }) =>
    loadTable(file, { cwd: root, env, config })
  );
}

async function loadModule(file: string, { config }: Project): Promise<Table> {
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

/**
 * The table of the config, followed by that of the file. Undefined when the project has none.
 *
 * @throws {InputError} When the file cannot be loaded.
 */
export async function loadTable(
  project: Project,
  warn: (page: string, message: string) => void,
): Promise<Table | undefined> {
  const { config: { replace }, root, options } = project;
  if (replace === false) return undefined;
  const inConfig = Object.entries(isDict(replace) ? replace : {}).filter(([key]) => !OPTIONS.includes(key));
  const candidates = tableFiles(project);
  const file = candidates.find(statOf);
  const page = relative(root, file ?? candidates[0]);
  if (options.noExec && file) warn(page, "--no-exec leaves out this table, since it is code");
  if (!file && candidates.length === 1) throw new InputError("Cannot load the table: no such file", 0, page);
  if (!file || options.noExec) return replace || file ? { entries: inConfig } : undefined;
  try {
    const table = await (file.endsWith(".py") ? loadPython : loadModule)(file, project);
    return { ...table, entries: [...inConfig, ...table.entries] };
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable) throw error;
    // Python's errors bring their line along.
    const line = (error as { line?: number })?.line ?? placesOf(error, [file])[0]?.line ?? 0;
    throw new InputError(`Cannot load the table: ${messageOf(error)}`, line, page);
  }
}
