/** A flavor is the markdown dialect that results are written in, such as GitHub's or that of MkDocs Material. */
import type { Player } from "../../model/picture.ts";

/** A statement as the page shows it. */
export interface ShownStatement {
  /** Shown above the command. */
  comment?: string;
  prompt: string;
  /** The prompts of the command's second and later lines. Default: none. */
  laterPrompts?: string[];
  /** Undefined when only the output is shown. */
  cmd?: string;
  /** The output, as text with colour codes. */
  output: string;
}

/** How to show the statements of a block. */
export interface TerminalView {
  statements: ShownStatement[];
  /** The language of the commands. */
  lang: string;
  /** `terminal`: commands and coloured output. `console`: the same without colour. `commands`: no output. */
  show: "terminal" | "console" | "commands";
  /** The language of the output, where it is a file's content. */
  outputLang?: string;
  /**
   * Set by the parameter `fetch`. The view then goes into a file with this name, which the browser loads on first view.
   */
  fetch?: string;
  /** Whether these lines are written in the page, as opposed to being a block's result. */
  isTranscript?: boolean;
  /** Set for an animated replay. `statements` then holds its last frame. */
  player?: Player;
}

/** The markup that one flavor uses for the pieces of a result. Every method takes and returns markdown. */
export interface Flavor {
  /** Whether the target has tabs, colour, scripts and styles. */
  rich: boolean;
  view(view: TerminalView): string;
  tabs(tabs: [title: string, content: string][]): string;
  /** A small heading above a part. */
  label(text: string): string;
  anchor(id: string): string;
  /** A box with content of its own: a warning, or a tip that opens on a click. */
  note(title: string, content: string, kind: "warning" | "closed"): string;
}
