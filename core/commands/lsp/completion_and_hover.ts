/** Completion and hover for the modes, parameters and values in a header. */
import type * as lsp from "vscode-languageserver";
import type { Position } from "../../base/range.ts";
import { escapeRegExp } from "../../base/text/escape.ts";
import { LENIENT_PARAMETERS, PARAMETERS } from "../../model/parameters.ts";
import type { CheckedBuffer } from "./check_buffer.ts";
import { MODE_DESCRIPTIONS, PARAMETER_DESCRIPTIONS } from "./parameter_and_mode_docs.ts";

/** The word of a header that the cursor is in or behind. */
interface HeaderWord {
  kind: "mode" | "parameter" | "value";
  text: string;
  range: lsp.Range;
  /** For a value, the name of its parameter. */
  key?: string;
}

const KINDS = new Map(Object.entries({ ...PARAMETERS, ...LENIENT_PARAMETERS }));
/** The protocol's numbers for a module, a property and a value. */
const ITEM_KINDS = { mode: 9, parameter: 10, value: 12 } as const;

/**
 * The text between a header's `lp` and the cursor. A half-typed header is no part of the scanned page, so this looks
 * only at the line: for `lp` behind a fence or the format's comment sign, or for `lp:` in code or a comment.
 */
function headerBefore(before: string, commentSign?: string): string | undefined {
  const starts = [/(?:```|~~~).*?(?<![\w-])lp(?=[:\s])/.source, /(?:[`#%]|\/\/)\s*lp(?=:)/.source];
  if (commentSign) starts.push(`${escapeRegExp(commentSign)}\\s*lp(?=:)`);
  return new RegExp(`(?:${starts.join("|")})(.*)`).exec(before)?.[1];
}

function wordAt({ buffer, page }: CheckedBuffer, { line, column }: Position): HeaderWord | undefined {
  const text = buffer.lines[line - 1] ?? "";
  const header = headerBefore(text.slice(0, column - 1), page?.format.comment?.("").split(" ")[0]);
  const unquoted = header?.replace(/"[^"]*"|'[^']*'/g, "_");
  // The cursor may be inside a quoted value, or behind the end of the header.
  if (unquoted === undefined || /["'`]|-->|\*\//.test(unquoted)) return undefined;
  const [typed, rest] = [/\w*$/.exec(unquoted)![0], /^\w*/.exec(text.slice(column - 1))![0]];
  const lead = unquoted.slice(0, unquoted.length - typed.length);
  const key = /(\w+)=(?:\S*[,|])?$/.exec(lead)?.[1];
  const isMode = /^:(\S*\|)?$/.test(lead) || key === "mode";
  if (!isMode && !key && !/\s$/.test(lead)) return undefined;
  const range = {
    start: { line, column: column - typed.length },
    end: { line, column: column + rest.length },
  };
  const kind = isMode ? "mode" : key ? "value" : "parameter";
  return { kind, key, text: typed + rest, range: buffer.lspRange(range) };
}

function describeParameter(name: string): string | undefined {
  const [description, wants] = [PARAMETER_DESCRIPTIONS.get(name), KINDS.get(name)?.wants];
  return description && wants ? `${description}\n\nIts value is ${wants}.` : description;
}

function describeWord({ kind, key }: HeaderWord, name: string): lsp.MarkupContent | undefined {
  const value = kind === "mode" ? MODE_DESCRIPTIONS.get(name) : describeParameter(key ?? name);
  return value ? { kind: "markdown", value } : undefined;
}

function namesFor({ kind, key = "" }: HeaderWord, { page, modeNames }: CheckedBuffer): Iterable<string> {
  if (kind === "mode") return [...modeNames(), ...MODE_DESCRIPTIONS.keys()];
  if (kind === "parameter") return [...KINDS.keys(), ...PARAMETER_DESCRIPTIONS.keys()];
  if (key === "session") return page?.blocks.flatMap(({ session }) => session ?? []) ?? [];
  return KINDS.get(key)?.choices ?? [];
}

export function completionsAt(checked: CheckedBuffer, position: Position): lsp.CompletionItem[] {
  const word = wordAt(checked, position);
  if (!word) return [];
  return [...new Set(namesFor(word, checked))].map((label) => ({
    label,
    kind: ITEM_KINDS[word.kind],
    documentation: describeWord(word, label),
    textEdit: { range: word.range, newText: label },
  }));
}

export function hoverAt(checked: CheckedBuffer, position: Position): lsp.Hover | undefined {
  const word = wordAt(checked, position);
  const contents = word?.text && describeWord(word, word.text);
  return contents ? { contents, range: word.range } : undefined;
}
