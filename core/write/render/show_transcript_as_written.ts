/** Prepares a transcript for display with the lines that its author wrote, and not with the actual output. */
import type { Block } from "../../model/block.ts";
import type { Transcript, Verdict } from "../../model/transcript.ts";
import type { Params } from "../../model/value.ts";
import type { ShownStatement } from "./markdown_flavor_interface.ts";

/** Styled text for one empty line. An empty string would mean that there is no line. */
const EMPTY_LINE = "\x1b[0m";

/** A command as it was typed, with the parameters of its `# lp:` comment. */
export interface TypedStatement extends ShownStatement {
  params?: Params;
}

/** A transcript's lines, with the colours of the output that they have matched. */
export function asWritten(
  { preamble, examples }: Transcript,
  verdicts: readonly Verdict[],
): TypedStatement[] {
  const styled = new Map(verdicts.map(({ expectedOutput, styled }) => [expectedOutput, styled]));
  const comment = preamble.join("\n");
  const commands = examples.map((example, n): TypedStatement => {
    const lines = (styled.get(example) ?? example.lines).map((line) => line && example.indent + line);
    while (n === examples.length - 1 && lines.at(-1) === "") lines.pop();
    const [prompt, ...laterPrompts] = example.typed.map(({ prompt }) => prompt);
    const cmd = example.typed.map(({ text }) => text).join("\n");
    const output = lines.length ? lines.join("\n") || EMPTY_LINE : "";
    return { prompt, laterPrompts, cmd, output, params: example.params };
  });
  return comment.trim() ? [{ prompt: "", comment, output: "" }, ...commands] : commands;
}

const PRESENTATION = ["addsrc", "body", "cmt", "hide_cmd", "id", "silent", "title"];

/** Whether the block is copied unchanged into markdown for GitHub. */
export function staysAsItIs({ transcript, part, params, bodyFile, step }: Block): boolean {
  const isChanged = (params: Params): boolean => PRESENTATION.some((key) => params[key]);
  return !!(transcript || step) && !bodyFile && part.markedBy !== "hiding" && !isChanged(params) &&
    !transcript?.examples.some(({ params }) => isChanged(params));
}
