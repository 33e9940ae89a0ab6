/** What a parameter or a structured body can hold. */
export type Value = string | number | boolean | null | Value[] | { [key: string]: Value };

/** Parameters by name. */
export type Params = Record<string, Value>;

export const MAX_NESTING = 100;

/** Whether a value is a dict. */
export function isDict(value: unknown): value is Params {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/**
 * A value that may be one item or a list of them, as a list.
 *
 * @example
 * listOf("a"); //=> ["a"]
 * listOf(undefined); //=> []
 */
export function listOf<T>(value: T | T[] | null | undefined): T[] {
  return value === undefined || value === null ? [] : Array.isArray(value) ? value : [value];
}
