import type { Token } from "markdown-it";
import type { Composition } from "./block_placeholders.ts";

/** What the parser's rules are given with each page. */
export interface PageEnv extends Pick<Composition, "slots"> {
  warn(about: Token, message: string): void;
  hasMath: boolean;
}
