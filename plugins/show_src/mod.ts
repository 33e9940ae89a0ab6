/** Quotes the lines of a source file between two `:docs:NAME` markers. */
import { type Context, repositoryOf, type Result, sourceUrl } from "../../core/contract/mod.ts";
import { languageOf } from "../_files/language.ts";
import { relativeInside } from "../_files/paths.ts";
import { textParam } from "../_params/text.ts";
import { findExcerpt } from "./excerpt.ts";
import { asGfm, asTabs, type QuotedSource } from "./markup.ts";

export const req_kw = ["delim", "dir"];

function foldTitleOf({ hide }: Context): string | undefined {
  if (hide === true) return "Implementation";
  return hide ? String(hide) : undefined;
}

export async function run(_: string, kw: Context): Promise<Result> {
  const { project, config } = kw.lp;
  const { file, line, code } = await findExcerpt(textParam(kw, "delim"), textParam(kw, "dir"), project);
  await kw.lp.dependOn(file);
  const repository = relativeInside(project.repo, file) ? repositoryOf(config, project.repo) : undefined;
  const quote: QuotedSource = {
    code,
    lang: `$lang:${languageOf(file)}`,
    url: repository && sourceUrl(repository, file, line),
    foldedAs: foldTitleOf(kw),
  };
  return { res: code, formatted: asTabs(quote), gfm: asGfm(quote) };
}
