import { InputError, messageOf, problemOf, UsageError } from "../../base/problem.ts";
import { writeAll } from "../../base/write_all.ts";
import { Log } from "../../model/log.ts";
import type { Options, ProgramOptions, Watchdog } from "../../model/options.ts";
import { ConsoleReporter } from "../../write/report/console_reporter.ts";
import { type Arguments, optionsOf, parseArguments } from "./arguments.ts";
import { ExitGuard } from "./exit_and_stdout_guard.ts";
import { HANDLERS } from "./handlers.ts";
import { asJson, emitReport } from "./emit_report.ts";

const INTERRUPTED = 130;
/**
 * A second signal within this many milliseconds counts as the same one, because npm and `npm/bin.js` forward signals.
 */
const REPEAT_WINDOW = 100;
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** The commands that end with a report. */
const REPORTING = ["adopt", "build", "test", "update"];

/** A one-line message for an error, and the exit code. Returns undefined if the error is a bug in lp. */
function explainError(error: unknown): [message: string, code: number] | undefined {
  if (error instanceof UsageError) return [error.message, 2];
  if (error instanceof Deno.errors.NotCapable) {
    const flag = /--allow-[\w-]+/.exec(error.message)?.[0] ?? "-A";
    return [`Missing permission: ${error.message.split(/, (?:run|specify)/)[0]}. Start Deno with ${flag}`, 2];
  }
  const isSystemError = error instanceof Error && /\(os error \d+\)/.test(error.message);
  if (error instanceof InputError || isSystemError) return [messageOf(error), 1];
}

async function dispatch(
  args: Arguments,
  signals: Pick<Options & ProgramOptions, "signal" | "secondInterrupt">,
  exit: ExitGuard,
): Promise<number> {
  const { command, flags } = args;
  if (!command || "help" in flags || "version" in flags) {
    const { helpText, VERSION } = await import("./help.ts");
    const wasAsked = "help" in flags || "version" in flags;
    if (wasAsked) exit.print("version" in flags ? `lp ${VERSION}\n` : helpText(command));
    else writeAll(Deno.stderr, helpText(command));
    return wasAsked ? 0 : 2;
  }
  using messages = new ConsoleReporter(
    "quiet" in flags ? "quiet" : "verbose" in flags ? "verbose" : "normal",
    { showsProblems: flags.reporter !== "unix", skipsRepeats: "repeat" in flags },
  );
  let started: Promise<Watchdog> | undefined;
  const watchdog: Watchdog = async (place, seconds) =>
    (await (started ??= import("./watchdog.ts").then(({ watchdogFor }) => watchdogFor(flags))))(
      place,
      seconds,
    );
  const options: Options & ProgramOptions = {
    ...optionsOf(args),
    ...signals,
    onEvent: messages.onEvent,
    watchdog,
    listsWrites: "verbose" in flags,
  };
  return await HANDLERS[command]({ args, messages, options, exit });
}

/** Runs a command line, and ends the process with its exit code. */
export async function main(argv: string[]): Promise<never> {
  const exit = new ExitGuard();
  return exit.exit(await exitCodeOf(argv, exit).catch(() => 1));
}

async function exitCodeOf(argv: string[], exit: ExitGuard): Promise<number> {
  const interruption = new AbortController();
  const secondSignal = new AbortController();
  let firstSignalAt = Infinity;
  const onSignal = (): void => {
    if (performance.now() - firstSignalAt > REPEAT_WINDOW) secondSignal.abort();
    firstSignalAt = Math.min(firstSignalAt, performance.now());
    interruption.abort();
  };
  if (Deno.build.os === "windows" || Deno.build.env === "musl") {
    writeAll(
      Deno.stderr,
      `error: lp does not run on ${Deno.build.target}. It needs Linux with glibc, as in WSL 2, or macOS\n`,
    );
    return 2;
  }
  for (const name of SIGNALS) Deno.addSignalListener(name, onSignal);
  let args: Arguments | undefined;
  try {
    args = parseArguments(argv);
    const code = await dispatch(
      args,
      { signal: interruption.signal, secondInterrupt: secondSignal.signal },
      exit,
    );
    return interruption.signal.aborted ? INTERRUPTED : code;
  } catch (error) {
    if (interruption.signal.aborted) return INTERRUPTED;
    const [message, code] = explainError(error) ??
      [`A fault in lp itself: ${(error as Error)?.stack ?? error}`, 1];
    using messages = new ConsoleReporter("quiet", { showsProblems: args?.flags.reporter !== "unix" });
    const log = new Log(messages.onEvent);
    log.error({ ...problemOf(error), message });
    const report = log.report([]);
    // The JUnit file is overwritten, so that one from an earlier run is not taken for this run's. If that fails too,
    // the first error has already been printed.
    if (args?.command && REPORTING.includes(args.command)) {
      const { json: _, ...flags } = args.flags;
      await emitReport(report, flags, exit.print).catch(() => {});
    }
    if (argv.includes("--json")) exit.print(asJson(report));
    return code;
  }
}
