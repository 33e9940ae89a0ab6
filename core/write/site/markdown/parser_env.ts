import type { Token } from "markdown-it";
import type { ParserInput } from "./block_placeholders.ts";

/** The state that the parser's rules share while they parse one page. */
export interface ParserEnv extends Pick<ParserInput, "placeholders"> {
  warn(about: Token, message: string): void;
  hasMath: boolean;
}
