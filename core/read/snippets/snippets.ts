/** `--8<-- "file"`, as the snippets extension of MkDocs Material reads it. */
import { dirname, relative, resolve } from "../../base/files/posix_path.ts";
import { statOf } from "../../base/files/fs.ts";
import { InputError } from "../../base/problem.ts";
import { textOf, withUnixLines } from "../../base/text/decode.ts";
import type { Block } from "../../model/block.ts";
import type { Draft } from "../../model/page.ts";
import { mayRead, type Project } from "../../model/project.ts";
import { listOf, type Params } from "../../model/value.ts";
import { extensionsOf, switchOf } from "../../model/read_mkdocs_plugin_options.ts";
import {
  type DraftLine,
  linesIn,
  linesOf,
  partsOf,
  refenced,
  withLines,
} from "../formats/markdown/edit_draft_lines.ts";

const SNIPPET_MARKER = /^([ \t>]*)(;*)-+8<-+(?:\s+(?:"([^"]+)"|'([^']+)'))?\s*$/;
const SECTION = /-8<-+\s+\[\s*(start|end)\s*:\s*([\w-]+)\s*\]/;
const MAX_LINES = 1_000_000;

/** Selects the lines of a named section, of ranges such as `3:9`, or all lines. Section markers are always removed. */
function selectLines(lines: string[], selector: string | undefined): string[] | undefined {
  if (selector && /^[a-z]/i.test(selector)) {
    const at = (edge: string): number =>
      lines.findIndex((line) => SECTION.exec(line)?.slice(1).join() === `${edge},${selector}`);
    if (at("start") < 0) return undefined;
    lines = lines.slice(at("start"), at("end") < 0 ? undefined : at("end"));
  } else if (selector) {
    const ranges = selector.split(",").map((range) => range.split(":").map(Number));
    lines = ranges.flatMap(([from, to]) => lines.slice(from > 0 ? from - 1 : from, to || undefined));
  }
  return lines.filter((line) => !SECTION.test(line));
}

class SnippetExpander {
  readonly #folders: string[];
  #count = 0;

  constructor(readonly draft: Draft, readonly project: Project) {
    const { root, docs, config } = project;
    const settings = extensionsOf(config)["pymdownx.snippets"];
    const configured = listOf(settings?.base_path).map((folder) => resolve(root, String(folder)));
    this.#folders = [...configured, root, docs ?? root, dirname(draft.file)];
  }

  #read(name: string, number: number, includeChain: readonly string[]): DraftLine[] {
    const { draft, project } = this;
    const leaveOut = (why: string): DraftLine[] => {
      draft.warnings.push({ line: number, message: `The snippet "${name}" is left out: ${why}` });
      return [];
    };
    const [, path, selector] = /^(.*?)(?::([\d:,-]*|[a-z][\w-]*))?$/i.exec(name)!;
    if (/^https?:/.test(name)) return leaveOut("lp fetches nothing from other hosts");
    const places = this.#folders.map((folder) => resolve(folder, path));
    const allowed = places.filter((file) => mayRead(project, file));
    const file = allowed.find((file) => statOf(file)?.isFile);
    draft.includes.push(...file ? [file] : allowed);
    if (!file) {
      return leaveOut(
        allowed.length < places.length
          ? "--no-exec and --sandbox do not read outside the project"
          : "no such file",
      );
    }
    const step = `${file}:${selector ?? ""}`;
    if (includeChain.includes(step)) {
      throw new InputError(`The snippet "${name}" includes itself`, number);
    }
    const lines = selectLines(textOf(Deno.readFileSync(file)).replace(/\n$/, "").split("\n"), selector);
    if (!lines) return leaveOut("no such section");
    this.#count += lines.length;
    if (this.#count > MAX_LINES) {
      throw new InputError(`Snippets pass the limit of ${MAX_LINES} lines`, number);
    }
    return this.expand(lines.map((text) => ({ text, number })), [...includeChain, step]);
  }

  expand(lines: readonly DraftLine[], includeChain: readonly string[]): DraftLine[] {
    let isList = false;
    return lines.flatMap(({ text, number }) => {
      const [whole, margin = /^[ \t>]*/.exec(text)![0], escaped, double, single] =
        SNIPPET_MARKER.exec(text) ?? [];
      if (escaped) return [{ text: text.replace(";", ""), number }];
      const name = double ?? single ?? (isList && !whole ? text.slice(margin.length).trim() : undefined);
      if (whole && !name) isList = !isList;
      if (!name || name.startsWith(";")) return whole || name ? [] : [{ text, number }];
      return this.#read(name, number, includeChain).map((line) => ({ ...line, text: margin + line.text }));
    });
  }
}

