import { InputError, messageOf, problemOf, UsageError } from "../../base/problem.ts";
import { writeAll } from "../../base/streams.ts";
import { Log } from "../../model/log.ts";
import { Messages } from "../../write/report/messages.ts";
import { type Arguments, optionsOf, parseArguments } from "./arguments.ts";
import { HANDLERS } from "./handlers.ts";
import { printJson, reportToCi } from "./reporting.ts";

const INTERRUPTED = 130;
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** The commands that end with a report. */
const REPORTING = ["build", "test", "update"];

/** One line for the user, and the exit code. Undefined for a fault of lp's own. */
function verdictOn(error: unknown): [message: string, code: number] | undefined {
  if (error instanceof UsageError) return [error.message, 2];
  if (error instanceof Deno.errors.NotCapable) {
    const flag = /--allow-[\w-]+/.exec(error.message)?.[0] ?? "-A";
    return [`Missing permission: ${error.message.split(/, (?:run|specify)/)[0]}. Start Deno with ${flag}`, 2];
  }
  const isSystemError = error instanceof Error && /\(os error \d+\)/.test(error.message);
  if (error instanceof InputError || isSystemError) return [messageOf(error), 1];
}

async function dispatch(args: Arguments, signal: AbortSignal): Promise<number> {
  const { command, flags } = args;
  if (!command || "help" in flags || "version" in flags) {
    const { helpText, VERSION } = await import("./help.ts");
    const wasAsked = "help" in flags || "version" in flags;
    writeAll(
      wasAsked ? Deno.stdout : Deno.stderr,
      "version" in flags ? `lp ${VERSION}\n` : helpText(command),
    );
    return wasAsked ? 0 : 2;
  }
  using messages = new Messages("quiet" in flags ? "quiet" : "verbose" in flags ? "verbose" : "normal");
  return await HANDLERS[command]({
    args,
    messages,
    options: { ...optionsOf(args), signal, onEvent: messages.hear },
  });
}

/** A project's plugins share lp's process, and must not get to spoil or end the run. */
function guardProcess(): void {
  Deno.exit = (code = 0) => {
    throw new Error(`it called exit(${code})`);
  };
  // What they print must not end up inside the JSON report.
  console.log = console.info = console.debug = console.error;
  const onStray = (event: Event, cause: unknown): void => {
    event.preventDefault();
    writeAll(Deno.stderr, `warning: Uncaught outside any block: ${messageOf(cause)}\n`);
  };
  addEventListener("unhandledrejection", (event) => onStray(event, event.reason));
  addEventListener("error", (event) => onStray(event, event.error));
}

/** Runs a command line, and ends the process with its exit code. */
export async function main(argv: string[]): Promise<never> {
  const { exit } = Deno;
  guardProcess();
  return exit(await exitCodeOf(argv));
}

async function exitCodeOf(argv: string[]): Promise<number> {
  const interruption = new AbortController();
  for (const name of SIGNALS) Deno.addSignalListener(name, () => interruption.abort());
  let args: Arguments | undefined;
  try {
    args = parseArguments(argv);
    const code = await dispatch(args, interruption.signal);
    return interruption.signal.aborted ? INTERRUPTED : code;
  } catch (error) {
    if (interruption.signal.aborted) return INTERRUPTED;
    const [message, code] = verdictOn(error) ??
      [`A fault in lp itself: ${(error as Error)?.stack ?? error}`, 1];
    using messages = new Messages("quiet");
    const log = new Log(messages.hear);
    log.error({ ...problemOf(error), message });
    const report = log.report([]);
    // An earlier run's JUnit file must not pass for this one's. Should writing it fail, the first error has been told.
    if (args?.command && REPORTING.includes(args.command)) {
      await reportToCi(report, args.flags).catch(() => {});
    }
    if (argv.includes("--json")) printJson(report);
    return code;
  }
}
