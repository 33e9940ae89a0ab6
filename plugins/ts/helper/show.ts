/** `show`: finds the renderer for a value. */
import type { Params, Value } from "../../../core/contract/mod.ts";
import type { ShowRequest } from "../../_script/show_request.ts";
import { ScriptFailure } from "./failures.ts";

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

function cellOf(value: unknown): Value {
  if (value === undefined || value === null) return null;
  if (typeof value === "string" || Number.isFinite(value)) return value as Value;
  return typeof value === "object" ? Deno.inspect(value, { breakLength: Infinity }) : String(value);
}

function tableOf(rows: unknown, options: Params, hasColumns: boolean): ShowRequest | undefined {
  if (!Array.isArray(rows) || !rows.length) return;
  if (!rows.every((row) => isRecord(row) || hasColumns && Array.isArray(row))) return;
  const body = rows.map((row) =>
    Array.isArray(row)
      ? row.map(cellOf)
      : Object.fromEntries(Object.entries(row).map(([key, value]) => [key, cellOf(value)]))
  );
  return { kind: "mode", mode: "data_table", body, options };
}

/** Shows an object through Jupyter's display methods, such as `_repr_html_`, if it has one. */
function richRepresentation(value: unknown): ShowRequest | undefined {
  if (!isRecord(value)) return;
  const offered = (method: unknown): unknown => typeof method === "function" ? method.call(value) : undefined;
  const alt = value.constructor?.name ?? "Image";
  const html = offered(value._repr_html_);
  if (typeof html === "string") return { kind: "html", html };
  const svg = offered(value._repr_svg_);
  if (typeof svg === "string") return { kind: "svg", svg, alt };
  const png = offered(value._repr_png_) as string | Uint8Array | undefined;
  if (!png) return;
  const content = typeof png === "string" ? Uint8Array.fromBase64(png) : new Uint8Array(png);
  return { kind: "image", type: "png", content, alt };
}

export function showRequestByName(name: string, named: string[], options: Params = {}): ShowRequest {
  if (named.includes(name)) return { kind: "mode", mode: name, body: "", options };
  throw new ScriptFailure(`Cannot show "${name}": there is no such renderer. There are: ${named.join(", ")}`);
}

export function showRequestFor(
  value: unknown,
  options: Params,
  ctx: Record<string, unknown>,
  named: string[],
): ShowRequest {
  if (options.md === true) return { kind: "markdown", markdown: String(value) };
  if (typeof value === "string") {
    return named.includes(value)
      ? showRequestByName(value, named, options)
      : { kind: "markdown", markdown: value };
  }
  const shown = tableOf(value, options, !!(options.columns ?? ctx.columns)) ?? richRepresentation(value);
  if (shown) return shown;
  const type = value?.constructor?.name ?? String(value);
  throw new ScriptFailure(
    `Cannot show a value of type "${type}": no renderer matches it. Use console.log, or { md: true }`,
  );
}
