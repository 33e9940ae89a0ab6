import { isDict, type Params, type Value } from "../scan/literal.ts";

/** The content of `lp.yml`, or of `mkdocs.yml` with lp's keys lifted out of its plugin's entry. */
export type Config = Params & {
  site_name?: string;
  site_description?: string;
  site_url?: string;
  repo_url?: string;
  docs_dir?: string;
  site_dir?: string;
  nav?: Value[];
  extra_css?: Value[];
  extra_javascript?: Value[];
  use_directory_urls?: boolean;
  defaults?: Params;
  jobs?: number;
  modes?: Params;
  replace?: Params | boolean;
  replacement_file?: string;
  separator?: string;
  compat?: "docutools";
  "find-pages"?: Value[];
  blacklist?: Params | boolean;
};

export const CONFIG_NAMES = ["lp.yml", "lp.yaml", "mkdocs.yml", "mkdocs.yaml"];

type Check = [wants: string, isRight: (value: Value) => boolean];

const text: Check = ["a text", (value) => typeof value === "string"];
const list: Check = ["a list", Array.isArray];
const dict: Check = ["a mapping", isDict];
const dictOrFlag: Check = [
  "a mapping, true or false",
  (value) => isDict(value) || typeof value === "boolean",
];

const SHARED_KEYS: Record<string, Check> = {
  site_name: text,
  site_description: text,
  site_url: text,
  repo_url: text,
  docs_dir: text,
  site_dir: text,
  nav: list,
  extra: dict,
  extra_css: list,
  extra_javascript: list,
  use_directory_urls: ["true or false", (value) => typeof value === "boolean"],
};

/** The keys that MkDocs does not have. In `mkdocs.yml` they sit under the entry of lp's plugin. */
export const OWN_KEYS: Record<string, Check> = {
  defaults: dict,
  jobs: ["a whole number above 0", (value) => Number.isInteger(value) && Number(value) > 0],
  modes: dict,
  replace: dictOrFlag,
  replacement_file: text,
  separator: text,
  seperator: text,
  compat: ['"docutools"', (value) => value === "docutools"],
  "find-pages": list,
  blacklist: dictOrFlag,
};

/** Every key that lp reads. */
export const CONFIG_KEYS: Readonly<Record<string, Check>> = { ...SHARED_KEYS, ...OWN_KEYS };
