/** Puts a block's code into a file, and takes that file's name and lines back out of what its program says. */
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
  /** What to add to a line of the file for that of the page. */
  readonly #shift: number = 0;

  /**
   * @param cwd Where the program runs. Some name files from there.
   * @param name The block's folder, within the lasting one.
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
      // It runs where it is, among the files that it includes.
      this.#file = lp.page.bodyFile.file;
      return;
    }
    let { extension } = interpreter;
    // Spelled out, since a package.json above the temporary folder must not decide.
    if (extension === "js") extension = IS_MODULE.test(code) ? "mjs" : "cjs";
    let text = extension === "php" && !code.includes("<?") ? `<?php ${code}` : code;
    // With the code at its own lines, even a compiler's excerpts are right. PHP would print the empty ones.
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

  /** The line of the body that rewritten output blames, if any, and the words that do. An error goes before a warning. */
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
