import {
  BlockFailure,
  type Context,
  plainText,
  type Statement,
  type Value,
} from "../../core/contract/mod.ts";
import epilogue from "./epilogue.py" with { type: "text" };

/** Whether the body is Python. In `python|chartist`, the fence's language is that of the first mode's body. */
export function isPython({ lang, mode, lp }: Context): boolean {
  return /^py(thon)?3?$/.test(lang) && String(lp.params.mode).split("|").indexOf(mode) < 1;
}

/** Runs the code, and gives its variables `type`, `data` and `options`. */
export async function chartFromPython(code: string, { lp }: Context): Promise<Value> {
  // The Python mode must not read `src` again, and `asserts` applies to the chart rather than to this output.
  const { res } = await lp.runMode("python", `${code}\n${epilogue}`, { src: "", asserts: false });
  const printed = typeof res === "string" ? res : (res as Statement[]).map(({ output }) => output).join("\n");
  const output = plainText(printed.replaceAll("\r\n", "\n"));
  const [, json] = /^lp-chartist (\{.*\})$/m.exec(output) ?? [];
  if (json) return JSON.parse(json);
  throw new BlockFailure(
    `Cannot draw the chart: its Python code did not run to its end\n${output}`.trimEnd(),
  );
}
