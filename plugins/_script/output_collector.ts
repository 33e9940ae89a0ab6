/** Collects what a block prints and shows, in order, and makes a result of it. */
import {
  type Context,
  fence,
  listOf,
  type PageAssets,
  plainText,
  readOutput,
  type Result,
  type Statement,
  type Value,
} from "../../core/contract/mod.ts";
import { render } from "./render.ts";
import type { RenderedShow, ShowRequest } from "./show_request.ts";

type OutputPiece = { printed: string } | RenderedShow;

const paragraphs = (texts: string[]): string => texts.filter((text) => text.trim()).join("\n\n");

function mergePageAssets(pieces: RenderedShow[]): PageAssets {
  const all = pieces.map(({ page_assets: assets }) => typeof assets === "string" ? { md: assets } : assets);
  const at = (place: "header" | "footer" | "md") => all.map((assets) => assets?.[place] ?? []);
  const mode = all.flatMap((assets) => listOf(assets?.mode as Value)) as string[];
  return { header: at("header"), footer: at("footer"), md: at("md"), mode };
}

export class OutputCollector {
  readonly #pieces: OutputPiece[] = [];
  #shown = 0;
  /** Renderers run one after the other, so that their assets keep the order of the calls. */
  #rendering: Promise<unknown> = Promise.resolve();

  constructor(readonly code: string, readonly kw: Context) {}

  print(text: string): void {
    const last = this.#pieces.at(-1);
    if (last && "printed" in last) last.printed += text;
    else this.#pieces.push({ printed: text });
  }

  /** Prints from the start of a line. */
  printLine(text: string): void {
    const last = this.#pieces.at(-1);
    if (text) this.print(last && "printed" in last && !last.printed.endsWith("\n") ? `\n${text}` : text);
  }

  /** Remembers the current position, and returns a function that discards all text printed after it. */
  mark(): () => void {
    const before = this.#pieces.map((piece) => "printed" in piece ? piece.printed : "");
    return () => {
      for (const [i, piece] of this.#pieces.entries()) {
        if ("printed" in piece) piece.printed = before[i] ?? "";
      }
    };
  }

  /** Reserves the next position in the output at once, and fills it when the renderer has finished. */
  async show(shown: ShowRequest): Promise<void> {
    const place = this.#pieces.push({ markdown: "" }) - 1;
    const id = this.#shown++ ? `${this.kw.id}_${this.#shown}` : this.kw.id;
    const rendered = this.#rendering.then(() => render(shown, id, this.kw));
    this.#rendering = rendered.catch(() => {});
    this.#pieces[place] = await rendered;
  }

  /** The code with all its output as text. */
  statement(exit: number | null): Statement {
    const texts = this.#pieces.map((piece) =>
      "printed" in piece ? piece.printed : piece.text ?? piece.markdown
    );
    const output = texts.filter(Boolean).map((text) => text.replace(/\n$/, "")).join("\n");
    return { cmd: this.code, output, exit, params: { prompt: "" } };
  }

  /** @param lang The language in which printed text is highlighted, if the block has none. */
  async result(lang: string, exit = 0): Promise<Result> {
    // Core applies `rpl` to the whole result later, so it must not be applied here as well.
    const { rpl: _, ...params } = this.kw.lp.params;
    const pieces = await Promise.all(this.#pieces.map(async (piece): Promise<RenderedShow> => {
      if (!("printed" in piece)) return piece;
      const text = plainText(await readOutput(piece.printed, params));
      return { markdown: text.trim() && fence(text, `$lang:${lang}`) };
    }));
    const formatted = paragraphs(pieces.map(({ markdown }) => markdown));
    const gfm = paragraphs(pieces.map(({ markdown, gfm }) => gfm ?? markdown));
    return {
      res: [this.statement(exit)],
      // An empty string would count as no formatted output, and the page would show the code instead.
      formatted: formatted || "\n",
      gfm: gfm === formatted ? undefined : gfm || "\n",
      nocache: pieces.some(({ nocache }) => nocache),
      header: pieces.map(({ header }) => header ?? []),
      footer: pieces.map(({ footer }) => footer ?? []),
      md: pieces.map(({ md }) => md ?? []),
      page_assets: mergePageAssets(pieces),
    };
  }
}
