/**
 * The value, output and error that a mode recorded for a statement with a result comment. They are plain data, so they
 * can be cached.
 */
import { isDict } from "./value.ts";

/** A copy of a JavaScript or Python value. */
export interface ValueSnapshot {
  /**
   * `scalar`: a keyword such as `true` or `None`, a regular expression or a big integer. `opaque`: an object with
   * nothing to compare but its texts. `omitted`: a value that did not fit into the size limit.
   */
  kind:
    | "scalar"
    | "number"
    | "string"
    | "bytes"
    | "array"
    | "tuple"
    | "set"
    | "object"
    | "map"
    | "opaque"
    | "omitted";
  /** The content of a string or of bytes, or the spelling of a scalar or a number. */
  value?: string;
  className?: string;
  items?: ValueSnapshot[];
  entries?: [key: ValueSnapshot, value: ValueSnapshot][];
  /** Whether items or entries are missing at the end, because of the size limit. */
  isCut?: boolean;
  /** The text from `util.inspect` or `repr`. A nested value has it only if it is opaque. */
  inspected?: string;
  /** The results of the value's `toString`, `toJSON` or `valueOf`, or the usual spellings of a date. */
  conversions?: ValueSnapshot[];
}

/** Why a statement did not complete. */
export interface ObservedError {
  /**
   * `exception`: the code threw. `assertion`: an assert call failed. `earlier-failure`: it uses a name whose definition
   * failed. `exit`: it ended the process. `limit`: it printed more than `max_output`. `runtime`: the program that runs
   * the language cannot be started.
   */
  cause:
    | "exception"
    | "assertion"
    | "syntax"
    | "missing-module"
    | "missing-name"
    | "earlier-failure"
    | "timeout"
    | "exit"
    | "limit"
    | "runtime";
  /** The names under which a page may announce the exception, the usual one first. Undefined if nothing was thrown. */
  names?: string[];
  message: string;
  /** The module or the name that is missing. */
  missing?: string;
  /** The lines of a stack trace, without those of lp. */
  stack?: string;
}

/** A name that no example defines, and whose value lp has guessed. */
export interface GuessedName {
  name: string;
  source: "file-export" | "package-export" | "package-name" | "short-name" | "built-in-module";
}

export interface Observation {
  /** The statement's value, once a promise has settled. Undefined if it has none, as a loop or a call that only prints. */
  value?: ValueSnapshot;
  /** The statement's output from the first time that it ran. */
  printed?: string;
  /** Its whole output, if it ran several times. */
  printedInAll?: string;
  /** The arguments, if it printed with a single call. */
  printedValues?: ValueSnapshot[];
  error?: ObservedError;
  /** The names that were guessed for its block. */
  guesses?: GuessedName[];
}

/** The fields that hold lp's own words, and never a text from the example. */
const OWN_FIELDS = new Set(["kind", "cause", "source"]);

/** A copy of an observation in which every text from the example is changed. */
export function mapObservedTextsSync(
  observation: Observation,
  change: (text: string) => string,
): Observation {
  const copyOf = (value: unknown): unknown => {
    if (typeof value === "string") return change(value);
    if (typeof value !== "object" || !value) return value;
    if (Array.isArray(value)) return value.map(copyOf);
    return Object.fromEntries(
      Object.entries(value).map(([key, each]) => [key, OWN_FIELDS.has(key) ? each : copyOf(each)]),
    );
  };
  return copyOf(observation) as Observation;
}

/** Like {@link mapObservedTextsSync}, but with an asynchronous function. */
export async function mapObservedTexts(
  observation: Observation,
  change: (text: string) => Promise<string>,
): Promise<Observation> {
  const changed = new Map<string, string>();
  mapObservedTextsSync(observation, (text) => (changed.set(text, text), text));
  for (const text of changed.keys()) changed.set(text, await change(text));
  return mapObservedTextsSync(observation, (text) => changed.get(text)!);
}

const MAX_DEPTH = 200;

const isText = (value: unknown): boolean => typeof value === "string";
const areOptionalTexts = (...values: unknown[]): boolean =>
  values.every((value) => value === undefined || isText(value));
const isOptionalList = (list: unknown, isItem: (item: unknown) => boolean): boolean =>
  list === undefined || (Array.isArray(list) && list.every(isItem));

function isSnapshot(node: unknown, depth = 0): boolean {
  if (!isDict(node) || depth > MAX_DEPTH) return false;
  const isInner = (inner: unknown): boolean => isSnapshot(inner, depth + 1);
  const isEntry = (entry: unknown): boolean =>
    Array.isArray(entry) && entry.length === 2 && entry.every(isInner);
  return isText(node.kind) && areOptionalTexts(node.value, node.className, node.inspected) &&
    isOptionalList(node.items, isInner) && isOptionalList(node.conversions, isInner) &&
    isOptionalList(node.entries, isEntry);
}

/** Whether data from a plugin or a cache file has the shape of an observation. */
export function isObservation(data: unknown): data is Observation {
  if (!isDict(data)) return false;
  const { value, printed, printedInAll, printedValues, error, guesses } = data;
  const hasValidError = error === undefined ||
    (isDict(error) && isText(error.cause) && isText(error.message) && isOptionalList(error.names, isText) &&
      areOptionalTexts(error.missing, error.stack));
  return hasValidError && (value === undefined || isSnapshot(value)) &&
    areOptionalTexts(printed, printedInAll) && isOptionalList(printedValues, (each) => isSnapshot(each)) &&
    isOptionalList(guesses, (each) => isDict(each) && isText(each.name) && isText(each.source));
}
