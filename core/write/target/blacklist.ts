import { basename, relative } from "../../base/files/posix_path.ts";
import { readIfExists } from "../../base/files/fs.ts";
import type { Problem } from "../../base/problem.ts";
import { plainText } from "../../base/text/control_characters.ts";
import { textOf } from "../../base/text/decode.ts";
import { escapeHtml, escapeMarkdown, escapeRegExp } from "../../base/text/escape.ts";
import type { Config } from "../../model/config.ts";
import { CACHE_SUFFIX, DOCUTOOLS_SUFFIX } from "../../model/file_names.ts";
import type { Page } from "../../model/page.ts";
import type { Project } from "../../model/project.ts";
import { mapTexts, type MaskedResult } from "../../model/result.ts";
import { isDict } from "../../model/value.ts";
import type { OutputFiles } from "./write_output_folder.ts";

/** The settings that a site shows on its pages. */
const PUBLISHED_SETTINGS = [
  "site_name",
  "site_description",
  "site_url",
  "repo_url",
  "nav",
  "extra_css",
  "extra_javascript",
];

/** The lines of a file. One that is missing or is no text has none. */
function linesIn(file: string): string[] {
  const bytes = readIfExists(file);
  const isText = bytes && !textOf(bytes.subarray(0, 8192)).includes("\0");
  return isText ? textOf(bytes).split("\n") : [];
}

/** Words that must not appear in any file or message that lp writes. Letter case does not matter. */
export class Blacklist {
  private constructor(readonly pattern: RegExp, readonly variable: string, readonly project: Project) {}

  /** Returns undefined if the project has no blacklisted words. */
  static of(project: Project): Blacklist | undefined {
    const { config: { blacklist }, env } = project;
    if (blacklist === false) return undefined;
    const { envkey = "blacklisted_words", envsep = "::" } = isDict(blacklist) ? blacklist : {};
    const words = (env[String(envkey)] ?? "").split(String(envsep)).map((word) => word.trim()).filter(
      Boolean,
    );
    if (!words.length) return undefined;
    const spellings = words.flatMap((word) => [word, escapeHtml(word), escapeMarkdown(word)]);
    return new Blacklist(new RegExp(spellings.map(escapeRegExp).join("|"), "gi"), String(envkey), project);
  }

  readonly redact = (text: string): string => text.replace(this.pattern, "***");

  #holds(text: string): boolean {
    return text.search(this.pattern) >= 0;
  }

  #hit(what: string, page: string, line = 0): Problem {
    return { page, line, message: `${what} holds a word from $${this.variable}` };
  }

  #searchLines(page: string, lines: readonly string[], lineOf = (index: number) => index + 1): Problem[] {
    return lines.flatMap((text, i) => this.#holds(text) ? [this.#hit("This line", page, lineOf(i))] : []);
  }

  /** Gives an error message if a result contains a blacklisted word. */
  readonly rejectResult = (result: MaskedResult): string | undefined => {
    let isFound = false;
    mapTexts(result, (text) => {
      isFound ||= this.#holds(text) || this.#holds(plainText(text));
      return text;
    });
    return isFound ? `The block's result holds a word from $${this.variable}` : undefined;
  };

  /** Reports each blacklisted word in a page's text, its name and its cache files. */
  search({ file, path, docsPath, lines, lineOf }: Page): Problem[] {
    return [
      ...this.#holds(docsPath) ? [this.#hit("The name", path)] : [],
      ...this.#searchLines(path, lines, lineOf),
      ...[CACHE_SUFFIX, DOCUTOOLS_SUFFIX].flatMap((suffix) =>
        this.#searchLines(path + suffix, linesIn(file + suffix))
      ),
    ];
  }

  /** Reports each blacklisted word in the settings that a site shows. */
  searchSettings(config: Config): Problem[] {
    const page = basename(this.project.configFile ?? "");
    return PUBLISHED_SETTINGS.filter((key) => this.#holds(JSON.stringify(config[key] ?? "")))
      .map((key) => this.#hit(key, page));
  }

  /** Reports each blacklisted word in the names of the output files, and in the text files that are copied. */
  searchFiles(output: OutputFiles): Problem[] {
    return [...output].flatMap(([path, { source, content }]) => {
      // A file without a source is one of lp's own assets.
      if (!source) return [];
      const page = relative(this.project.root, source);
      if (this.#holds(path)) return [this.#hit(`The name "${path}"`, page)];
      return content ? [] : this.#searchLines(page, linesIn(source));
    });
  }
}
