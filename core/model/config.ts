import { suggestion } from "../base/text/did_you_mean.ts";
import { isDict, listOf, type Params, type Value } from "./value.ts";

/** The content of `lp.yml`. For a `mkdocs.yml`, the keys under lp's entry in `plugins` are moved to the top level. */
export type Config = Params & {
  site_name?: string;
  site_description?: string;
  site_url?: string;
  repo_url?: string;
  docs_dir?: string;
  site_dir?: string;
  nav?: Value[];
  exclude_docs?: string;
  draft_docs?: string;
  extra_css?: Value[];
  extra_javascript?: Value[];
  use_directory_urls?: boolean;
  theme?: Value;
  markdown_extensions?: Value;
  defaults?: Params;
  include?: Value[];
  jobs?: number;
  modes?: Params;
  interpreters?: Record<string, string>;
  replace?: Params | boolean;
  replacement_file?: string;
  separator?: string;
  compat?: "docutools";
  "find-pages"?: Value[];
  blacklist?: Params | boolean;
};

/** How to check and convert the value of a config key. */
interface ConfigKind {
  /** Describes a valid value, for messages. */
  wants: string;
  /** The value in the type that {@link Config} has, or undefined when it is wrong. */
  cast(value: Value): Value | undefined;
}

const text: ConfigKind = {
  wants: "a text",
  cast: (value) => typeof value === "object" ? undefined : String(value),
};
const list: ConfigKind = { wants: "a list", cast: (value) => Array.isArray(value) ? value : undefined };
const patterns: ConfigKind = {
  wants: "patterns as in a .gitignore, one on each line",
  cast: (value) => Array.isArray(value) ? value.join("\n") : text.cast(value),
};
const dict: ConfigKind = { wants: "a mapping", cast: (value) => isDict(value) ? value : undefined };
/** MkDocs reads YAML 1.1, which has more words for true and false. */
export const flag: ConfigKind = {
  wants: "true or false",
  cast: (value) =>
    /^(true|yes|on)$/i.test(String(value)) || (/^(false|no|off)$/i.test(String(value)) ? false : undefined),
};
const dictOrFlag: ConfigKind = {
  wants: "a mapping, true or false",
  cast: (value) => dict.cast(value) ?? flag.cast(value),
};
const count: ConfigKind = {
  wants: "a whole number above 0",
  cast: (value) => /^0*[1-9]\d*$/.test(String(value)) ? Number(value) : undefined,
};

const commands: ConfigKind = {
  wants: 'a command for each language, such as { tcl: "tclsh {}" }',
  cast: (value) =>
    isDict(value) && Object.values(value).every((each) => typeof each === "string" && each.trim())
      ? value
      : undefined,
};

const isGlob = (value: Value | undefined): boolean => typeof value === "string" && /[^!\s]/.test(value);

const includes: ConfigKind = {
  wants: 'a list of globs, or of mappings with files and parameters, such as { files: "src/**", timeout: 9 }',
  cast(value) {
    const entries = Array.isArray(value) ? value : [value];
    const globsOf = (entry: Value): Value[] => isDict(entry) ? [entry.files].flat() : [entry];
    return entries.flatMap(globsOf).every(isGlob) ? entries : undefined;
  },
};

/** The kind of a key that lp reads only in part. Checking its value is left to MkDocs. */
const anything: ConfigKind = { wants: "any value", cast: (value) => value };

const SHARED_KEYS: Record<string, ConfigKind> = {
  site_name: text,
  site_description: text,
  site_url: text,
  repo_url: text,
  docs_dir: text,
  site_dir: text,
  nav: list,
  exclude_docs: patterns,
  draft_docs: patterns,
  extra: dict,
  extra_css: list,
  extra_javascript: list,
  use_directory_urls: flag,
  theme: anything,
  markdown_extensions: anything,
  plugins: anything,
  hooks: anything,
};

/** The keys that MkDocs does not have. In `mkdocs.yml` they sit under the entry of lp's plugin. */
export const OWN_KEYS: Record<string, ConfigKind> = {
  defaults: dict,
  include: includes,
  jobs: count,
  modes: dict,
  interpreters: commands,
  replace: dictOrFlag,
  replacement_file: text,
  separator: text,
  seperator: text,
  compat: { wants: '"docutools"', cast: (value) => value === "docutools" ? value : undefined },
  "find-pages": { ...list, cast: (value) => value === true ? ["."] : list.cast(value) },
  blacklist: dictOrFlag,
};

/** Every key that lp reads. */
export const CONFIG_KEYS: Readonly<Record<string, ConfigKind>> = { ...SHARED_KEYS, ...OWN_KEYS };

/** What a plugin's `allow` can grant. */
export const PERMISSIONS = ["read", "write", "net", "env", "run", "ffi", "sys"];

/** Says what is wrong with an entry of the config's `modes`, if anything is. */
export function modeEntryError(entry: Value): string | undefined {
  if (typeof entry === "string") return undefined;
  if (!isDict(entry)) return "expected a path, a URL, or a mapping with from and allow";
  const stray = Object.keys(entry).find((key) => key !== "from" && key !== "allow");
  if (stray) return `unknown key "${stray}".${suggestion(stray, ["from", "allow"])}`;
  if (entry.allow === undefined || entry.allow === null) return undefined;
  if (!isDict(entry.allow)) return "expected allow to be a mapping, such as { read: [data] }";
  for (const [kind, grant] of Object.entries(entry.allow)) {
    if (!PERMISSIONS.includes(kind)) {
      return `unknown permission "${kind}". There are ${PERMISSIONS.join(", ")}`;
    }
    if (typeof grant !== "boolean" && !listOf(grant).every((item) => typeof item === "string" && item)) {
      return `expected ${kind} to be a list of texts, or true`;
    }
  }
}
