/** Adds files to the `include` of `lp.yml`, and changes no other line of it. */
import { load } from "js-yaml";
import { linkStatOf, readIfExists } from "../../../base/files/fs.ts";
import { basename, join } from "../../../base/files/posix_path.ts";
import { Refusal, rewriteFile, writeFile } from "../../../base/files/safe_write.ts";
import { decode } from "../../../base/text/decode.ts";
import { encode } from "../../../base/text/encode.ts";
import type { Project } from "../../../model/project.ts";
import { isDict, listOf, type Params } from "../../../model/value.ts";

export interface Inclusion {
  /** The path from the project root. */
  path: string;
  params: Params;
}

const CONFIG = "lp.yml";
/** Matches the key `include`, if a list in YAML's block style follows it. Group 1 is the indent of the first item. */
const BLOCK_LIST = /^include:[ \t]*(?:#.*)?\r?\n(?=(?:[ \t]*(?:#.*)?\r?\n)*( *)- )/m;

const yamlText = (path: string): string => /^\w[\w./-]*\.\w+$/.test(path) ? path : JSON.stringify(path);

/** One entry for each set of parameters. */
function entryLines(inclusions: readonly Inclusion[]): string[] {
  return [...Map.groupBy(inclusions, ({ params }) => JSON.stringify(params)).values()].flatMap((group) => [
    "- files:",
    ...group.map(({ path }) => `    - ${yamlText(path.replace(/^!/, "./!"))}`),
    ...Object.entries(group[0].params).map(([key, value]) => `  ${key}: ${JSON.stringify(value)}`),
  ]);
}

/** The config's text with these entries, or undefined if its layout is one that lp cannot add to. */
function withEntries(text: string, entries: readonly string[]): string | undefined {
  const newline = text.includes("\r\n") ? "\r\n" : "\n";
  const list = (indent: string): string => entries.map((line) => indent + line + newline).join("");
  const changed = BLOCK_LIST.test(text)
    ? text.replace(BLOCK_LIST, (key, indent) => key + list(indent))
    : `${text.replace(/[^\n]$/, `$&${newline}`)}include:${newline}${list("  ")}`;
  try {
    const [before, after] = [text, changed].map((each) => /^\s*[^#\s]/m.test(each) ? load(each) : {});
    const countOf = (config: unknown): number => isDict(config) ? listOf(config.include).length : NaN;
    return countOf(after) === countOf(before) + entries.filter((line) => line[0] === "-").length
      ? changed
      : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Writes an `lp.yml` without settings, unless there is one. `lp test` then passes over a `mkdocs.yml` that it cannot read.
 *
 * @returns Whether it has written one.
 */
export function writeEmptyConfig({ root }: Project): boolean {
  const text = "# lp reads this file in place of mkdocs.yml.\n";
  try {
    if (linkStatOf(join(root, CONFIG))) return false;
    writeFile(join(root, CONFIG), text, { replaces: "nothing" });
    return true;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return false;
  }
}

/** @returns The lines that the user has to add by hand, if lp cannot edit the config. */
export function includeInConfig(inclusions: readonly Inclusion[], { configFile, root }: Project): string[] {
  if (!inclusions.length) return [];
  const entries = entryLines(inclusions);
  const byHand = ["include:", ...entries.map((line) => `  ${line}`)];
  const file = configFile ?? join(root, CONFIG);
  if (basename(file) !== CONFIG || linkStatOf(file)?.isSymlink) return byHand;
  const bytes = readIfExists(file);
  const decoded = decode(bytes ?? new Uint8Array());
  const text = withEntries(decoded.text, entries);
  if (text === undefined) return byHand;
  try {
    if (bytes) rewriteFile(file, encode({ ...decoded, text }));
    else writeFile(file, text, { replaces: "nothing" });
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return byHand;
  }
  return [];
}
