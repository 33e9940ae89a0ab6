/** Turns rows and column definitions into a table of texts. */
import { BlockFailure, isDict, listOf, type Params, type Value } from "../../core/contract/mod.ts";

export interface DataColumn {
  title: string;
  orderable: boolean;
  searchable: boolean;
  /** Whether every cell that is not empty holds a number. */
  numeric: boolean;
  className: string;
  width: string;
}

export interface DataTable {
  columns: DataColumn[];
  rows: string[][];
}

type DataRow = Params | Value[];

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

function refuse(why: string): never {
  throw new BlockFailure(`Cannot make a table: ${why}`);
}

function textOf(value: unknown): string {
  if (value === undefined || value === null) return "";
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}

/** The value under a key, or along a dotted path as DataTables reads it. */
function valueAt(row: unknown, key: string): unknown {
  if (typeof row !== "object" || row === null) return undefined;
  if (Object.hasOwn(row, key)) return (row as Params)[key];
  const dot = key.indexOf(".");
  return dot < 0 ? undefined : valueAt(valueAt(row, key.slice(0, dot)), key.slice(dot + 1));
}

function rowsOf(body: unknown): DataRow[] {
  if (!Array.isArray(body)) refuse("expected a list of dicts, or a list of rows with columns=");
  const odd = body.findIndex((row) => isDict(body[0]) ? !isDict(row) : !Array.isArray(row));
  if (odd >= 0) refuse(`row ${odd + 1} is ${JSON.stringify(body[odd])}, expected only dicts or only lists`);
  return body;
}

function definitionsOf(columns: unknown): Params[] {
  const items = typeof columns === "string" ? columns.split(",").map((name) => name.trim()) : listOf(columns);
  return items.map((item) => {
    if (isDict(item)) return item;
    if (typeof item === "string" || typeof item === "number") return { title: String(item) };
    refuse(`the column ${JSON.stringify(item)} is neither a name nor a dict`);
  });
}

/** For each column, the key or index of its cell in a row. */
function keysFor(definitions: Params[], rows: DataRow[], known: string[]): string[] {
  if (Array.isArray(rows[0])) {
    const odd = rows.findIndex((row) => row.length !== definitions.length);
    if (odd >= 0 && definitions.some(({ data }) => data === undefined)) {
      refuse(`row ${odd + 1} has ${rows[odd].length} cells, but there are ${definitions.length} columns`);
    }
    return definitions.map(({ data }, i) => String(data ?? i));
  }
  const keys = definitions.map(({ data, name, title }) => textOf(data ?? name ?? title));
  const missing = keys.filter((key, i) =>
    definitions[i].defaultContent === undefined && rows.every((row) => valueAt(row, key) === undefined)
  );
  if (!rows.length || !missing.length) return keys;
  // If there are as many titles as keys, and no title is a key, the titles rename the columns in order.
  if (missing.length === keys.length && keys.length === known.length && !definitions.some((d) => d.data)) {
    return known;
  }
  refuse(`no row has the key "${missing[0]}", only ${known.map((key) => `"${key}"`).join(", ")}`);
}

function columnOf(definition: Params, cells: string[]): DataColumn {
  const { title, name, data, type, orderable, searchable, className } = definition;
  const filled = cells.filter(Boolean);
  const width = textOf(definition.width);
  return {
    title: textOf(title ?? name ?? data),
    orderable: orderable !== false,
    searchable: searchable !== false,
    numeric: type !== "string" && filled.length > 0 && filled.every((cell) => NUMBER.test(cell)),
    className: textOf(className),
    width: /^[\d.]+[a-z%]+$/.test(width) ? width : "",
  };
}

/** @throws {BlockFailure} When the rows are no table, or do not fit the columns. */
export function tableOf(body: unknown, columns: unknown): DataTable {
  const rows = rowsOf(body);
  const known = [...new Set(rows.filter(isDict).flatMap(Object.keys))];
  const definitions = definitionsOf(columns ?? known);
  const keys = definitions.length ? keysFor(definitions, rows, known) : [];
  const shown = definitions.flatMap((definition, i) => {
    if (definition.visible === false) return [];
    const cells = rows.map((row) => textOf(valueAt(row, keys[i]) ?? definition.defaultContent));
    return [{ column: columnOf(definition, cells), cells }];
  });
  if (!shown.length) refuse("it has no columns. Name them with columns=");
  return {
    columns: shown.map(({ column }) => column),
    rows: rows.map((_, i) => shown.map(({ cells }) => cells[i].replace(/\r\n?/g, "\n"))),
  };
}
