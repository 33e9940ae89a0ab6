import type { MarkdownIt } from "markdown-it";
import { InputError, messageOf } from "../../../base/problem.ts";
import { DISPLAY_MATH, INLINE_MATH } from "./math_syntax.ts";

type MarkdownItPlugin = (md: MarkdownIt, options?: unknown) => void;

/** A markdown-it plugin, loaded when a page first holds text that it could act on. It then stays for later pages. */
export interface Extension {
  trigger: RegExp;
  /** A package, or the loader of one of lp's own modules, which a bundler has to see. */
  from: string | (() => Promise<Record<string, unknown>>);
  /** Its export. Default: the default one. */
  name?: string;
  options?: unknown;
}

export const EXTENSIONS: readonly Extension[] = [
  { trigger: /\{:? *(?:[.#]\w|[\w-]+=|data-|download)|\{: *\w/, from: () => import("./attribute_lists.ts") },
  {
    trigger:
      /\smarkdown(?:=|[^<>\n]{0,500}>)|(?: {4}|\t)<(?!p class="lp-)\/?[a-z]|<(?:img|br)\b|\/\/\/.*caption/i,
    from: () => import("./html_elements.ts"),
  },
  { trigger: /\/\/\/ *\w/, from: () => import("./slash_blocks.ts") },
  {
    trigger: /^[ \t>*+\d.)-]*#+[^\s#]|\]\([^)\n]* |\w(?:==|:\w+:)\w|[:!?。，：！？）」]\*\*\S/m,
    from: () => import("./lenient_syntax.ts"),
  },
  { trigger: new RegExp(`${INLINE_MATH}|${DISPLAY_MATH.source}`, "m"), from: () => import("./math.ts") },
  { trigger: /\[!\w+\]/, from: () => import("./github_alerts.ts") },
  { trigger: /\[\^|\^\[/, from: () => import("./footnotes.ts") },
  { trigger: /\[[ xX]\][ \u00a0]/, from: "npm:@mdit/plugin-tasklist@1.3.1", name: "tasklist" },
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
