/** The kinds of value that parameters take. Each checks a value and gives its canonical form. */
import { nearest } from "../base/text/did_you_mean.ts";
import { parseStructured } from "./parse_literal.ts";
import { isDict, listOf, type Value } from "./value.ts";

/** How to check and convert the value of a parameter. */
export interface ParameterKind {
  /** Describes a valid value, for messages. */
  wants: string;
  /** The values that an editor offers. Default: none. */
  choices?: readonly string[];
  /** Set if the value is text, so that `1.10` is not read as the number 1.1. */
  text?: true;
  /** The value in its one canonical form, or undefined when it is wrong. */
  cast(value: Value): Value | undefined;
}

export const isOff = (value: Value): boolean =>
  value === false || value === null || /^false$/i.test(String(value));
export const asText = (value: Value): string | undefined =>
  typeof value === "string" || typeof value === "number" ? String(value) : undefined;
export const asNumber = (value: Value): number => asText(value)?.trim() ? Number(value) : NaN;

/** Casts every item. Returns undefined if any item is invalid. */
export function all<T>(items: Value[], cast: (item: Value) => T | undefined): T[] | undefined {
  const results = items.map(cast);
  return results.includes(undefined) ? undefined : results as T[];
}

export const text: ParameterKind = {
  wants: "a text",
  text: true,
  cast: (value) => value === false ? "" : asText(value),
};
export const name: ParameterKind = {
  wants: "a name",
  text: true,
  cast: (value) => isOff(value) ? "" : asText(value),
};
export const texts: ParameterKind = {
  wants: "a text or a list of them",
  text: true,
  cast: (v) => all(listOf(v), asText),
};
export const flag: ParameterKind = {
  wants: "true or false",
  choices: ["true", "false"],
  cast: (value) =>
    /^(true|1|yes|on)$/i.test(String(value)) ||
    (/^(false|0|no|off|null|)$/i.test(String(value)) ? false : undefined),
};
export const flagOrReason: ParameterKind = {
  wants: "true, false, or a text that gives the reason",
  cast(value) {
    // A misspelt "false" must not skip the block.
    const isReason = typeof value === "string" && /\p{L}/u.test(value) &&
      !nearest(value.toLowerCase(), ["true", "false"], 1);
    return flag.cast(value) ?? (isReason ? value : undefined);
  },
};
export const fileName: ParameterKind = {
  wants: "a file name, or false",
  cast: (value) => value === false ? false : asText(value) || undefined,
};
export const seconds: ParameterKind = {
  wants: "a number of seconds",
  cast: (value) => Number.isFinite(asNumber(value)) && asNumber(value) >= 0 ? asNumber(value) : undefined,
};
export const cells: ParameterKind = {
  wants: "a whole number from 2 to 10000",
  cast: (v) =>
    Number.isInteger(asNumber(v)) && asNumber(v) >= 2 && asNumber(v) <= 10000 ? asNumber(v) : undefined,
};
export const condition: ParameterKind = {
  wants: "a text or a list of texts",
  text: true,
  cast: (value) => value === false ? false : Array.isArray(value) ? all(value, asText) : asText(value),
};
export const size: ParameterKind = {
  wants: "a size such as 500000 or 100MiB",
  cast(value) {
    const [, count, unit] = /^(\d+(?:\.\d+)?) ?([kmg]?)i?b?$/i.exec(String(value)) ?? [];
    return Number(count) > 0
      ? Math.ceil(Number(count) * 1024 ** " kmg".indexOf(unit.toLowerCase() || " "))
      : undefined;
  },
};
export const exitCodes: ParameterKind = {
  wants: 'an exit code, a list of them, or "any"',
  choices: ["any"],
  cast: (value) =>
    value === "any" ? value : all(listOf(value), (code) => {
      return /^\d+$/.test(String(code)) && Number(code) < 256 ? Number(code) : undefined;
    }),
};
export const replacements: ParameterKind = {
  wants: "[from, to] or a list of such pairs",
  text: true,
  cast(written) {
    const value = typeof written === "string" ? parseStructured(written) : written;
    if (!Array.isArray(value)) return undefined;
    const asPair = (pair: Value): Value | undefined =>
      Array.isArray(pair) && pair.length === 2 && pair[0] !== "" ? all(pair, asText) : undefined;
    return all(value.every(Array.isArray) ? value : [value], asPair);
  },
};
export const variableNames: ParameterKind = {
  wants: "names of environment variables, or false",
  cast(value) {
    if (isOff(value)) return false;
    return value === true ? [] : all(listOf(value), asText)?.join().split(/[,\s]+/).filter(Boolean);
  },
};
export const sourceStyle: ParameterKind = {
  wants: "true, a number from 1 to 5, or a title",
  cast: (value) =>
    value === true ? 1 : !value ? 0 : /^[1-5]$/.test(String(value)) ? Number(value) : asText(value),
};

export const variables: ParameterKind = {
  wants: 'a dict of variables, such as {"STAGE": "dev", "DEBUG": null}',
  cast(written) {
    const value = typeof written === "string" ? parseStructured(written) : written;
    if (!isDict(value)) return undefined;
    const pairs = all(Object.entries(value), (pair) => {
      const [name, text] = pair as [string, Value];
      const isFine = /^[A-Za-z_]\w*$/.test(name) &&
        (text === null || typeof text !== "object" && !String(text).includes("\0"));
      return isFine ? [name, text === null ? null : String(text)] : undefined;
    });
    return pairs && Object.fromEntries(pairs);
  },
};

export const wordsIn = (value: Value, separator: RegExp): string[] | undefined =>
  all(listOf(value), asText)?.flatMap((text) => text.split(separator)).filter(Boolean);

/** The kinds of values that `vary` alone stands for. */
export const VARY_KINDS: readonly string[] = ["uuid", "hex", "time", "duration", "address"];

export const varyKinds: ParameterKind = {
  wants: `true, false, or a list of all, ${VARY_KINDS.join(", ")} and re:PATTERN`,
  choices: ["true", "false", "all", ...VARY_KINDS],
  cast(written) {
    const isOn = Array.isArray(written) ? undefined : flag.cast(written);
    if (isOn !== undefined) return isOn && [...VARY_KINDS];
    const value = typeof written === "string" && written.startsWith("[") ? parseStructured(written) : written;
    const names = all(listOf(value), asText)
      ?.flatMap((text) => text.startsWith("re:") ? text : text.trim().split(/[,\s]+/))
      .flatMap((name) => name === "all" ? VARY_KINDS : name);
    const isKind = (name: string): boolean => VARY_KINDS.includes(name) || /^re:./s.test(name);
    return value && names?.every(isKind) ? [...new Set(names)] : undefined;
  },
};

export const placeholders: ParameterKind = {
  wants: 'a dict of placeholders and their texts, such as {"<your-token>": "$TOKEN"}',
  cast(written) {
    const value = typeof written === "string" ? parseStructured(written) : written;
    if (!isDict(value)) return undefined;
    const pairs = all(Object.entries(value), (pair) => {
      const [name, text] = pair as [string, Value];
      return name.trim() ? all([name, text], asText) : undefined;
    });
    return pairs && Object.fromEntries(pairs);
  },
};

export function oneOf(names: string[], aliases: Record<string, string> = {}): ParameterKind {
  return {
    wants: `one of ${names.join(", ")}`,
    choices: names,
    cast: (value) => names.find((name) => name === value || name === aliases[String(value)]),
  };
}
