import type { Token } from "markdown-it";
import type { ParserInput } from "./block_placeholders.ts";

/** What the parser's rules are given with each page. */
export interface ParserEnv extends Pick<ParserInput, "placeholders"> {
  warn(about: Token, message: string): void;
  hasMath: boolean;
}
