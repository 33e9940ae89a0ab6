import type { Params, Value } from "../../../model/value.ts";

function valueText(value: Value): string {
  if (typeof value !== "string") return JSON.stringify(value);
  return /^[\w./+@-]+$/.test(value) && !/^(true|false|dir_\w+)$/i.test(value) ? value : JSON.stringify(value);
}

/** Spells parameters as a header has them. */
export function headerTextOf(params: Params): string {
  return Object.entries(params).map(([key, value]) => value === true ? key : `${key}=${valueText(value)}`)
    .join(" ");
}
