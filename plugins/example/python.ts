/** Runs a block of Python in the helper process of its page, whose namespace the page's `>>>` transcripts share. */
import { BlockFailure, type Context, type Observation, plainText } from "../../core/contract/mod.ts";
import { RemoteError } from "../../core/contract/process.ts";
import { LimitError } from "../_script/helper_process.ts";
import { OutputCollector } from "../_script/output_collector.ts";
import { requestForBlock } from "../_script/request.ts";
import { helperFor } from "../_script/run_script.ts";
import { launcher } from "../python/launcher.ts";
import { GRACE_SECONDS, type Observations } from "./observations.ts";

/** What `run` of lp_helper/result_comments.py returns. */
interface StepAnswer {
  observed: [example: number, Observation][];
  hasFailed: boolean;
}

export async function runPython(observations: Observations, kw: Context): Promise<void> {
  const helper = helperFor(kw, "python", launcher);
  const isShared = kw.lp.sharesPage || !!kw.lp.session;
  const { steps } = observations;
  for (const step of steps) {
    const limits = observations.limitsOf(step);
    const params = { ...kw.lp.params, timeout: limits.timeout ? limits.timeout + GRACE_SECONDS : 0 };
    // Even in an isolated block, the statements share a namespace.
    const collector = new OutputCollector(step.code, { ...kw, lp: { ...kw.lp, params, sharesPage: true } });
    const request = { ...step, limits, isFirst: step === steps[0], isLast: step === steps.at(-1) };
    try {
      const { observed, hasFailed } = await requestForBlock(
        helper,
        collector,
        "results",
        request,
      ) as StepAnswer;
      for (const [example, observation] of observed) observations.add(example, observation);
      observations.ended(step, hasFailed);
      observations.addPrinted(step, plainText(collector.statement(0).output));
    } catch (error) {
      if (!(error instanceof BlockFailure) || error.cause instanceof RemoteError) throw error;
      if (error.message.startsWith("Cannot start")) throw new BlockFailure(error.message);
      const cause = error.cause instanceof LimitError ? error.cause.limit : "exit";
      observations.lost(step, {
        cause,
        message: cause === "timeout" ? limits.timeoutMessage : error.message,
      });
      break;
    }
  }
  if (!isShared) await helper.stop();
}
