/** The parameters that lp reads, and how parameters from several places are checked and merged. */
import { InputError } from "../base/problem.ts";
import { editDistance, nearest, suggestion } from "../base/text/did_you_mean.ts";
import {
  all,
  asNumber,
  asText,
  cells,
  condition,
  exitCodes,
  fileName,
  flag,
  flagOrReason,
  isOff,
  name,
  oneOf,
  type ParameterKind,
  placeholders,
  replacements,
  seconds,
  size,
  sourceStyle,
  text,
  texts,
  variableNames,
  variables,
  varyKinds,
  wordsIn,
} from "./parameter_kinds.ts";
import { isDict, listOf, type Params, type Value } from "./value.ts";

/** Every parameter that lp itself reads. Plugins read any others. */
export const PARAMETERS: Readonly<Record<string, ParameterKind>> = {
  addsrc: sourceStyle,
  after: texts,
  asserts: condition,
  body: { wants: "a text, a list or a dict", text: true, cast: (v) => typeof v === "object" ? v : asText(v) },
  cmt: text,
  cols: cells,
  cwd: text,
  deps: texts,
  eval: { ...text, choices: ["always", "never", "on_change", "on_page_change", "auto"] },
  exit: exitCodes,
  expect: { ...condition, cast: (value) => isOff(value) ? false : condition.cast(value) },
  fetch: { ...name, cast: (value) => value === true ? "output" : name.cast(value) },
  fmt: oneOf(["mk_cmd_out", "xt_flat", "mk_console", "svg", "replay"], { xtf: "xt_flat" }),
  hide_cmd: flag,
  id: text,
  isolate: flag,
  kill_session: flag,
  lang: text,
  mask: variableNames,
  max_output: size,
  mode: text,
  new_session: { ...name, cast: (value) => value === true || name.cast(value) },
  pdb: flag,
  post: text,
  pre: text,
  prompt: text,
  rows: cells,
  rpl: replacements,
  runner: flag,
  session: name,
  silent: flag,
  skip_above: flag,
  skip_below: flag,
  skip_other: flag,
  skip_this: flagOrReason,
  src: text,
  terminal: oneOf(["pty", "tmux"]),
  timeout: seconds,
  title: text,
  tty: flag,
  wait_after: seconds,
  with_paths: flag,
};

/**
 * Parameters that came after the first release, so a page may already use their names for a plugin. They stay in a
 * block's parameters as they are written, and lp acts on one only if its value is valid.
 */
export const LENIENT_PARAMETERS: Readonly<Record<string, ParameterKind>> = {
  append: flag,
  background: flag,
  cast: {
    wants: "a file name that ends in .cast",
    cast: (value) => typeof value === "string" && /[^/]\.cast$/.test(value) ? value : undefined,
  },
  check: flag,
  cleanup: flag,
  creates: {
    wants: "a file name or a list of them",
    cast: (value) => value === false ? false : all(listOf(value), asText),
  },
  env: variables,
  examples: flag,
  file: fileName,
  if: {
    wants: "a shell command, true or false",
    cast: (v) => /^(true|false)$/i.test(String(v)) ? flag.cast(v) : asText(v) || undefined,
  },
  match: oneOf(["exact", "unordered", "json", "any"]),
  path: { wants: "a folder or a list of them", cast: (value) => isOff(value) ? false : wordsIn(value, /:/) },
  project: flag,
  requires: {
    wants: "a program or a list of them",
    cast: (value) => isOff(value) ? false : wordsIn(value, /[,\s]+/),
  },
  retry: { ...seconds, cast: (value) => value === false ? 0 : seconds.cast(value) },
  sandbox: flag,
  scratch: {
    wants: "true, false or a folder",
    cast: (value) => value === true ? "" : isOff(value) ? false : asText(value),
  },
  shown: oneOf(["next"]),
  speed: {
    wants: "a number from 0.1 to 10",
    cast: (value) => asNumber(value) >= 0.1 && asNumber(value) <= 10 ? asNumber(value) : undefined,
  },
  step: flag,
  theme: oneOf(["dark", "light", "auto"]),
  stderr: oneOf(["show", "hide", "fail"]),
  tolerance: {
    wants: "a share from 0 to 1, such as 0.001",
    cast: (value) =>
      value === false ? 0 : asNumber(value) >= 0 && asNumber(value) <= 1 ? asNumber(value) : undefined,
  },
  trace: flag,
  transcript: flag,
  transcripts: flag,
  tutorial: flag,
  values: placeholders,
  vary: varyKinds,
  with: text,
};

/** The value of one of {@link LENIENT_PARAMETERS}, in its canonical form. It is undefined if the value is missing or invalid. */
export function lenientParam(params: Params, key: string): Value | undefined {
  return params[key] === undefined ? undefined : LENIENT_PARAMETERS[key].cast(params[key]);
}

/**
 * Whether lp itself reads a parameter of this name.
 *
 * @example
 * isParameter("timeout"); //=> true
 */
export function isParameter(key: string): boolean {
  return Object.hasOwn(PARAMETERS, key) || Object.hasOwn(LENIENT_PARAMETERS, key) || key === "assert";
}

/** Keys of the built-in modes and of structured bodies that hold text. */
const OTHER_TEXT = new Set(["assert", "chmod", "cmd", "delim", "dir", "fn", "label", "lines", "value"]);

