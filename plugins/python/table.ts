/** Loads a table of markdown replacements that is written in Python. */
import type { Params, Value } from "../../core/contract/mod.ts";
import { Kernel } from "../_script/kernel.ts";
import { launcher } from "./launcher.ts";

/** Where a key was found. */
export interface ReplaceContext {
  line: string;
  page: { file: string; path: string; docsPath: string };
  config: Params;
  markdown: string;
}

export interface TableOptions {
  /** The project root. */
  cwd: string;
  env: Record<string, string>;
  config: Params;
}

/** Its functions work until it is disposed of. */
export interface Table extends AsyncDisposable {
  entries: [key: string, value: Value | ((context: ReplaceContext) => Promise<Value>)][];
}

type Entry = { key: string; value: Value } | { key: string; callable: true };

/**
 * Runs `mdreplace.py`, whose `table` is a dict, or a function of the config that gives one.
 *
 * @throws {RemoteError} With the line, when the file has a fault.
 */
export async function loadTable(file: string, { cwd, env, config }: TableOptions): Promise<Table> {
  const kernel = new Kernel(() => launcher({ cwd, env }));
  const dispose = (): Promise<void> => kernel[Symbol.asyncDispose]();
  const load = (): Promise<unknown> => kernel.request("table", [file, cwd, config]);
  const call = (key: string) => async (context: ReplaceContext): Promise<Value> => {
    // A function that has crashed the interpreter must not take the other pages with it.
    if (!kernel.instance) await load();
    return await kernel.request("replace", [key, context]) as Value;
  };
  try {
    const loaded = await load() as Entry[];
    // A table of plain values needs no process.
    if (loaded.every((entry) => "value" in entry)) await kernel.stop();
    return {
      entries: loaded.map((entry) => [entry.key, "value" in entry ? entry.value : call(entry.key)]),
      [Symbol.asyncDispose]: dispose,
    };
  } catch (error) {
    await dispose();
    throw error;
  }
}
