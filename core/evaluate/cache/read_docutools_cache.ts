/** Reads the results in a `page.md.lp.py`, the cache of docutools. The file is a Python literal, and is never run. */
import { createHash } from "node:crypto";
import { InputError, messageOf } from "../../base/problem.ts";
import { CONTROLS, plainText } from "../../base/text/control_characters.ts";
import type { Block } from "../../model/block.ts";
import { builtInMode } from "../../model/built_in_modes.ts";
import { parseLiteral } from "../../model/parse_literal.ts";
import { declareMasked, type ResultData, type Statement } from "../../model/result.ts";
import { isDict, listOf, type Params, type Value } from "../../model/value.ts";
import { parseHeader } from "../../read/header/parse_header.ts";
import { emulate } from "../../shell/output/emulate_terminal.ts";
import { editStyled } from "../../shell/output/styled_text.ts";
import { addAssets, addPageAssets } from "../modes/validate_plugin.ts";
import type { CacheEntry } from "./file_format.ts";

const HASHED = "asserts body chmod cwd delim dir expect mode new_session pdb post pre session timeout".split(
  " ",
);

function pythonRepr(value: Value): string {
  if (Array.isArray(value)) return `[${value.map(pythonRepr).join(", ")}]`;
  if (isDict(value)) {
    return `{${Object.entries(value).map(([k, v]) => `${pythonRepr(k)}: ${pythonRepr(v)}`).join(", ")}}`;
  }
  if (typeof value !== "string") {
    return value === null ? "None" : String(value).replace(/^[tf]/, (c) => c.toUpperCase());
  }
  const quote = value.includes("'") && !value.includes('"') ? '"' : "'";
  return quote + JSON.stringify(value).slice(1, -1).replaceAll('\\"', '"').replaceAll(quote, "\\" + quote) +
    quote;
}

/** The block's key in docutools: the MD5 of its own header values, as Python prints them, and of its body. */
function keyOf({ part }: Block): string {
  const own: Params = {
    ...parseHeader(part.parameters, { names: { dir_repo: "dir_repo", dir_project: "dir_project" } }),
  };
  if (part.mode) own.mode = part.mode;
  const spelled = (name: string, value: Value): string => {
    // Python prints a whole float as "1.0", where JavaScript prints "1".
    const isFloat = Number.isInteger(value) && new RegExp(`\\b${name}\\s*=\\s*\\d*\\.`).test(part.parameters);
    return typeof value === "string" ? value : pythonRepr(value) + (isFloat ? ".0" : "");
  };
  const isTruthy = (value: Value): boolean =>
    typeof value === "object" ? Object.keys(value ?? {}).length > 0 : !!value;
  const headers = HASHED.filter((name) => isTruthy(own[name])).map((name) =>
    `${name}:${spelled(name, own[name])}`
  );
  return createHash("md5").update(headers.join(",") + (part.fence?.body.join("\n") ?? "")).digest("hex");
}

/** docutools records the prompt and the command as the start of the output. */
function withoutCommand(styled: string, cmd: string): string {
  return editStyled(styled, (plain) => {
    const lines = cmd.trim().split("\n");
    const first = plain.indexOf(lines[0].trim());
    if (!cmd || first < 0 || plain.slice(0, first).trim().includes("\n")) return [];
    let end = first;
    for (const line of lines) {
      const at = plain.indexOf(line.trim().replace(/^> ?/, ""), end);
      if (at < 0 || plain.slice(end, at).includes("\n")) break;
      end = plain.indexOf("\n", at) + 1 || plain.length;
    }
    return [{ start: 0, end, text: "" }];
  });
}

async function statementOf(item: Value): Promise<Statement> {
  const { cmd: given = "", res = "" } = isDict(item) ? item : { res: item } as Params;
  const { cmd, silent } = isDict(given) ? given : { cmd: given } as Params;
  const text = String(cmd ?? "").replace(/\s+# lp:.*$/, "");
  // A file's content is stored under the command "$ cat NAME", and does not start with that command.
  const isFile = text.startsWith("$ ");
  const styled = await emulate(typeof res === "string" ? res : JSON.stringify(res));
  return {
    cmd: isFile ? text.slice(2) : text,
    output: isFile ? styled : withoutCommand(styled, text),
    exit: 0,
    kind: /^\s*#.*$/.test(text) ? "comment" : text.startsWith("send-keys:") ? "keys" : undefined,
    params: silent ? { silent: true } : undefined,
  };
}

async function resultOf(value: Value, block: Block): Promise<ResultData> {
  if (typeof value === "string") return { text: await emulate(value) };
  const result: ResultData = {};
  if (isDict(value) && !("cmd" in value && !value.formatted)) {
    const res = typeof value.res === "string" ? value.res : "";
    const formatted = typeof value.formatted === "string"
      ? value.formatted
      : value.formatted
      ? res
      : undefined;
    result.text = formatted === undefined ? await emulate(res) : plainText(res).trim();
    result.formatted = formatted?.replace(CONTROLS, "").trim();
  } else {
    result.statements = await Promise.all(listOf(value).filter((item) => item !== null).map(statementOf));
    if (builtInMode(block.mode)?.showsFile) Object.assign(result, { fmt: "mk_console", lang: block.lang });
  }
  if (isDict(value)) {
    addAssets(result.assets = {}, value);
    addPageAssets(result.pageAssets = {}, block.mode, value.page_assets);
  }
  return result;
}

/**
 * The entries that a docutools cache holds for these blocks, by their position.
 *
 * @throws {InputError} When the text is not a dict literal. The message is to follow the file's name.
 */
export async function inheritedEntries(
  text: string,
  blocks: readonly Block[],
): Promise<(CacheEntry | undefined)[]> {
  let stored: Value;
  try {
    stored = text.trim() ? parseLiteral(text) : {};
    if (!isDict(stored)) throw new InputError("it holds no dict");
  } catch (error) {
    throw new InputError(`is damaged (${messageOf(error)}). Restore it from version control, or delete it`);
  }
  const seen = new Set<string>();
  return await Promise.all(blocks.map(async (block): Promise<CacheEntry | undefined> => {
    // With `src`, the key held a path and a date of the machine that made it.
    if (block.params.src || block.transcript || block.part.markedBy) return undefined;
    let key = keyOf(block);
    while (seen.has(key)) key += "_";
    seen.add(key);
    const value = stored[key];
    if (value === undefined || value === null) return undefined;
    if (value === "nocache") return { mode: block.mode, rerun: "nocache" };
    return { mode: block.mode, inherited: true, result: declareMasked(await resultOf(value, block)) };
  }));
}
