/** Tells which file a code block names, and whether the code block is only a fragment of that file. */
import { basename } from "../../base/files/posix_path.ts";
import { languageOf } from "../header/language.ts";

/** The file that a code block shows. */
export interface FenceFile {
  /** The path as the page has it. */
  name: string;
  /** The lines of the file. The code block's first line is left out if it only names the file. */
  lines: readonly string[];
}

/**
 * Each entry lists languages and file extensions that belong together. A language also matches the extension that
 * equals its name.
 */
const FAMILIES: string[][] = [
  "sh bash shell zsh ksh shellscript bats env envrc",
  "js javascript mjs cjs jsx node",
  "ts typescript mts cts tsx",
  "json jsonc json5 jsonl ndjson webmanifest geojson ipynb",
  "py python python3 py3 pyi pyw",
  "yaml yml",
  "ini cfg conf cnf config properties env dotenv service socket timer desktop",
  "nginx conf",
  "apache apacheconf conf",
  "md markdown",
  "rst restructuredtext",
  "html htm xhtml jinja jinja2 j2 django njk liquid ejs erb hbs handlebars vue svelte",
  "xml svg xsd xsl xslt plist csproj",
  "css scss postcss pcss",
  "rb ruby rake gemspec ru",
  "rs rust",
  "go golang mod",
  "c h",
  "cpp c++ cc cxx h hpp hh",
  "cs csharp c#",
  "kt kotlin kts",
  "groovy gradle",
  "pl perl pm",
  "ex elixir exs",
  "erl erlang",
  "hs haskell",
  "ml ocaml",
  "clj clojure edn",
  "jl julia",
  "ps1 powershell pwsh",
  "bat batch cmd",
  "sql postgresql postgres pgsql mysql sqlite",
  "graphql gql",
  "proto protobuf",
  "tf hcl terraform tfvars",
  "make makefile mk",
  "docker dockerfile",
  "tex latex",
  "gherkin feature",
].map((family) => family.split(" "));

const KNOWN_NAME =
  /^(?:(?:GNUm|[Mm])akefile|[Jj]ustfile|(?:Docker|Container|Caddy|Proc|Gem|Rake|Pip|Brew|Vagrant|Jenkins|Tilt|Earth)file(?:\.[\w-]+)?|CMakeLists\.txt|CODEOWNERS|LICENSE)$/;
/** Names of products that look like the names of files. */
const PRODUCT = /^(?:Node|Next|Nuxt|Nest|Vue|React|Angular|Ember|Express|Solid|Alpine|Three|Chart|D3)\.js$/;
const PATH = /^[\p{L}\p{N}_.~/@+()[\]$-]+$/u;
const PLAIN_TEXT = /^(|text|txt|plain(text)?)$/;
const DIFF = /^(diff|patch)([-_]\w+)?$/;

const ATTRIBUTE = /(?<![\w-])(title|filename|file)=(?:"([^"]*)"|'([^']*)'|([^\s,}]+))/g;
const IN_BRACKETS = /(?:^[\w+#.-]*|[\s}])\[(\S+)\](?=[\s{]|$)/;
/** A line that is only a comment. Group 1 is its text. */
const COMMENT = /^(?:\/\/+|#+(?!!)|--|;+|%|\{?\/\*+|<!--|\{#)(.*?)(?:\*\/\}?|-->|#\})?$/;
const LABEL = /^(?:contents? of:? |file(?: ?name)?: ?)/i;
/** Matches a line that works only as the first line of a file, such as a shebang. */
const MUST_BE_FIRST = /^(?:#!|<\?|---$)/;

export const isDiffLanguage = (lang: string): boolean => DIFF.test(lang.toLowerCase());

const commentIn = (line: string): string | undefined => COMMENT.exec(line.trim())?.[1].trim();

/** Whether a text, such as a title, is the path of a file in this language. */
function isFileName(text: string, lang: string): boolean {
  if (!PATH.test(text) || text.endsWith("/") || PRODUCT.test(text)) return false;
  const name = basename(text);
  if (KNOWN_NAME.test(name) || /^\.\p{L}/u.test(name)) return true;
  const ending = /[^.]\.([a-z][a-z\d+]*)$/.exec(name.toLowerCase())?.[1];
  if (ending === undefined) return false;
  return ending === lang || PLAIN_TEXT.test(lang) || DIFF.test(lang) ||
    FAMILIES.some((family) => family.includes(lang) && family.includes(ending));
}

/** The title that a site generator would show above a code block with this info string. */
export function titleIn(info: string): string | undefined {
  const found = info.matchAll(ATTRIBUTE).find(([, key]) => key !== "file");
  return found?.slice(2).join("") ?? IN_BRACKETS.exec(info)?.[1];
}

function nameInInfo(info: string, lang: string, hasLines: boolean): string | undefined {
  const attributes = Array.from(info.matchAll(ATTRIBUTE), ([, key, ...value]) => [key, value.join("")]);
  // On an empty code block, `file=` asks the site generator to include that file.
  const given = attributes.find(([key]) => key === "file" && hasLines)?.[1];
  const titles = attributes.filter(([key]) => key !== "file").map(([, value]) => value);
  return given || [...titles, IN_BRACKETS.exec(info)?.[1] ?? ""].find((text) => isFileName(text, lang));
}

/**
 * The file that a code block names in its info string, or by a comment on its first line.
 *
 * @param given The value of lp's parameter `file`. It overrides any name in the code block.
 */
export function fileNamedBy(info: string, lines: readonly string[], given?: string): FenceFile | undefined {
  const lang = languageOf(info).toLowerCase();
  const comment = commentIn(lines[0] ?? "") ?? "";
  const inComment = comment.replace(LABEL, "").trim();
  const name = given ?? nameInInfo(info, lang, lines.length > 0) ??
    (isFileName(inComment, lang) ? inComment : undefined);
  if (name === undefined) return undefined;
  // A comment that has only the file's name stays in the file, since a reader would copy it too. It is dropped if the
  // language has no comments, or if the next line must come first. A comment with a label, such as "File:", is always
  // dropped.
  const hasNoComments = lang === "json" || PLAIN_TEXT.test(lang) || DIFF.test(lang);
  const dropsFirst = inComment === name &&
    (comment !== name || hasNoComments || MUST_BE_FIRST.test(lines[1] ?? ""));
  return { name, lines: dropsFirst ? lines.slice(1) : lines };
}

/** The index of the first line that stands for code which the page leaves out, such as `// ...`, or -1. */
export function omissionIn(lines: readonly string[], lang: string): number {
  // Three dots are valid in Python, in YAML and in prose.
  const allowsDots = /^(py(thon)?3?|ya?ml|md.?|markdown|rst)$/i.test(lang) || PLAIN_TEXT.test(lang);
  return lines.findIndex((line) => {
    const comment = commentIn(line);
    if (comment === undefined) return !allowsDots && /^\s*(\.\.\.|…),?\s*$/.test(line);
    return /^[[(]?(\.\.\.|…)[\])]?($|\s*(the )?(rest|other|existing|more|previous|same|remaining)\b|.*(\.\.\.|…)$)/i
      .test(comment) || /^(-+snip-+|(the )?(rest of|existing|other|previous) .*(\.\.\.|…))$/i.test(comment);
  });
}
