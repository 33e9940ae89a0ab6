/** Runs a body's statements in bash, one at a time, and records each one's output. */
import { BlockFailure, type Context, lazy, messageOf, type Result } from "../../core/contract/mod.ts";
import { openBody } from "./body.ts";
import { Recorder } from "./recorder.ts";

const loadTranscript = lazy<typeof import("./transcript.ts")>("./transcript.ts", import.meta);

export const handles_timeout = true;

export async function run(cmd: string, kw: Context): Promise<Result> {
  const recorder = new Recorder(kw.lp);
  const { examples } = kw.lp.shown ?? {};
  const body = examples
    ? (await loadTranscript()).transcriptBody(examples, recorder)
    : await openBody(cmd, kw.lp, () => recorder.reader());
  let line: number | undefined;
  try {
    for (let step; (step = await body.next());) {
      line = step.line;
      if (await recorder.perform(step)) body.again();
    }
    line = undefined;
    if (!examples) recorder.finish();
  } catch (error) {
    const cause = error as Partial<BlockFailure>;
    const failure = new BlockFailure(messageOf(error), {
      line: cause.line ?? line,
      statements: recorder.statements,
    });
    throw Object.assign(failure, { cause });
  }
  return { res: recorder.statements };
}
