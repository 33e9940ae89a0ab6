/**
 * This control character is inserted into output to keep MkDocs from expanding it. The macros plugin and the snippets
 * extension read a page's raw text, including fences and scripts, where an HTML entity would not be decoded.
 * Python-Markdown removes the character right after they have run.
 */
const BREAK = "\x02";

const TEMPLATE_TAG = /\{(?=[{%#]|!.{1,1000}?!(?:lines=[\d -]+)?\})/g;
const SNIPPET_LINE = /^([ \t>]*;*-+8)(?=<-)/gm;

/** Escapes each `{{`, `{%`, `{#` and `{!FILE!}`. */
export const escapeTemplateTags = (output: string): string => output.replace(TEMPLATE_TAG, `{${BREAK}`);

/** Escapes each `--8<--` line. This is safe on a whole page, because lp has already included the author's snippets. */
export const escapeSnippetLines = (page: string): string => page.replace(SNIPPET_LINE, `$1${BREAK}`);
