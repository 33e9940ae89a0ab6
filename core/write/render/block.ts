import { fence, longerRun } from "../../base/text/markup.ts";
import type { Block } from "../../model/block.ts";
import type { Outcome } from "../../model/outcome.ts";
import { type RawResult, type Statement, statementsOf } from "../../model/result.ts";
import type { Transcript, Verdict } from "../../model/transcript.ts";
import type { Params } from "../../model/value.ts";
import { withBlockLanguage } from "./fences.ts";
import type { Flavor, ShownStatement, View } from "./flavor.ts";

type Rendering = Pick<Outcome, "block" | "result" | "verdicts">;

const asComment = (text: string): string => text.replace(/^(?!\s*#)/gm, "# ");

function shownStatements(statements: readonly Statement[], blockParams: Params): ShownStatement[] {
  const shown = statements.flatMap(({ cmd, output, kind, params: own }): ShownStatement[] => {
    const { silent, hide_cmd, prompt: written = "$ " } = { ...blockParams, ...own } as Params;
    if (silent || (hide_cmd && !output) || (kind === "keys" && !output)) return [];
    const prompt = /\S$/.test(String(written)) ? `${written} ` : String(written);
    if (kind === "comment") return [{ prompt, comment: cmd, output }];
    const comment = own?.cmt && !hide_cmd ? asComment(String(own.cmt)) : undefined;
    return [{ prompt, comment, cmd: hide_cmd || kind === "keys" || !cmd ? undefined : cmd, output }];
  });
  return blockParams.cmt
    ? [{ prompt: "", comment: asComment(String(blockParams.cmt)), output: "" }, ...shown]
    : shown;
}

/** The markdown that a mode made itself. Undefined where its statements are to be shown. */
export function ownMarkdown({ params, lang }: Block, result: RawResult, isRich: boolean): string | undefined {
  // An explicit `fmt` asks for the commands and their output, where a mode has them besides its own markup.
  if (params.fmt && result.statements) return undefined;
  const formatted = result.formatted === true ? result.text ?? "" : result.formatted;
  const markdown = isRich ? formatted : result.gfm ?? formatted;
  return markdown && withBlockLanguage(markdown, lang).replace(/^\n+/, "").trimEnd();
}

/** The language of a result's output. A fence's is not in the cache key, so a file's may have changed since. */
export function outputLanguage({ mode, lang }: Block, result: RawResult): string | undefined {
  return /(^|\|)(make|show)_file$/.test(mode) && lang || result.lang;
}

/** The language of a block's commands. */
export function commandLanguage({ transcript, lang, mode }: Block, result?: RawResult): string {
  return transcript ? mode : result?.lang ? "bash" : lang || mode;
}

/** A transcript's lines as they are written, with the colours of the output that they have matched. */
function asWritten({ preamble, examples }: Transcript, verdicts: readonly Verdict[]): Statement[] {
  const styled = new Map(verdicts.map(({ claim, styled }) => [claim, styled]));
  const above: Statement[] = preamble.join("").trim()
    ? [{ cmd: preamble.join("\n"), output: "", exit: null, kind: "comment" }]
    : [];
  return above.concat(examples.flatMap((example, n) => {
    const lines = (styled.get(example) ?? example.lines).map((line) => line && example.indent + line);
    while (n === examples.length - 1 && lines.at(-1) === "") lines.pop();
    // An empty text would count as no line.
    const output = lines.length === 1 && !lines[0] ? " " : lines.join("\n");
    return example.typed.map(({ prompt, text }, i, { length }) => (
      {
        cmd: text || " ",
        output: i === length - 1 ? output : "",
        exit: null,
        params: { ...example.params, prompt },
      }
    ));
  }));
}

/** Whether GitHub's markdown is to have the block just as the page has it. */
export function staysAsItIs({ transcript, part, params }: Block): boolean {
  const isChanged = (params: Params): boolean =>
    ["addsrc", "body", "cmt", "hide_cmd", "id", "silent", "title"].some((key) => params[key]);
  return !!transcript && part.markedBy !== "hiding" && !isChanged(params) &&
    !transcript.examples.some(({ params }) => isChanged(params));
}

function resultMarkdown({ block, result, verdicts = [] }: Rendering, flavor: Flavor): string {
  const { params, transcript } = block;
  if (block.shown) return block.body && !params.hide_cmd ? fence(block.body, block.lang) : "";
  if (transcript) result = { statements: asWritten(transcript, verdicts), fmt: "xt_flat" };
  if (!result) {
    return flavor.note("Not evaluated", fence(block.body || sourceOf(block), block.lang), "warning");
  }
  const own = ownMarkdown(block, result, flavor.rich);
  if (own !== undefined) return own;
  const statements = shownStatements(statementsOf(result, block.body), params);
  if (!statements.length) return "";
  const fmt = params.fmt ?? result.fmt ?? "mk_cmd_out";
  const view: View = {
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

/** A column break, say, is markup with nothing to see. */
const isVisible = (markdown: string): boolean =>
  !/^(\s|<!--(?! lp:)[^>]*-->|<div [^>]*\bhidden\b[^>]*><\/div>)*$/.test(markdown.slice(0, 2000));

function withSource(block: Block, shown: string, flavor: Flavor): string {
  const { addsrc } = block.params;
  if (!addsrc) return shown;
  if (addsrc === 5) {
    return fence(block.transcript && block.listing?.body.join("\n") || block.body, block.lang);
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

/** The markdown that takes a block's place. */
export function renderBlock(outcome: Rendering, flavor: Flavor): string {
  const { block } = outcome;
  if (block.part.markedBy === "hiding") return "";
  const { silent, title, id } = block.params;
  const shown = silent ? "" : resultMarkdown(outcome, flavor);
  const markdown = withSource(block, shown, flavor);
  if (!markdown) return "";
  // A plugin is given the id, and may have put it on an element of its own.
  const needsAnchor = id && !markdown.includes(`id="${id}"`);
  return [needsAnchor && flavor.anchor(String(id)), title && flavor.label(String(title)), markdown]
    .filter(Boolean).join("\n\n");
}
