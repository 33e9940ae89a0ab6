/** The command line of `lp adopt`. */
import { UsageError } from "../../base/problem.ts";
import type { Options } from "../../model/options.ts";
import type { Report } from "../../model/report.ts";
import { ask, canAsk } from "../../shell/user/ask.ts";
import type { ConsoleReporter } from "../../write/report/console_reporter.ts";
import { adopt } from "./adopt.ts";
import { AdoptionProgress } from "./report/progress.ts";
import { printSummary } from "./report/summary.ts";

export interface AdoptOptions extends Options {
  /** Whether to mark the true examples. */
  write: boolean;
  /** Whether `--no-sandbox` may go on without asking. */
  yes: boolean;
}

const RISK =
  "With --no-sandbox, the examples that state a result run on a throw-away copy of the project, with an empty " +
  "home folder. They can still change your other files, and use the network";

/** @throws {UsageError} When the user does not agree, or cannot be asked. */
async function confirmNoSandbox(
  { sandbox, yes, signal }: AdoptOptions,
  messages: ConsoleReporter,
): Promise<void> {
  if (sandbox) throw new UsageError("Cannot use both --sandbox and --no-sandbox");
  if (yes) return;
  if (!canAsk()) {
    throw new UsageError(`${RISK}. There is no terminal to ask on, so add --yes if you trust these pages`);
  }
  messages.say(`${RISK}. Run them?`);
  if (await ask(["yes", "no"], signal!, "no") !== "yes") throw new UsageError("Nothing has run");
}

/** @param emit Gets the report before the summary is printed. */
export async function adoptCommand(
  options: AdoptOptions,
  messages: ConsoleReporter,
  emit: (report: Report) => Promise<void>,
): Promise<Report> {
  if (options.noSandbox) await confirmNoSandbox(options, messages);
  const progress = new AdoptionProgress(messages);
  const adoption = await adopt(options, options.write, progress).catch((error) => {
    if (!(error instanceof UsageError && error.message.startsWith("Cannot start the sandbox"))) throw error;
    throw new UsageError(
      `${error.message}.\nIf you trust these pages, "lp adopt --no-sandbox" tries them on a copy of the project`,
    );
  }).finally(() => progress[Symbol.dispose]());
  await emit(adoption.report);
  printSummary(adoption, messages, options.paths ?? [], options.noSandbox ? " --no-sandbox" : "");
  return adoption.report;
}