/** Whether a parameter holds text, and so is never cast to a number. */
export function holdsText(key: string): boolean {
  return Object.hasOwn(PARAMETERS, key) ? PARAMETERS[key].text === true : OTHER_TEXT.has(key);
}

/**
 * Checks the parameters that lp knows, and gives each its canonical form. Others pass as they are.
 *
 * @throws {InputError} For a wrong value.
 */
export function normalize(params: Params): Params {
  return Object.fromEntries(
    Object.entries(params).map(([written, value]) => {
      const key = written === "assert" ? "asserts" : written;
      if (!Object.hasOwn(PARAMETERS, key)) return [key, value];
      const { cast, wants } = PARAMETERS[key];
      const canonical = cast(value);
      if (canonical !== undefined) return [key, canonical];
      if (value === true) throw new InputError(`"${written}" needs a value: ${wants}`);
      const choices = wants.startsWith("one of ") ? wants.slice(7).split(", ") : [];
      const hint = suggestion(String(value), choices);
      throw new InputError(
        `Cannot use ${written}=${JSON.stringify(value)}: expected ${wants}${hint && "." + hint}`,
      );
    }),
  );
}

/** The parameters that check a block's result. */
export const CHECKS: readonly string[] = ["asserts", "exit", "expect"];

/** Lists the conditions of an `asserts` or `expect`. There are several if the parameter was given more than once. */
export const conditionsOf = (value: Value): Value[] => isDict(value) ? value.all as Value[] : [value];

/**
 * Combines two values of the same check.
 *
 * @throws {InputError} When no result could meet both.
 */
function bothChecks(key: string, first: Value, second: Value): Value {
  if (key !== "exit") {
    return first && second ? { all: [...conditionsOf(first), ...conditionsOf(second)] } : first || second;
  }
  if (first === "any" || second === "any") return first === "any" ? second : first;
  const shared = listOf(second).filter((code) => listOf(first).includes(code));
  if (shared.length) return shared;
  throw new InputError(`Cannot demand both exit=${first} and exit=${second}. For either one, write a list`);
}

/** @throws {InputError} When `match` or `stderr` has two different values, since the second would silently undo the first. */
function assertCompatible(key: string, first: Value, second: Value): void {
  if ((key !== "match" && key !== "stderr") || first === second) return;
  if ([first, second].every((value) => lenientParam({ [key]: value }, key))) {
    throw new InputError(`Cannot use both ${key}=${first} and ${key}=${second}. Keep one of the two`);
  }
}

/**
 * Merges parameters of the same level. If a check is given twice, both apply. For any other key, the later value wins.
 *
 * @throws {InputError} For checks that exclude each other.
 */
export function together(all: readonly Params[]): Params {
  const joined = new Map<string, Value>();
  for (const [key, value] of all.flatMap(Object.entries)) {
    if (joined.has(key)) assertCompatible(key, joined.get(key)!, value);
    joined.set(
      key,
      joined.has(key) && CHECKS.includes(key) ? bothChecks(key, joined.get(key)!, value) : value,
    );
  }
  return Object.fromEntries(joined);
}

/** The parameters with the defaults of a tutorial, if `tutorial` is among them. */
export function withTutorialDefaults(params: Params): Params {
  return lenientParam(params, "tutorial") ? { scratch: true, vary: true, timeout: 60, ...params } : params;
}

/** Merges two levels of parameters. A stronger `session` or `new_session` overrides both of the weaker ones. */
export function overlay(weaker: Params, stronger: Params): Params {
  const merged = { ...weaker, ...stronger };
  if (isDict(weaker.env) && isDict(stronger.env)) merged.env = { ...weaker.env, ...stronger.env };
  if (isDict(weaker.values) && isDict(stronger.values)) {
    merged.values = { ...weaker.values, ...stronger.values };
  }
  if ("session" in stronger && !("new_session" in stronger)) delete merged.new_session;
  if (merged.new_session && merged.new_session !== true && !("session" in stronger)) delete merged.session;
  return merged;
}

/** The name of the session that these parameters select. */
export function sessionOf({ session, new_session }: Params): string | undefined {
  return (typeof new_session === "string" && new_session || session || undefined) as string | undefined;
}

/**
 * Warnings for unknown keys that look like a misspelling of a known one.
 *
 * @example
 * misspellings({ timout: 3 }); //=> ['Unknown parameter "timout". Did you mean "timeout"?']
 */
export function misspellings(params: Params): string[] {
  return Object.keys(params).flatMap((key) => {
    if (Object.hasOwn(PARAMETERS, key) || OTHER_TEXT.has(key) || key.length < 3) return [];
    const meant = nearest(key, [...Object.keys(PARAMETERS), "assert"], key.length < 8 ? 1 : 2);
    if (!meant) return [];
    // A short word with one different letter is usually another word: port and post, pdf and pdb.
    const letters = (word: string): string => [...word.toLowerCase()].sort().join("");
    const otherWord = key.length <= 4 && meant.length <= key.length && letters(key) !== letters(meant) &&
      editDistance(key, meant) > 0;
    return otherWord ? [] : [`Unknown parameter "${key}". Did you mean "${meant}"?`];
  });
}
