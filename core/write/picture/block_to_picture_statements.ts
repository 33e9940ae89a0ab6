/** Converts a block's statements to what a person at the terminal would have typed and seen. */
import { plainText } from "../../base/text/control_characters.ts";
import { escapeRegExp } from "../../base/text/escape.ts";
import type { Block } from "../../model/block.ts";
import { filledOutput } from "../../model/picture.ts";
import { type MaskedResult, type Statement, statementsOf } from "../../model/result.ts";
import type { Params } from "../../model/value.ts";
import { editsFor, editStyled } from "../../shell/output/styled_text.ts";
import { asComment, promptOf } from "../render/block.ts";

/** One statement, as a picture shows it. */
export interface PictureStatement extends Pick<Statement, "output" | "frames" | "screen"> {
  /** The comment lines above the command. */
  comments: string[];
  /** The lines of the command. The list is empty if the command is hidden. */
  typed: { prompt: string; text: string }[];
  /** Whether the statement is input to a running program, and not a command for the shell. */
  isInput: boolean;
  /** The typed answer with which the output ends. */
  answer?: string;
}

const linesOf = (text = ""): string[] => text ? plainText(text).split("\n") : [];

/** Removes the text that follows these prompts on their lines. */
function withoutAnswers(styled: string, prompts: readonly string[] = []): string {
  if (!prompts.length) return styled;
  const answers = new RegExp(`(?<=^(?:${prompts.map(escapeRegExp).join("|")})).+`, "gm");
  return editStyled(styled, (plain) => editsFor(plain, answers, () => ""));
}

export function pictureStatementsOf(
  { params, body, transcript }: Block,
  result: MaskedResult,
): PictureStatement[] {
  const statements = statementsOf(result, body);
  const shown = statements.flatMap(
    ({ cmd, kind, output, frames, screen, unechoed, params: own }, i): PictureStatement[] => {
      const all: Params = { ...params, ...own };
      if (all.silent) return [];
      const prompts = transcript?.examples[i]?.typed.map(({ prompt }) => prompt.trimStart()) ??
        [promptOf(all)];
      const isComment = kind === "comment" && !transcript;
      const isTyped = !all.hide_cmd && (!kind || (kind === "comment" && !isComment));
      const next = statements[i + 1];
      return [{
        comments: all.hide_cmd ? [] : linesOf(isComment ? cmd : own?.cmt ? asComment(String(own.cmt)) : ""),
        typed: linesOf(isTyped ? cmd : "").map((text, n) => ({ prompt: plainText(prompts[n] ?? ""), text })),
        isInput: kind === "keys" || kind === "answer",
        answer: next?.kind === "answer" && plainText(output).endsWith(next.cmd) ? next.cmd : undefined,
        output: withoutAnswers(filledOutput(statements[i]), unechoed),
        frames: frames?.map((frame) => ({ ...frame, text: withoutAnswers(frame.text, unechoed) })),
        screen,
      }];
    },
  );
  const above = [params.cmt ? asComment(String(params.cmt)) : "", transcript?.preamble.join("\n").trim()];
  shown[0]?.comments.unshift(...above.flatMap(linesOf));
  return shown;
}
