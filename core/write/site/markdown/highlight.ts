import { importLibrary } from "../../../base/install/load_npm_package_file.ts";
/** The part of highlight.js that lp uses. */
interface Hljs {
  newInstance(): Hljs;
  registerLanguage(name: string, definition: unknown): void;
  getLanguage(name: string): unknown;
  highlight(code: string, options: { language: string; ignoreIllegals: boolean }): { value: string };
}

/** highlight.js learns a language's other names only by loading it, so the common ones are listed here. */
const FILES: Record<string, string> = Object.fromEntries(
  Object.entries({
    bash: "sh zsh ksh shell dotenv env",
    shell: "console shell-session shellsession sh-session",
    javascript: "js jsx mjs cjs node",
    typescript: "ts tsx mts cts",
    python: "py python3 py3",
    "python-repl": "pycon",
    json: "jsonc json5",
    yaml: "yml",
    xml: "html xhtml svg vue",
    ini: "toml cfg conf",
    markdown: "md",
    dockerfile: "docker",
    makefile: "make mk",
    cpp: "c++ cc hpp",
    c: "h",
    csharp: "cs c#",
    go: "golang",
    rust: "rs",
    ruby: "rb",
    kotlin: "kt",
    perl: "pl",
    powershell: "ps1 pwsh",
    dos: "bat cmd",
    diff: "patch",
    django: "jinja jinja2",
    latex: "tex",
    pgsql: "postgres postgresql",
    protobuf: "proto",
  }).flatMap(([file, names]) => names.split(" ").map((name) => [name, file])),
);
const PLAIN = /^(|_|text|txt|plain|plaintext|none|mermaid|dot)$|[^\w+#-]/;
/** Longer code is not highlighted, because that is slow and of little use. */
const MAX_LENGTH = 50_000;
const MAX_RECENT = 200;

// The package's own ES modules wrap CommonJS, which loads slowly. These are the same code as real modules.
const load = (path: string): Promise<{ default: unknown }> =>
  importLibrary(`npm:@highlightjs/cdn-assets@11.12.0/es/${path}.min.js`);
const fileOf = (lang: string): string =>
  Object.hasOwn(FILES, lang.toLowerCase()) ? FILES[lang.toLowerCase()] : lang.toLowerCase();

/** Highlights code at build time, with each language loaded on demand. */
export class Highlighter {
  #hljs?: Hljs;
  readonly #tried = new Set<string>();
  /**
   * A cache of recent results. A command is shown in two tabs, and highlighting is the slowest step in rendering it.
   */
  readonly #recent = new Map<string, string>();

  /** Loads these languages. Code in a language that highlight.js lacks stays plain. */
  async load(langs: Iterable<string>): Promise<void> {
    for (const lang of new Set(langs)) {
      const file = fileOf(lang);
      if (PLAIN.test(file) || this.#tried.has(file)) continue;
      this.#tried.add(file);
      const [core, language] = await Promise.all([
        load("core"),
        load(`languages/${file}`).catch(() => undefined),
      ]);
      this.#hljs ??= (core.default as Hljs).newInstance();
      if (language) this.#hljs.registerLanguage(file, language.default);
      if (file === "shell") await this.load(["bash"]);
    }
  }

  /** Returns the highlighted HTML, or undefined if the language is not loaded or the code is too long. */
  readonly highlight = (code: string, lang: string): string | undefined => {
    const language = fileOf(lang);
    if (code.length > MAX_LENGTH || !this.#hljs?.getLanguage(language)) return undefined;
    const key = `${language} ${code}`;
    if (!this.#recent.has(key)) {
      if (this.#recent.size >= MAX_RECENT) this.#recent.clear();
      const { value } = this.#hljs.highlight(code, { language, ignoreIllegals: true });
      this.#recent.set(key, value.replaceAll("&#x27;", "'"));
    }
    return this.#recent.get(key);
  };
}
