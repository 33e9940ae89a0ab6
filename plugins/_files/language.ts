import { basename, extname } from "node:path";

/** Maps extensions and file names to languages, where highlighters do not know the extension itself. */
const LANGUAGES = new Map(
  Object.entries({
    bash: "sh bashrc profile env",
    c: "h",
    cmake: "cmakelists.txt",
    cpp: "cc cxx hpp",
    dockerfile: "dockerfile containerfile",
    ini: "cfg conf service editorconfig",
    js: "mjs cjs",
    makefile: "makefile gnumakefile mk",
    markdown: "md",
    python: "py pyi",
    ruby: "rb gemfile rakefile",
    rust: "rs",
    text: "txt log",
    ts: "mts cts",
    yaml: "yml",
  }).flatMap(([lang, names]) => names.split(" ").map((name) => [name, lang])),
);

/** The language in which to highlight a file, going by its name. */
export function languageOf(file: string): string {
  const name = basename(file).toLowerCase().replace(/^\./, "");
  const extension = extname(name).slice(1);
  return LANGUAGES.get(name) ?? LANGUAGES.get(extension) ??
    (/^[a-z]\w*$/.test(extension) ? extension : "text");
}
