/** Finds the settings of a `mkdocs.yml` that lp's own site does not support. */
import { basename, join } from "../../base/files/posix_path.ts";
import { statOf } from "../../base/files/fs.ts";
import type { Problem } from "../../base/problem.ts";
import type { Project } from "../../model/project.ts";
import { isDict, listOf } from "../../model/value.ts";
import { extensionsOf, PLUGIN_NAMES, pluginsOf } from "../../model/read_mkdocs_plugin_options.ts";

const PLUGINS = [
  ...PLUGIN_NAMES,
  "lcd-lp",
  "lcd-blacklist",
  "lcd-page-tree",
  "macros",
  "search",
  "material/search",
];

const EXTENSIONS = [
  ..."abbr admonition attr_list codehilite def_list extra fenced_code footnotes markdown_include".split(" "),
  ..."md_in_html mdx_truly_sane_lists meta sane_lists tables toc".split(" "),
  ...[
    ..."arithmatex betterem caret details emoji extra highlight inlinehilite keys magiclink mark".split(" "),
    ..."snippets superfences tabbed tasklist tilde".split(" "),
    ..."admonition caption details tab".split(" ").map((name) => `blocks.${name}`),
  ].map((name) => `pymdownx.${name}`),
];

const OWN_HOOK = /(^|\/)npm\/mkdocs\/hook\.py$/;
const DOCUTOOLS_HOOKS = "scripts/docs/hooks/on_config/";

/** One note that lists every unsupported setting, or undefined if there is none. */
export function noteOnUnapplied({ config, configFile, compat, root }: Project): Problem | undefined {
  const hooks = listOf(config.hooks).map(String).filter((hook) => !OWN_HOOK.test(hook));
  if (compat && statOf(join(root, DOCUTOOLS_HOOKS))) hooks.push(DOCUTOOLS_HOOKS);
  const kinds = Object.entries({
    plugin: Object.keys(pluginsOf(config)).filter((name) => !PLUGINS.includes(name)),
    hook: hooks,
    "markdown extension": Object.keys(extensionsOf(config)).filter((name) => !EXTENSIONS.includes(name)),
    "theme folder": isDict(config.theme) ? listOf(config.theme.custom_dir) : [],
  }).filter(([, names]) => names.length);
  if (!configFile || !kinds.length) return undefined;
  const named = kinds.map(([kind, names]) => `the ${kind}${names.length > 1 ? "s" : ""} ${names.join(", ")}`);
  return {
    page: basename(configFile),
    line: 0,
    message: `lp's own site does not apply ${named.join("; ")}. To keep that, build with MkDocs ` +
      `and lp's MkDocs adapter, the plugin "lp"`,
  };
}
