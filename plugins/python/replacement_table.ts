/** Loads a table of markdown replacements that is written in Python. */
import type { Params, Value } from "../../core/contract/mod.ts";
import { HelperProcess } from "../_script/helper_process.ts";
import { launcher } from "./launcher.ts";

/** What a function of the table is told about the place where its key was found. */
export interface PythonReplaceContext {
  line: string;
  page: { file: string; path: string; docsPath: string };
  config: Params;
  markdown: string;
}

export interface PythonTableOptions {
  /** The project root. */
  cwd: string;
  env: Record<string, string>;
  config: Params;
}

/** A loaded table. Its functions run in a helper process, and work until the table is disposed of. */
export interface PythonTable extends AsyncDisposable {
  entries: [key: string, value: Value | ((context: PythonReplaceContext) => Promise<Value>)][];
}

type PythonTableEntry = { key: string; value: Value } | { key: string; callable: true };

/**
 * Runs `mdreplace.py`, whose `table` is a dict, or a function of the config that gives one.
 *
 * @throws {RemoteError} When the file fails to load. The error has the line.
 */
export async function loadTable(
  file: string,
  { cwd, env, config }: PythonTableOptions,
): Promise<PythonTable> {
  const helper = new HelperProcess(() => launcher({ cwd, env }));
  const dispose = (): Promise<void> => helper[Symbol.asyncDispose]();
  const load = (): Promise<unknown> => helper.request("table", [file, cwd, config]);
  const call = (key: string) => async (context: PythonReplaceContext): Promise<Value> => {
    // If an earlier function crashed the interpreter, the table is loaded again, so that other pages still work.
    if (!helper.instance) await load();
    return await helper.request("replace", [key, context]) as Value;
  };
  try {
    const loaded = await load() as PythonTableEntry[];
    // A table of plain values needs no process.
    if (loaded.every((entry) => "value" in entry)) await helper.stop();
    return {
      entries: loaded.map((entry) => [entry.key, "value" in entry ? entry.value : call(entry.key)]),
      [Symbol.asyncDispose]: dispose,
    };
  } catch (error) {
    await dispose();
    throw error;
  }
}
