/** The requests that a script's `show` sends to lp, and their rendered form. */
import type { Params, Result, Value } from "../../core/contract/mod.ts";
import type { CallFlow } from "./sequence_diagram.ts";

/** The markdown of one `show`, and what it adds to the page. */
export interface RenderedShow
  extends Pick<Result, "gfm" | "nocache" | "header" | "footer" | "md" | "page_assets"> {
  markdown: string;
  /** What `asserts`, a pipe and an explicit `fmt` get. Default: the markdown. */
  text?: string;
}

export interface ShownImage {
  type: "svg" | "png" | "jpg" | "gif";
  content: string | Uint8Array;
  alt: string;
  /** A path under which the image is also saved in the docs folder. */
  fn?: string;
}

/** What a helper process asks lp to show. */
export type ShowRequest =
  | { kind: "markdown" } & RenderedShow
  | { kind: "mode"; mode: string; body: Value; options: Params }
  | { kind: "html"; html: string; text?: string }
  | { kind: "svg"; svg: string; alt: string }
  | { kind: "image" } & ShownImage
  | { kind: "call_flow" } & CallFlow;

/** The built-in modes that `show("NAME")` stands for. */
export const NAMED_RENDERERS = [
  "comments",
  "convert",
  "coverage",
  "git_changelog",
  "lprunner",
  "project_dependencies",
  "screenshot",
];
