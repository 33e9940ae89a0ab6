import { BlockFailure, type Context, escapeRegExp } from "../../core/contract/mod.ts";

/** Reads a parameter that must be a string. A key without a value, such as a bare `fn`, is `true`, and is refused. */
export function textParam(kw: Context, key: string): string {
  const value = kw[key];
  if (typeof value === "string") return value;
  throw new BlockFailure(`Cannot use ${key}=${JSON.stringify(value)}: expected a text`);
}

/** A number or a boolean as it is written in `header`. Parsing loses that: it turns the version 1.10 into 1.1. */
export function spellingOf(key: string, value: number | boolean, header: string): string {
  const assignment = new RegExp(`(?:^|[\\s,])${escapeRegExp(key)}\\s*=\\s*([\\w.+-]+)`);
  const [, spelled = ""] = assignment.exec(header) ?? [];
  const isSame = typeof value === "number" ? Number(spelled) === value : spelled.toLowerCase() === `${value}`;
  return spelled && isSame ? spelled : String(value);
}
