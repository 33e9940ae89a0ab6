/** The usual program of each language. */
import type { Params } from "../../core/contract/mod.ts";

export interface Interpreter {
  /** Shell code. `{}` is the file, and `{out}` a free path for what a compiler makes of it. */
  command: string;
  /** The extension of the file that holds the code, without a dot. */
  extension: string;
  /**
   * What to install to get the program. It is set only for the built-in commands, which are also known to ignore empty
   * lines above the code.
   */
  install?: string;
  /**
   * A line of code to put first in the file. It is used only if the body starts below line 1, so that line numbers stay
   * right.
   */
  prologue?: string;
}

const compiled = (compiler: string): string =>
  `${compiler} -I. -c -o {out}.o {} && ${compiler} -o {out} {out}.o -lm && {out}`;

/** For each language: its names, of which the first is the file extension; its command; and what to install. */
const TABLE: readonly [names: string, command: string, install: string][] = [
  ["sh", "sh {}", "a POSIX shell"],
  ["bash", "bash {}", "bash"],
  ["zsh", "zsh {}", "zsh"],
  ["fish", "fish {}", "fish"],
  ["pl perl", "perl {}", "Perl"],
  ["rb ruby", "ruby {}", "Ruby"],
  ["js node javascript mjs cjs", "node {}", "Node.js"],
  ["py python python3", "python3 -u -B {}", "Python"],
  ["php", "php {}", "PHP"],
  ["lua", "lua {}", "Lua"],
  ["awk", "awk -f {}", "awk"],
  ["r", "Rscript {}", "R"],
  ["sql sqlite sqlite3", "sqlite3 -batch -bail -init /dev/null <{}", "SQLite"],
  ["c", compiled("cc"), "a C compiler"],
  ["cpp c++ cc cxx", compiled("c++"), "a C++ compiler"],
  // `go run` would turn every exit code into 1.
  ["go golang", "go build -o {out} {} && {out}", "Go"],
  ["rs rust", "rustc --edition 2021 --crate-name main -o {out} {} && {out}", "Rust"],
];

/** The languages of the table, each by its usual name. */
export const LANGUAGES: readonly string[] = TABLE.map(([names]) => names.split(" ")).map(([first, second]) =>
  /^(pl|rb|js|py|rs)$/.test(first) ? second : first
);

/**
 * Looks up a language's interpreter. Returns undefined if neither the config nor the built-in table has one.
 *
 * @param own The block's `with` parameter, which overrides both.
 */
export function interpreterOf(lang: string, config: Params, own?: string): Interpreter | undefined {
  const wanted = lang.toLowerCase();
  const [names = wanted, usual, install] = TABLE.find(([names]) => names.split(" ").includes(wanted)) ?? [];
  const aliases = names.split(" ");
  const extension = /^[mc]js$/.test(wanted) ? wanted : aliases[0].replace(/\W/g, "") || "txt";
  const configured = new Map(
    Object.entries(config.interpreters ?? {}).map(([name, command]) => [name.toLowerCase(), String(command)]),
  );
  const command = own || [wanted, ...aliases].map((name) => configured.get(name)).find(Boolean);
  if (command) return { command, extension };
  return usual ? { command: usual, extension, install } : undefined;
}
