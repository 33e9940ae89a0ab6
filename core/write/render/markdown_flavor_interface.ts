import type { Player } from "../../model/picture.ts";

/** A statement as the page shows it. */
export interface ShownStatement {
  /** Shown above the command. */
  comment?: string;
  prompt: string;
  /** What stands before each further line of the command. Default: nothing. */
  laterPrompts?: string[];
  /** Undefined when only the output is shown. */
  cmd?: string;
  /** Styled text. */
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
  /** The name under which the view is to be loaded only when it is first shown. */
  fetch?: string;
  /** Whether the page itself has these lines. */
  isTranscript?: boolean;
  /** Set for a replay. The statements are its last frame then. */
  player?: Player;
}

/** How one kind of output spells the parts of a result. Everything takes and gives markdown. */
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
