/** Turns a top-level statement into the JavaScript that the runner evaluates. Every line keeps its number. */
import type { Probe, ProgramStep } from "../../core/contract/mod.ts";

function wrapperOf({ example, role, awaits }: Probe, step: ProgramStep): [before: string, after: string] {
  if (role === "skip") return ["void 0 && (", ")"];
  const probe = `${example}, "${role}", ${example === step.example}`;
  // The array keeps the async function from unwrapping a promise that is the expression's value.
  return awaits
    ? [`__lp.unwrap(await __lp.observeAsync(${probe}, async () => [(`, ")]))"]
    : [`__lp.observe(${probe}, () => (`, "))"];
}

/** Wraps each observed expression of a statement in a call to the runner, and redirects `import` to the runner. */
export function instrumented(step: ProgramStep): string {
  const probes = step.probes.filter(({ start, end }) => start < end);
  const insertions = [
    ...probes.map((probe) => ({ at: probe.end, text: wrapperOf(probe, step)[1] })),
    ...probes.toReversed().map((probe) => ({ at: probe.start, text: wrapperOf(probe, step)[0] })),
    ...(step.importKeywords ?? []).map((at) => ({ at, text: "__lp." })),
  ].sort((a, b) => a.at - b.at);
  let [code, copied] = ["", 0];
  for (const { at, text } of insertions) {
    code += step.code.slice(copied, at) + text;
    copied = at;
  }
  return code + step.code.slice(copied);
}

/** Converts TypeScript to JavaScript, and keeps the line numbers. */
export async function withoutTypes(code: string, filePath?: string): Promise<string> {
  const { transform } = await import("npm:sucrase@3.35.1");
  const transforms = filePath?.endsWith("x") ? ["typescript", "jsx"] as const : ["typescript"] as const;
  return transform(code, { transforms: [...transforms], disableESTransforms: true, filePath }).code;
}
