/** Writes recorded calls in Mermaid's notation. */
import type { Mask } from "../../core/contract/mod.ts";

/** One arrow, from a participant to another. Values are as their language prints them. */
export type CallFlowStep =
  & { from: string; to: string }
  & (
    | { kind: "call"; name: string; arguments: [name: string, value: string][] }
    | { kind: "return"; value: string }
    | { kind: "raise" }
  );

export interface CallFlow {
  steps: CallFlowStep[];
  /** How many calls there were, those that came too late to be recorded included. */
  calls: number;
}

const ARROWS = { call: "->>+", return: "-->>-", raise: "--x-" };
const MAX_ARGUMENT = 40;
const MAX_LABEL = 100;

function shortened(text: string, length: number): string {
  const chars = [...text];
  return chars.length <= length ? text : chars.slice(0, length).join("") + "…";
}

function escaped(label: string): string {
  return label.replace(/[#;<>&%`$\\\x00-\x1f]|(?<=wrap):/g, (char) => `#${char.charCodeAt(0)};`);
}

/**
 * The label of an arrow. Secrets are masked before a value is shortened, since half a secret would not be recognised.
 */
function labelOf(step: CallFlowStep, mask: Mask): string {
  if (step.kind === "raise") return "raised";
  if (step.kind === "return") return mask(step.value);
  const shown = step.arguments.map(([name, value]) => `${name}=${shortened(mask(value), MAX_ARGUMENT)}`);
  return `${step.name}(${shown.join(", ")})`;
}

/** The first `limit` calls, each with its return or exception. */
function firstCalls(steps: CallFlowStep[], limit: number): CallFlowStep[] {
  const areKept: boolean[] = [];
  let calls = 0;
  return steps.filter(({ kind }) => {
    if (kind !== "call") return areKept.pop();
    areKept.push(++calls <= limit);
    return areKept.at(-1);
  });
}

/** @param limit The most calls to draw. A note in the diagram counts the others. */
export function sequenceDiagram({ steps, calls }: CallFlow, mask: Mask, limit = Infinity): string {
  const drawn = firstCalls(steps, limit);
  const names = [...new Set(["caller", ...drawn.map(({ to }) => to)])];
  const idOf = (name: string): string => `p${names.indexOf(name)}`;
  const lines = names.map((name) => `participant ${idOf(name)} as ${escaped(name)}`);
  const drawnCalls = drawn.filter(({ kind }) => kind === "call").length;
  if (drawnCalls < calls) {
    lines.push(`Note over p0: Only the first ${drawnCalls} of ${calls} calls are shown`);
  }
  for (const step of drawn) {
    const label = escaped(shortened(labelOf(step, mask), MAX_LABEL));
    lines.push(`${idOf(step.from)}${ARROWS[step.kind]}${idOf(step.to)}: ${label}`);
  }
  return ["sequenceDiagram", ...lines].join("\n    ");
}
