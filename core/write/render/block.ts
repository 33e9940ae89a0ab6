/** Renders one block and its result as the markdown that takes the block's place in the page. */
import { fence, longerRun } from "../../base/text/escape.ts";
import type { Block } from "../../model/block.ts";
import { builtInMode } from "../../model/built_in_modes.ts";
import type { Outcome } from "../../model/outcome.ts";
import { finalScreen, type Picture } from "../../model/picture.ts";
import { fileUrlOf, type MaskedResult, type Statement, statementsOf } from "../../model/result.ts";
import type { Params } from "../../model/value.ts";
import { titleIn } from "../../read/blocks/file_name_of_fence.ts";
import { withBlockLanguage } from "./fill_in_fence_language.ts";
import type { Flavor, ShownStatement, TerminalView } from "./markdown_flavor_interface.ts";
import { asWritten, type TypedStatement } from "./show_transcript_as_written.ts";

type Rendering = Pick<Outcome, "block" | "result" | "verdicts" | "picture">;

export const asComment = (text: string): string => text.replace(/^(?!\s*#)/gm, "# ");

/** Returns the prompt that these parameters set, followed by a space. */
export const promptOf = ({ prompt = "$ " }: Params): string => String(prompt).replace(/\S$/, "$& ");

/** The markdown that shows a picture's file. */
export const imageMarkdown = ({ name, alt }: NonNullable<Picture["image"]>): string =>
  `![${alt.replace(/[\\`*_[\]<>&~|$]/g, "\\$&").replace(/\{(?=[{%#])/g, "{ ")}](${fileUrlOf(name)})`;

/**
 * Applies `silent`, `hide_cmd` and `cmt` to a statement. Returns a list of one statement, or an empty list if it is
 * hidden.
 */
function presented({ params: own, ...statement }: TypedStatement, blockParams: Params): ShownStatement[] {
  const { silent, hide_cmd } = { ...blockParams, ...own } as Params;
  if (silent || (hide_cmd && !statement.output)) return [];
  if (hide_cmd) return [{ ...statement, cmd: undefined }];
  return [{
    ...statement,
    comment: statement.comment ?? (own?.cmt ? asComment(String(own.cmt)) : undefined),
  }];
}

function withComment(shown: ShownStatement[], { cmt }: Params): ShownStatement[] {
  return cmt ? [{ prompt: "", comment: asComment(String(cmt)), output: "" }, ...shown] : shown;
}

function shownStatements(statements: readonly Statement[], blockParams: Params): ShownStatement[] {
  const shown = statements.flatMap(({ cmd, output, kind, params }): ShownStatement[] => {
    const isInput = kind === "keys" || kind === "answer";
    if (isInput && !output) return [];
    const prompt = promptOf({ ...blockParams, ...params });
    const text = kind === "comment" ? { comment: cmd } : { cmd: !isInput && cmd || undefined };
    return presented({ prompt, output, params, ...text }, blockParams);
  });
  return withComment(shown, blockParams);
}

/** Returns the markdown that the block's mode generated, or undefined if lp is to show the statements instead. */
export function ownMarkdown(
  { params, lang }: Block,
  result: MaskedResult,
  isRich: boolean,
): string | undefined {
  // Some modes return both markdown and statements. An explicit `fmt` chooses the statements.
  if (params.fmt && result.statements) return undefined;
  const formatted = result.formatted === true ? result.text ?? "" : result.formatted;
  const markdown = isRich ? formatted : result.gfm ?? formatted;
  return markdown && withBlockLanguage(markdown, lang).replace(/^\n+/, "").trimEnd();
}

/**
 * Returns the language in which a result's output is highlighted. For a mode that shows a file, the block's language
 * wins over the result's: it is not in the cache key, so the author may have changed it since the result was cached.
 */
export function outputLanguage({ mode, lang }: Block, result: MaskedResult): string | undefined {
  return builtInMode(mode.split("|").at(-1)!)?.showsFile && lang || result.lang;
}

/** The language of a block's commands. */
export function commandLanguage({ transcript, lang, mode }: Block, result?: MaskedResult): string {
  return transcript ? mode : result?.lang ? "bash" : lang || mode;
}

/**
 * Returns a fence with the code of a block whose body is in another file, since a reader could not see it otherwise.
 */
export function fileCode(block: Block, result: MaskedResult): string {
  const { src, bodyFile, params, mode } = block;
  const isShown = (src || bodyFile) && !params.hide_cmd && !mode.includes("|");
  return isShown ? fence(result.body ?? block.body, commandLanguage(block)) : "";
}

/** Shows a transcript as one terminal view. An inherited `fmt` is ignored, since it is meant for the other blocks. */
export function transcriptMarkdown({ block, verdicts = [] }: Rendering, flavor: Flavor): string {
  const { params, headerParams: own, transcript, part } = block;
  if (transcript!.traits.isShownAsWritten) {
    // Without a header of lp's, the fence's info string is the site generator's.
    const info = part.markedBy && part.fence?.info || block.lang;
    return params.hide_cmd ? "" : fence(transcript!.preamble.join("\n"), info);
  }
  const statements = asWritten(transcript!, verdicts).flatMap((typed) => presented(typed, params));
  const view: TerminalView = {
    statements: withComment(statements, params),
    lang: commandLanguage(block),
    show: own.fmt === "mk_console" ? "console" : "terminal",
    fetch: params.fetch as string || undefined,
    isTranscript: true,
  };
  return view.statements.length ? flavor.view(view) : "";
}

function resultMarkdown(outcome: Rendering, flavor: Flavor): string {
  const { block, result, picture: { image, player } = {} } = outcome;
  const { params, part } = block;
  if (image && !flavor.rich) return imageMarkdown(image);
  if (player) {
    return flavor.view({
      statements: [{ prompt: "", output: player.still }],
      lang: "",
      show: "terminal",
      player,
    });
  }
  if (block.transcript) return transcriptMarkdown(outcome, flavor);
  // A reason for skipping is meant for the page's author. The reader gets the code as it is written.
  const isLeftOut = !result && !!part.fence && typeof params.skip_this === "string";
  if (block.step || isLeftOut) {
    const info = part.markedBy ? part.fence!.info : block.lang;
    return params.hide_cmd ? "" : fence(part.fence!.body.join("\n"), info);
  }
  if (block.shown) {
    // If a comment marks the block, the fence's info string is meant for the site generator, so it is kept.
    const info = part.markedBy && part.fence?.info || block.lang || (block.src ? block.mode : "");
    return block.body && !params.hide_cmd ? fence(block.body, info) : "";
  }
  if (!result) {
    return flavor.note("Not evaluated", fence(block.body || sourceOf(block), block.lang), "warning");
  }
  const own = ownMarkdown(block, result, flavor.rich);
  if (own !== undefined) return [fileCode(block, result), own].filter(Boolean).join("\n\n");
  const all = statementsOf(result, block.body);
  const statements = shownStatements(image ? finalScreen(all) : all, params);
  if (!statements.length) return "";
  const fmt = params.fmt ?? result.fmt ?? "mk_cmd_out";
  const view: TerminalView = {
    statements,
    lang: commandLanguage(block, result),
    show: fmt === "mk_console" ? "console" : "terminal",
    outputLang: outputLanguage(block, result),
    fetch: params.fetch as string || undefined,
  };
  if (fmt !== "mk_cmd_out" || !flavor.rich || statements.every(({ cmd }) => cmd === undefined)) {
    return flavor.view(view);
  }
  const commands = flavor.view({ ...view, show: "commands", fetch: undefined });
  return flavor.tabs([["Command", commands], ["Output", flavor.view(view)]]);
}

/** The block as it is written, without the margin of its container. */
export function sourceOf({ part: { fence: written, header } }: Block): string {
  if (!written) return `\`${header}\``;
  const marker = written.marker || longerRun(written.body.join("\n"), "`", 3);
  return [marker + header, ...written.body, marker].join("\n");
}

/** Whether markdown shows anything. A column break, for example, does not. */
const isVisible = (markdown: string): boolean =>
  !/^(\s|<!--(?! lp:)[^>]*-->|<div [^>]*\bhidden\b[^>]*><\/div>)*$/.test(markdown.slice(0, 2000));

function withSource(block: Block, shown: string, flavor: Flavor): string {
  const { addsrc } = block.params;
  if (!addsrc) return shown;
  if (addsrc === 5) {
    const written = block.transcript && (block.bodyFile?.text ?? block.listing?.body.join("\n"));
    return fence(written || block.body, block.lang);
  }
  const source = fence(sourceOf(block), block.part.fence ? block.lang : "");
  if (addsrc === 1 || addsrc === 3 || !shown) {
    const label = block.part.fence && addsrc !== 3 ? "LP Source:" : "LP Source (short form):";
    return [flavor.label(label), source, isVisible(shown) && flavor.label("Result:"), shown].filter(Boolean)
      .join("\n\n");
  }
  if (addsrc === 2) return flavor.tabs([["LP Source", source], ["Result", shown]]);
  return flavor.tabs([[addsrc === 4 ? "Result" : String(addsrc), shown], ["Source", source]]);
}

/** The `title="…"` of a fence that a comment marks. lp shows it, as the site generator would have. */
function fenceTitle({ transcript, part }: Block): string | undefined {
  return transcript && !transcript.traits.isShownAsWritten && part.markedBy
    ? titleIn(part.fence?.info ?? "")
    : undefined;
}

/** The markdown that takes a block's place. */
export function renderBlock(given: Rendering, flavor: Flavor): string {
  const block = given.block.src ? { ...given.block, body: given.result?.body ?? "" } : given.block;
  const outcome = { ...given, block };
  if (block.part.markedBy === "hiding") return "";
  const { silent, title = fenceTitle(block), id } = block.params;
  const shown = silent ? "" : resultMarkdown(outcome, flavor);
  const markdown = withSource(block, shown, flavor);
  if (!markdown) return "";
  // A plugin is given the id, and may have put it on an element of its own.
  const needsAnchor = id && !markdown.includes(`id="${id}"`);
  // A picture has the title on its window.
  const isTitled = outcome.picture?.player || (outcome.picture?.image && !flavor.rich);
  return [
    needsAnchor && flavor.anchor(String(id)),
    title && !isTitled && flavor.label(String(title)),
    markdown,
  ]
    .filter(Boolean).join("\n\n");
}
