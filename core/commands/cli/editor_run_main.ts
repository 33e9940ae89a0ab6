/**
 * The main module of the process that runs a buffer for the language server. The project's code runs only here, so it
 * can neither end the server nor print into the editor's stream.
 */
import { describe, type Problem } from "../../base/problem.ts";
import { after } from "../../base/timers.ts";
import type { Watchdog } from "../../model/options.ts";
import { reportOf } from "../../model/outcome.ts";
import { connectToParent } from "../../shell/rpc/connect_to_parent.ts";
import { DEFAULT_TIMEOUT } from "../adopt/adopt.ts";
import { ExitGuard } from "./exit_and_stdout_guard.ts";
import { watchdogFor } from "./watchdog.ts";
import { Engine } from "../engine/engine.ts";
import { docsPathFor, type Severity } from "../lsp/check_buffer.ts";
import { findingOfDiagnostic, findingsOf } from "../lsp/outcomes_to_findings.ts";
import type { RunAnswer, RunRequest } from "../lsp/run_in_subprocess.ts";

/** The milliseconds that `cleanup` blocks get once the server is gone. */
const CLEANUP_TIME = 2000;

const server = Deno.ppid;
const exit = new ExitGuard();
const [interruption, secondInterruption] = [new AbortController(), new AbortController()];
let running: Promise<RunAnswer> | undefined;
let started: Watchdog | undefined;
const watchdog: Watchdog = (place, seconds) => (started ??= watchdogFor({}, server))(place, seconds);

async function run({ cwd, file, text, line, isTrial }: RunRequest): Promise<RunAnswer> {
  await using engine = await Engine.open({
    cwd,
    paths: [line ? `${file}:${line}` : file],
    takesLines: true,
    format: "gfm",
    force: true,
    sandbox: isTrial,
    examples: isTrial,
    signal: interruption.signal,
    secondInterrupt: secondInterruption.signal,
    watchdog,
  }, isTrial ? { timeout: DEFAULT_TIMEOUT } : undefined);
  const log = engine.newLog(false);
  const page = await engine.loadPage(file, log, {
    docsPath: docsPathFor(file, engine.project),
    text,
    virtual: true,
  });
  const written = await engine.asWritten(page, text);
  const { pages: [evaluated] } = await engine.evaluate([page], {
    save: "none",
    log,
    correcting: { fill: false, interactive: true },
    isDryRun: true,
    select: (groups) => new Set(groups.flat()),
  });
  const ofLog = (severity: Severity, problems: Problem[]): RunAnswer["findings"] =>
    problems.map((problem) =>
      findingOfDiagnostic(
        severity,
        problem.page === page.path ? problem : { line: 0, message: describe(problem) },
        written.lines,
      )
    );
  return {
    findings: [
      ...await findingsOf(evaluated, written),
      ...ofLog("error", [...log.errors, ...await exit.takeUncaughtErrors()]),
      ...ofLog("warning", log.warnings),
      ...ofLog("note", log.notes),
    ],
    blocks: evaluated.outcomes.map((outcome) => {
      const { line, status, reason, output } = reportOf(page, outcome);
      return { line, status, reason, output: log.redact(output) };
    }),
  };
}

// The signals are counted, because the server sends one and closes the input, and either of these can arrive first.
let signals = 0;
Deno.addSignalListener("SIGTERM", () => (++signals > 1 ? secondInterruption : interruption).abort());
connectToParent(async () => {
  interruption.abort();
  after(CLEANUP_TIME, () => secondInterruption.abort());
  await running?.catch(() => {});
  exit.exit(0);
}).methods = {
  run: (request: RunRequest) => running = run(request),
};
