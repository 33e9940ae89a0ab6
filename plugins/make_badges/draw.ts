import { makeBadge } from "npm:badge-maker@6.0.0";
import type { Params } from "../../core/contract/mod.ts";
import type { Badge } from "./badge.ts";

/**
 * Picks a colour. Numeric keys are thresholds: the lowest one above the value applies, or else the highest. Other keys
 * must equal the value.
 */
function colorByValue(colors: Params, value: string): string {
  const thresholds = Object.entries(colors).sort(([a], [b]) => Number(a) - Number(b));
  if (!thresholds.length || thresholds.some(([limit]) => Number.isNaN(Number(limit)))) {
    return Object.hasOwn(colors, value) ? String(colors[value]) : "gray";
  }
  const number = parseFloat(value);
  if (Number.isNaN(number)) throw new Error(`color= has thresholds, and the value "${value}" is no number`);
  return String((thresholds.find(([limit]) => number < Number(limit)) ?? thresholds.at(-1)!)[1]);
}

/** badge-maker silently paints a colour that it does not know in its default green, which reads as "passing". */
function isKnown(color: string): boolean {
  return /^(brightgreen|success|#?4b0)$/.test(color) ||
    makeBadge({ message: "-", color }) !== makeBadge({ message: "-", color: "?" });
}

/** The badge as SVG. */
export function drawBadge({ name, label = name, value, color = "gray" }: Badge): string {
  if (value === undefined) throw new Error("it needs value= or img=");
  const chosen = typeof color === "string" ? color : colorByValue(color, value);
  // docutools pages spell names as in `light_grey`.
  const plain = chosen.toLowerCase().replaceAll("_", "");
  if (!isKnown(plain)) throw new Error(`"${chosen}" is no colour. Use a CSS name or a hex code`);
  return makeBadge({ label, message: value, color: plain });
}
