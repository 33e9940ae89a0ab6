/** A plain `mermaid` fence is a diagram on GitHub and in MkDocs Material. So the site has that mode draw it. */
import type { Project } from "../project/project.ts";
import { runBlock } from "../run/block.ts";
import type { EvaluatedPage, Outcome } from "../run/outcome.ts";
import { Runtime } from "../run/runtime.ts";
import { Workplace } from "../run/workplace.ts";
import type { Block } from "../scan/blocks.ts";
import type { CodePart, Part } from "../scan/parts.ts";
import { languageOf } from "./markdown/code.ts";

const MODE = "mermaid";

const isDrawn = (part: Part): part is CodePart =>
  part.kind === "code" && languageOf(part.fence.info) === MODE;

/** The block that a fence would be with `lp:mermaid` in its header. The page's defaults are not meant for it. */
function blockOf({ start, end, fence }: CodePart, line: number): Block {
  const { lead, prefix, info: header } = fence;
  return {
    part: {
      kind: "block",
      start,
      end,
      regionEnd: end,
      lead,
      prefix,
      fence,
      header,
      lang: MODE,
      parameters: "",
    },
    line,
    bodyLine: line + 1,
    mode: MODE,
    lang: MODE,
    body: fence.body.join("\n"),
    params: {},
    written: {},
  };
}

/** The page with such fences as blocks that have their result. One that cannot be drawn stays code. */
export async function withDrawnFences(evaluated: EvaluatedPage, project: Project): Promise<EvaluatedPage> {
  const { page } = evaluated;
  if (!page.parts.some(isDrawn)) return evaluated;
  await using runtime = new Runtime(project);
  const parts = [...page.parts];
  const outcomes: Outcome[] = [...evaluated.outcomes];
  for (const [i, part] of page.parts.entries()) {
    const block = isDrawn(part) && blockOf(part, page.lineOf(part.start));
    // A project may have a mode of that name, whose code only a real block may run.
    if (!block || !runtime.modes.isMarkupOnly(block, page)) continue;
    const key = `${MODE}_${i}`;
    const place = new Workplace({ block, page, key }, project, runtime);
    const { result, failure } = await runBlock(place, key, new AbortController().signal);
    if (failure) continue;
    parts[i] = block.part;
    outcomes.push({ block, result, status: "ran", reason: "it only turns its body into markup", ms: 0 });
  }
  return { ...evaluated, page: { ...page, parts }, outcomes };
}
