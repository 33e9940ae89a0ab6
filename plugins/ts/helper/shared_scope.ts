/**
 * Shares top-level names between the blocks of a session. Each block is a real module, so it may declare any name
 * again. Its names are exposed as global getters and setters, through which later blocks read and assign the same
 * variables.
 */
import { fileURLToPath } from "node:url";
import { dirname } from "node:path";
import { BARE_IMPORTS, declaredBy, isBare, isRelative, type TsImport, type TsProgram } from "../program.ts";

interface Accessor {
  get(): unknown;
  set?(value: unknown): void;
}

const { defineProperty } = Object;

/** Code that shares a variable with later blocks. */
function codeToShareName(name: string): string {
  return `__lp.share("${name}", { get: () => ${name}, set: (__lp_value) => ${name} = __lp_value });`;
}

/**
 * Code that shares imported names. It imports the whole module, because mentioning an import that is only a type would
 * keep that import from being erased.
 */
function codeToShareImport({ from, names }: TsImport, index: number): string[] {
  const module = `__lp_${index}`;
  const offers = names.map(({ local, exported }) => {
    const value = exported ? `${module}[${JSON.stringify(exported)}]` : module;
    return `__lp.share("${local}", { get: () => ${value} });`;
  });
  return [`import * as ${module} from ${from.replaceAll("\n", " ")};`, ...offers];
}

export class SharedScope {
  readonly #shared = new Map<string, Accessor>();
  /**
   * The built-in globals. A block's own `fetch` or `process` must not replace the one that libraries use, so later
   * blocks get a copy of its value instead.
   */
  readonly #builtIn = new Set(Object.getOwnPropertyNames(globalThis));

  /** @param resolve Resolves a specifier as a module in the project root would. */
  constructor(readonly resolve: (specifier: string) => string) {
    const locate = (specifier: unknown, base: string): string => this.#locate(String(specifier), base);
    const share = (name: string, accessor: Accessor): void => {
      this.#shared.set(name, accessor);
      if (!this.#builtIn.has(name)) defineProperty(globalThis, name, { ...accessor, configurable: true });
    };
    const enter = (meta: ImportMeta, url: string): void => {
      const filename = fileURLToPath(url);
      const own = (specifier: string): string => resolve(locate(specifier, url));
      Object.assign(meta, { url, filename, dirname: dirname(filename), main: true, resolve: own });
    };
    defineProperty(globalThis, "__lp", {
      value: { share, enter, locate, read: (name: string) => this.#read(name) },
    });
  }

  /**
   * Resolves an import specifier. A block's module has no file, so Deno itself would find neither the files next to the
   * page nor its `node_modules`.
   */
  #locate(specifier: string, base: string): string {
    if (isRelative(specifier)) return new URL(specifier, base).href;
    try {
      return isBare(specifier) ? this.resolve(specifier) : specifier;
    } catch {
      // The import itself then says what is missing.
      return specifier;
    }
  }

  /** Reads a shared variable. It is undefined if its block ended before initialising it. */
  #read(name: string): unknown {
    try {
      return this.#shared.get(name)?.get();
    } catch {
      return undefined;
    }
  }

  /** Defines globals, except for names that a block has declared itself. */
  provide(values: Record<string, unknown>): void {
    for (const [name, value] of Object.entries(values)) {
      if (!this.#shared.has(name)) {
        defineProperty(globalThis, name, { value, configurable: true, writable: true });
      }
    }
  }

  /** A shared variable as JSON data. */
  plainValueOf(name: string): unknown {
    const value = this.#read(name) ?? null;
    return JSON.parse(
      JSON.stringify(value, (_, item) => typeof item === "bigint" ? String(item) : item) ?? "null",
    );
  }

  /** The block's module, with the code at the line that it has on the page. */
  moduleOf(program: TsProgram, line: number, shares: boolean): string {
    const { code, url, names, imports } = program;
    const own = new Set(declaredBy(program));
    const inherited = [...this.#shared.keys()].filter((name) => this.#builtIn.has(name) && !own.has(name));
    const offers = shares
      ? [...[...names, ...inherited].map(codeToShareName), ...imports.flatMap(codeToShareImport)]
      : [];
    const prelude = [
      `export {}; __lp.enter(import.meta, ${JSON.stringify(url)});`,
      ...inherited.map((name) => `let ${name} = __lp.read("${name}");`),
      ...offers,
    ];
    return (prelude.join(" ") + "\n".repeat(Math.max(0, line - 1)) + code.replace(/^#!/, "//"))
      .replace(BARE_IMPORTS, (_, bare) => JSON.stringify(this.#locate(decodeURIComponent(bare), url)));
  }
}