/** Includes snippets in a page's prose and in code that is only shown. The bodies of blocks are not changed. */
export function withSnippets(draft: Draft, project: Project): Draft {
  const lines = linesOf(draft);
  const snippets = new SnippetExpander(draft, project);
  const expanded = partsOf(lines)?.flatMap((part) => {
    const own = linesIn(part, lines);
    if (part.kind !== "prose" && part.kind !== "code") return own;
    const taken = snippets.expand(own, [`${draft.file}:`]);
    return part.kind === "code" && own.some(({ text }) => SNIPPET_MARKER.test(text))
      ? refenced(taken, part.fence)
      : taken;
  });
  return expanded ? withLines(draft, expanded) : draft;
}

/**
 * Adds the files of `auto_append` to the end of a page, without their blocks, which would run once for every page.
 *
 * @param onLeftOut Is called with a message for each file or block that is left out.
 * @throws {InputError} For a file that is left out under `check_paths`.
 */
export function withAppended(
  draft: Draft,
  project: Project,
  { auto_append, check_paths }: Params,
  onLeftOut: (message: string) => void,
): Draft {
  const lines = linesOf(draft);
  const number = lines.at(-1)?.number ?? 1;
  const appended = listOf(auto_append).flatMap((name) => {
    const own: Draft = { ...draft, warnings: [] };
    const taken = new SnippetExpander(own, project).expand([{ text: `--8<-- "${name}"`, number }], []);
    for (const { message } of own.warnings) {
      if (switchOf(check_paths)) throw new InputError(`auto_append: ${message}`, number);
      onLeftOut(`auto_append: ${message}`);
    }
    const parts = partsOf(taken);
    const kept = parts?.filter(({ kind }) => kind !== "block") ?? [];
    if (kept.length !== parts?.length) onLeftOut(`auto_append: The blocks in "${name}" are left out`);
    return kept.length ? [{ text: "", number }, ...kept.flatMap((part) => linesIn(part, taken))] : [];
  });
  return appended.length ? withLines(draft, [...lines, ...appended, { text: "", number }]) : draft;
}

/**
 * Resolves a block whose body is only a `--8<--` line. Returns the snippet's text and its place in its file.
 *
 * @throws {InputError} When the snippet cannot be read. Otherwise the block would pass without running anything.
 */
export function includedBody(block: Block, draft: Draft, project: Project): Pick<Block, "body" | "bodyFile"> {
  const own: Draft = { ...draft, includes: [], warnings: [] };
  const taken = new SnippetExpander(own, project).expand(
    [{ text: block.body.trim(), number: block.line }],
    [],
  );
  draft.includes.push(...own.includes);
  if (own.warnings.length) {
    throw new InputError(own.warnings[0].message.replace(" is left out", " cannot run"));
  }
  const body = withUnixLines(taken.map(({ text }) => text).join("\n")).replace(/\r$/, "");
  const [file] = own.includes;
  if (!file) return { body };
  const text = withUnixLines(textOf(Deno.readFileSync(file)));
  // Section markers inside the snippet are gone, so only its first line may be found.
  const start = Math.max(0, text.includes(body) ? text.indexOf(body) : text.indexOf(body.split("\n")[0]));
  const line = text.slice(0, start).split("\n").length;
  const isWhole = text.trimEnd() === body.trimEnd();
  return { body, bodyFile: { file, path: relative(project.root, file), line, isWhole } };
}
