/** Splits HTML or SVG into tags and text with parse5, so that a plugin can change some pieces and keep the rest. */
import { type Token, Tokenizer, TokenizerMode } from "npm:parse5@8.1.1";

export interface HtmlToken {
  /** `code` is the content of a `script` or `style` element. A doctype counts as a comment. */
  kind: "start" | "end" | "comment" | "text" | "code";
  /** The token exactly as it is written. The sources of all tokens, joined, are the input. */
  source: string;
  /** The name of a tag, or of the element that holds the `code`, in lower case. Empty for other tokens. */
  name: string;
  /** The attributes of a start tag, with their names in lower case. */
  attributes: Record<string, string>;
}

const CODE_MODES = new Map([["script", TokenizerMode.SCRIPT_DATA], ["style", TokenizerMode.RAWTEXT]]);

/** No tree is built, so tags that are misplaced or unbalanced stay as they are. */
export function tokenizeHtml(html: string): HtmlToken[] {
  const tokens: HtmlToken[] = [];
  let offset = 0;
  let codeElement = "";
  const addTextUpTo = (end: number): void => {
    if (end <= offset) return;
    const kind = codeElement ? "code" : "text";
    tokens.push({ kind, source: html.slice(offset, end), name: codeElement, attributes: {} });
  };
  const add = (
    kind: HtmlToken["kind"],
    token: Partial<Token.TagToken> | Token.CommentToken | Token.DoctypeToken,
  ): void => {
    const { startOffset, endOffset } = token.location!;
    const { tagName: name = "", attrs = [] } = "tagName" in token ? token : {};
    addTextUpTo(startOffset);
    const attributes = Object.fromEntries(attrs.map(({ name, value }) => [name, value]));
    tokens.push({ kind, source: html.slice(startOffset, endOffset), name, attributes });
    [offset, codeElement] = [endOffset, ""];
  };
  const tokenizer: Tokenizer = new Tokenizer({ sourceCodeLocationInfo: true }, {
    onStartTag(token): void {
      add("start", token);
      // In SVG, `<style/>` is a whole element.
      const mode = token.selfClosing ? undefined : CODE_MODES.get(token.tagName);
      if (mode !== undefined) [tokenizer.state, codeElement] = [mode, token.tagName];
    },
    onEndTag: (token) => add("end", token),
    onComment: (token) => add("comment", token),
    onDoctype: (token) => add("comment", token),
    onEof: () => addTextUpTo(html.length),
    onCharacter(): void {},
    onNullCharacter(): void {},
    onWhitespaceCharacter(): void {},
  });
  tokenizer.write(html, true);
  return tokens;
}

/** Whether a token is a tag or the content of a `script` or `style` element. */
export const isScriptOrStyle = ({ name }: HtmlToken): boolean => CODE_MODES.has(name);

/** The tokens of an SVG file from its `svg` element on, without the XML declaration and the doctype. */
export function svgTokens(file: string): HtmlToken[] {
  const tokens = tokenizeHtml(file);
  return tokens.slice(Math.max(0, tokens.findIndex(({ name }) => name === "svg")));
}

export const joinTokens = (tokens: readonly HtmlToken[]): string =>
  tokens.map(({ source }) => source).join("");
