import { BlockFailure, type Context, escapeRegExp } from "../../core/contract/mod.ts";

/** A parameter that has to be text. A bare `fn` is `true`, and names no file. */
export function textParam(kw: Context, key: string): string {
  const value = kw[key];
  if (typeof value === "string") return value;
  throw new BlockFailure(`Cannot use ${key}=${JSON.stringify(value)}: expected a text`);
}

/** A number or a boolean as `header` spells it, since casting has made 1.1 of the version 1.10. */
export function spellingOf(key: string, value: number | boolean, header: string): string {
  const assignment = new RegExp(`(?:^|[\\s,])${escapeRegExp(key)}\\s*=\\s*([\\w.+-]+)`);
  const [, spelled = ""] = assignment.exec(header) ?? [];
  const isSame = typeof value === "number" ? Number(spelled) === value : spelled.toLowerCase() === `${value}`;
  return spelled && isSame ? spelled : String(value);
}
