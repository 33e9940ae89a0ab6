/** Evaluates the Jinja expressions that need no template engine: a quoted string, or a path to a value. */
import { isDict, type Params, type Value } from "../../model/value.ts";

const QUOTED = /^(?:"([^"\\]*)"|'([^'\\]*)')$/;
const ACCESSOR = /\.(\w+)|\[\s*(?:(\d+)|"([^"\\]*)"|'([^'\\]*)')\s*\]/gy;

function memberOf(value: Value | undefined, key: string): Value | undefined {
  if (Array.isArray(value)) return /^\d+$/.test(key) ? value[Number(key)] : undefined;
  return isDict(value) && Object.hasOwn(value, key) ? value[key] : undefined;
}

/**
 * The value of an expression such as `config.extra["name"]`, as text. Returns undefined for any other kind of
 * expression, and if the value is a list or a mapping.
 */
export function textOfExpression(expression: string, variables: Params): string | undefined {
  const quoted = QUOTED.exec(expression);
  if (quoted) return quoted[1] ?? quoted[2];
  const path = `.${expression}`;
  const accessors = [...path.matchAll(ACCESSOR)];
  if (accessors.map(([accessor]) => accessor).join("") !== path) return undefined;
  const value = accessors.reduce<Value | undefined>(
    (value, [, ...keys]) => memberOf(value, keys.find((key) => key !== undefined)!),
    variables,
  );
  if (typeof value === "boolean") return value ? "True" : "False";
  return value === undefined || typeof value === "object" ? undefined : String(value);
}
