import { isDict, type Params, parseParams, parseStructured, type Value } from "../../core/contract/mod.ts";
import { spellingOf } from "../_params/text.ts";

export interface Badge {
  name: string;
  /** Default: the name. */
  label?: string;
  value?: string;
  /** A colour, or colours by threshold or by value. Default: gray. */
  color?: string | Params;
  lnk?: string;
  /** An image to show instead of a drawn one. */
  img?: string;
  /** The workflow of `gh_action`. Default: `ci`. */
  action?: string;
  /** A preset's image on another host. The site shows it only with `live`. */
  liveImg?: string;
  live?: boolean;
}

const TEXTS = ["label", "value", "color", "lnk", "img", "action"] as const;

/** One badge as the body gives it. */
export interface BadgeEntry {
  /** `NAME # lp: key=value …`, or a dict of the parameters with the name as `cmd`. */
  written: Value;
  /** The entry's line in the body, counted from 0. */
  offset: number;
}

/** The lines of a body, or the items of the list that it spells. */
export function entriesOf(body: string): BadgeEntry[] {
  const list = parseStructured(body);
  if (list) return (Array.isArray(list) ? list : [list]).map((written) => ({ written, offset: 0 }));
  const lines = body.split("\n").map((written, offset) => ({ written, offset }));
  return lines.filter(({ written }) => !/^\s*(#|$)/.test(written));
}

/** The name of an entry's badge. */
export function nameOf({ written }: BadgeEntry): string {
  return String(isDict(written) ? written.cmd ?? "" : written).replace(/\s#.*/s, "").trim();
}

/** Parses an entry. Fields that the entry does not give are left unset. */
export function badgeOf(entry: BadgeEntry): Badge {
  const [, comment = ""] = /\s#\s*lp:\s*(.*)/s.exec(String(entry.written)) ?? [];
  const params = isDict(entry.written) ? entry.written : parseParams(comment);
  const badge: Badge = { name: nameOf(entry), live: Boolean(params.live) };
  const isBare = (key: string): boolean => params[key] === true && !new RegExp(`${key}\\s*=`).test(comment);
  for (const key of TEXTS) {
    const value = params[key];
    if (value === undefined || value === null || value === "") continue;
    if (key === "color" && isDict(value)) badge.color = value;
    else if (typeof value === "string") badge[key] = value;
    else if (typeof value === "object" || isBare(key)) throw new Error(`${key}= needs a text`);
    else badge[key] = spellingOf(key, value, comment);
  }
  return badge;
}
