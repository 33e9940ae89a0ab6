import { InputError } from "../../base/problem.ts";
import type { Scan, SourceLines } from "../../model/page.ts";
import { misspellings, overlay, sessionOf } from "../../model/parameters.ts";
import type { BlockPart } from "../../model/part.ts";
import { listOf, type Params } from "../../model/value.ts";
import { parseParams } from "./header.ts";
import { splitParts } from "./parts.ts";

export interface ScanOptions {
  /** Parameters from the config, the environment and flags. */
  defaults: Params;
  /** The values of `dir_repo` and `dir_project`. */
  presets: Record<string, string>;
}

const UNEXPANDED = { dir_repo: "dir_repo", dir_project: "dir_project" };

function bodyOf(part: BlockPart, params: Params): { body: string; linesAbove: number } {
  const real = part.fence?.body.join("\n") ?? "";
  if (params.body === undefined || params.body === "") return { body: real, linesAbove: 0 };
  const given = typeof params.body === "string" ? params.body : JSON.stringify(params.body);
  return { body: real ? `${given}\n${real}` : given, linesAbove: given.split("\n").length };
}

/** On `lp:page`, "skip those below" is said of the blocks that inherit it. */
function asPageDefaults({ skip_below, ...params }: Params): Params {
  if (params.mode === "page") delete params.mode;
  return skip_below === undefined ? params : { ...params, skip_this: skip_below };
}

/** Finds the blocks of a page and resolves their parameters. */
export function scan({ lines, lineOf }: SourceLines, { defaults, presets }: ScanOptions): Scan {
  const result: Scan = { parts: [], blocks: [], after: [], errors: [], warnings: [] };
  const attempt = (index: number, action: () => void): void => {
    try {
      action();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      result.errors.push({ line: lineOf(error.line ? error.line - 1 : index), message: error.message });
    }
  };
  attempt(0, () => {
    result.parts = splitParts(
      lines,
      (index, message) => result.warnings.push({ line: lineOf(index), message }),
    );
  });

  let page = { params: defaults, written: {} as Params };
  for (const part of result.parts) {
    if (part.kind !== "block") continue;
    attempt(part.start, () => {
      const line = lineOf(part.start);
      const own = parseParams(part.parameters, presets);
      const ownWritten = part.parameters.includes("dir_") ? parseParams(part.parameters, UNEXPANDED) : own;
      for (const message of misspellings(own)) result.warnings.push({ line, message });
      for (const path of listOf(own.after)) result.after.push({ line, path: String(path) });

      const isEmpty = !part.fence?.body.some((text) => text.trim());
      if ((part.mode ?? own.mode ?? (isEmpty && part.lang)) === "page") {
        if (!isEmpty) throw new InputError("lp:page takes no body. Put its parameters in the header");
        page = {
          params: overlay(page.params, asPageDefaults(own)),
          written: overlay(page.written, asPageDefaults(ownWritten)),
        };
        return;
      }
      const params = overlay(page.params, own);
      const session = sessionOf(params);
      if (params.new_session === true && !session) {
        throw new InputError('"new_session" needs a value: a name');
      }
      const { body, linesAbove } = bodyOf(part, params);
      const mode = part.mode ?? (params.mode as string || "bash");
      result.blocks.push({
        part,
        line,
        bodyLine: line + 1 - linesAbove,
        mode,
        lang: (own.lang ?? (part.lang || params.lang) ?? "") as string,
        body,
        session,
        params,
        written: overlay(page.written, ownWritten),
      });
    });
  }
  return result;
}
