import { relative, resolve } from "../../base/files/posix_path.ts";
import { statOf } from "../../base/files/fs.ts";
import { CODE_SPAN } from "../../base/text/code_spans.ts";
import { textOf } from "../../base/text/decode.ts";
import { escapeRegExp, longerRun } from "../../base/text/escape.ts";
import type { OutputFormat } from "../../model/options.ts";
import { mayRead, type Project } from "../../model/project.ts";
import { type Repository, repositoryOf, sourceUrl } from "../project/repository_web_url.ts";

interface Reference {
  fn: string;
  m?: string;
  t?: string;
}

const ICON =
  '<svg class="lp-icon" width="16" height="16" viewBox="0 0 20 20" role="img" aria-label="source">' +
  '<path fill="none" stroke="currentColor" stroke-width="2" d="M5 2v16M15 4v4c0 4-10 1-10 6"/></svg>';

/** Parses `a.ts`, `a.ts=needle` or `fn=a.ts,m=needle,t=Title`. Returns undefined for anything else. */
function parseReference(argument: string): Reference | undefined {
  if (!/^(fn|m|t)=/.test(argument)) {
    const [fn, ...needle] = argument.split("=");
    return { fn, m: needle.join("=") || undefined };
  }
  const pairs = argument.split(/,(?=\w+=)/).map((pair) => /^(fn|m|t)=(.*)$/.exec(pair)?.slice(1));
  const reference = pairs.includes(undefined) ? {} : Object.fromEntries(pairs as string[][]);
  return reference.fn && !reference.fn.includes(",") ? reference : undefined;
}

function inlineCode(text: string): string {
  const ticks = longerRun(text, "`", 1);
  return ticks.length > 1 ? `${ticks} ${text} ${ticks}` : `\`${text}\``;
}

/** Turns `:srcref:…` into links to the project's repository. */
export class SourceLinks {
  readonly #pattern: RegExp;
  readonly #repository?: Repository;

  constructor(readonly project: Project, separator: string, readonly format: OutputFormat) {
    const key = [":srcref:", `${separator}srcref${separator}`].map(escapeRegExp).join("|");
    const punctuation = String.raw`\*{0,3}[,)\]}]?[.;:!?]?\*{0,3}`;
    const reference = String.raw`(?:${key})(\S+?)(${punctuation})(?=[\s|]|$|${key})`;
    // Code spans come first, so that a page can show the syntax.
    this.#pattern = new RegExp(`${CODE_SPAN.source}|${reference}`, "g");
    this.#repository = repositoryOf(project.config, project.repo);
  }

  /** Finds the file, and the line of `m` if that is given. `missing` says what was not found. */
  #locate(
    { fn, m }: Reference,
    addDependency: (file: string) => void,
  ): { file: string; line?: number; missing?: string } {
    const { root, repo } = this.project;
    const file = [root, repo].map((folder) => resolve(folder, fn)).find(statOf) ?? resolve(root, fn);
    if (!mayRead(this.project, file)) {
      return { file, missing: "--no-exec and --sandbox do not read outside the project" };
    }
    addDependency(file);
    if (!statOf(file)) return { file, missing: "no such file" };
    if (!m) return { file };
    const text = statOf(file)!.isFile ? textOf(Deno.readFileSync(file)) : "";
    const at = text.indexOf(m);
    return at < 0
      ? { file, missing: `it does not hold "${m}"` }
      : { file, line: text.slice(0, at).split("\n").length };
  }

  /** Replaces every reference on a line. */
  resolve(text: string, warn: (message: string) => void, addDependency: (file: string) => void): string {
    return text.replace(this.#pattern, (whole, _code, argument: string | undefined, end: string) => {
      if (argument === undefined) return whole;
      const reference = parseReference(argument);
      if (!reference) {
        warn(`Cannot read the srcref "${argument}": expected fn=FILE, and optionally ,m=MATCH and ,t=TITLE`);
        return whole;
      }
      const { file, line, missing } = this.#locate(reference, addDependency);
      const { fn, m, t = inlineCode(fn) } = reference;
      const title = t === "m" && m ? inlineCode(m) : t;
      if (missing) warn(`Broken srcref to "${relative(this.project.root, file)}": ${missing}`);
      if (!this.#repository) {
        warn(`The srcref to "${fn}" is no link, since the repository is unknown. Set repo_url in the config`);
        return title + end;
      }
      // GitHub shows no inline SVG.
      const icon = this.format === "gfm" ? (title ? "" : "↗") : ICON;
      return `[${title}${icon}](${sourceUrl(this.#repository, file, line)})${end}`;
    });
  }
}
