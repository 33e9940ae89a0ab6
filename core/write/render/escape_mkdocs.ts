/**
 * Keeps MkDocs from acting on output. The macros plugin and the snippets extension read a page's raw text, fences and
 * scripts included, where no entity would do. Python-Markdown drops this control character right after they have run.
 */
const BREAK = "\x02";

const TEMPLATE_TAG = /\{(?=[{%#]|!.{1,1000}?!(?:lines=[\d -]+)?\})/g;
const SCISSORS = /^([ \t>]*;*-+8)(?=<-)/gm;

/** Breaks up each `{{`, `{%`, `{#` and `{!FILE!}`. */
export const withoutTemplateTags = (output: string): string => output.replace(TEMPLATE_TAG, `{${BREAK}`);

/** Breaks up each `--8<--` line. It is meant for a whole page, since lp has put in the author's snippets. */
export const withoutScissors = (page: string): string => page.replace(SCISSORS, `$1${BREAK}`);
