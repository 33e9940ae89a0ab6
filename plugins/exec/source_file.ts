/**
 * Writes a block's code to a file. In the program's output, it replaces that file's name and line numbers with the
 * page's.
 */
import { basename, dirname, relative } from "node:path";
import { type Context, escapeRegExp, plainText, shellQuote } from "../../core/contract/mod.ts";
import { sessionFolder } from "../_program/stderr.ts";
import { bodyLocation } from "../_script/body_location.ts";
import type { Interpreter } from "./interpreters.ts";

/** What stands between a file's name and a line number, in the messages of one program or another. */
const BEFORE_LINE = String.raw`(?::(?:[a-z]+:)? ?|\(|["']?[,:]? \(?(?:on )?line )`;
const IS_MODULE = /^\s*(?:import\s*[\w{*"']|export\s)|^(?:\S.*[\s(=])?await\s/m;

export class SourceFile {
  readonly #file: string;
  readonly #folder: string;
  readonly #path: string;
  readonly #first: number;
  /** The number to add to a line of the file to get the line of the page. */
  readonly #shift: number = 0;

  /**
   * @param cwd The program's working directory. Some programs print file names relative to it.
   * @param name The name of the block's folder inside the session's folder.
   */
  constructor(
    readonly code: string,
    readonly interpreter: Interpreter,
    lp: Context["lp"],
    readonly cwd: string,
    name: string,
  ) {
    const scratch = sessionFolder(lp);
    const { path, line } = bodyLocation(lp.page);
    [this.#folder, this.#path, this.#first] = [scratch.folder(name), path, line];
    if (lp.page.bodyFile?.isWhole) {
      // A whole `src` file runs in place, so that it finds the files that it includes.
      this.#file = lp.page.bodyFile.file;
      return;
    }
    let { extension } = interpreter;
    // The extension states the module type, so that a package.json above the temporary folder cannot change it.
    if (extension === "js") extension = IS_MODULE.test(code) ? "mjs" : "cjs";
    let text = extension === "php" && !code.includes("<?") ? `<?php ${code}` : code;
    // Empty lines put the code at the same lines as in the page, so even a compiler's excerpts are right. PHP would
    // print those lines.
    if (interpreter.install && extension !== "php") {
      const { prologue } = interpreter;
      text = text.replace(
        /^(#!\s*\/.*)?/,
        (shebang) => (prologue && line > 1 ? prologue : shebang) + "\n".repeat(line - 1),
      );
    } else this.#shift = line - 1;
    this.#file = scratch.write(`${name}/main.${extension}`, `${text}\n`, 0o700);
  }

  /** The interpreter's command for this file. Without `{}`, the file is its last word. */
  get command(): string {
    const { command } = this.interpreter;
    return (command.includes("{}") ? command : `${command} {}`).replace(
      /(["']?)\{(out)?\}\1/g,
      (_, _quote, out) => shellQuote(out ? `${this.#folder}/main` : this.#file),
    );
  }

  /** Output with the page's name and lines in place of the file's. */
  readonly rewrite = (output: string): string => {
    const spellings = (path: string): string =>
      `(?:file://)?${escapeRegExp(path)}|(?<![\\w./])(?:\\./)?${escapeRegExp(relative(this.cwd, path))}`;
    const isTemporary = dirname(this.#file) === this.#folder;
    // Lua cuts the start off a long path.
    const cut = String.raw`\.{3}\S*/${basename(this.#folder)}/${escapeRegExp(basename(this.#file))}`;
    const file = isTemporary ? `${spellings(this.#file)}|${cut}` : `(?:file://)?${escapeRegExp(this.#file)}`;
    return output
      .replace(
        new RegExp(`(?:${file})(?:(${BEFORE_LINE})(\\d+))?`, "g"),
        (_, between, line) => this.#path + (line ? between + (Number(line) + this.#shift) : ""),
      )
      .replace(new RegExp(spellings(this.#folder), "g"), ".");
  };

  /**
   * Finds the line of the body that an error in the rewritten output points to, with that message. Errors take
   * precedence over warnings.
   */
  findErrorLine(output: string): { line: number; text: string } | undefined {
    const bare = this.#shift ? "" : String.raw`|(?:near|awk:) line `;
    const pattern = new RegExp(`(?:${escapeRegExp(this.#path)}${BEFORE_LINE}${bare})(\\d+)`);
    const last = this.#first + this.code.split("\n").length - 1;
    const mentions = plainText(output).split("\n").map((text) => ({
      text,
      line: Number(pattern.exec(text)?.[1]),
    }))
      .filter(({ line }) => line >= this.#first && line <= last);
    return mentions.find(({ text }) => !/\bwarning\b/i.test(text)) ?? mentions[0];
  }
}
