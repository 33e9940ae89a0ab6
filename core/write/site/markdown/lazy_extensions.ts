import type { MarkdownIt } from "markdown-it";
import { InputError, messageOf } from "../../../base/problem.ts";
import { DISPLAY_MATH, INLINE_MATH } from "./math_patterns.ts";

type MarkdownItPlugin = (md: MarkdownIt, options?: unknown) => void;

/** A markdown-it plugin. It is loaded when a page first matches its `trigger`, and stays active for later pages. */
export interface Extension {
  trigger: RegExp;
  /** A package name, or a function that imports one of lp's own modules. The bundler needs to see such an import. */
  from: string | (() => Promise<Record<string, unknown>>);
  /** The name of the export that is the plugin. Default: the default export. */
  name?: string;
  options?: unknown;
}

export const EXTENSIONS: readonly Extension[] = [
  { trigger: /\{:? *(?:[.#]\w|[\w-]+=|data-|download)|\{: *\w/, from: () => import("./attribute_lists.ts") },
  {
    trigger:
      /\smarkdown(?:=|[^<>\n]{0,500}>)|(?: {4}|\t)<(?!p class="lp-)\/?[a-z]|<(?:img|br)\b|\/\/\/.*caption/i,
    from: () => import("./markdown_in_html.ts"),
  },
  { trigger: /\/\/\/ *\w/, from: () => import("./slash_blocks.ts") },
  {
    trigger: /^[ \t>*+\d.)-]*#+[^\s#]|\]\([^)\n]* |\w(?:==|:\w+:)\w|[:!?。，：！？）」]\*\*\S/m,
    from: () => import("./lenient_syntax.ts"),
  },
  { trigger: new RegExp(`${INLINE_MATH}|${DISPLAY_MATH.source}`, "m"), from: () => import("./math.ts") },
  { trigger: /\[!\w+\]/, from: () => import("./github_alerts.ts") },
  { trigger: /\[\^|\^\[/, from: () => import("./footnotes.ts") },
  { trigger: /\[[ xX]\][ \u00a0]/, from: () => import("./task_lists.ts") },
  { trigger: /^[ \t>]*[:~][ \t]/m, from: "npm:markdown-it-deflist@4.0.0" },
  { trigger: /\*\[[^\]\n]+\]:/, from: "npm:markdown-it-abbr@2.0.0" },
  { trigger: /(?<!=)==[^\s=!]|[^\s=]={3}/, from: "npm:markdown-it-mark@4.0.0" },
  { trigger: /\^[^\s^]+\^/, from: "npm:markdown-it-sup@2.0.0" },
  { trigger: /~[^\s~]+~/, from: "npm:markdown-it-sub@2.0.0" },
  { trigger: /:[a-z\d_+-]+:/, from: "npm:markdown-it-emoji@3.1.0", name: "full", options: { shortcuts: {} } },
];

/** @throws {InputError} When its package cannot be fetched. */
export async function useExtension(
  md: MarkdownIt,
  { from, name = "default", options }: Extension,
): Promise<void> {
  const module = await (typeof from === "string" ? import(from) : from()).catch((error) => {
    throw new InputError(`Cannot load a markdown extension: ${messageOf(error).split("\n")[0]}`);
  });
  md.use(module[name] as MarkdownItPlugin, options);
}
