/**
 * Sends a block of JavaScript or TypeScript to the runner, which is the Node, Deno or Bun process that evaluates it,
 * and receives the values, output and errors that the runner records.
 */
import {
  after,
  BlockFailure,
  type Context,
  isDict,
  messageOf,
  type ObservedError,
  parseStructured,
  type ProgramStep,
} from "../../core/contract/mod.ts";
import { type Methods, RemoteError } from "../../core/contract/process.ts";
import { type HelperProcess, LimitError } from "../_script/helper_process.ts";
import { instrumented, withoutTypes } from "./instrument.ts";
import { GRACE_SECONDS, type Observations } from "./observations.ts";
import { type DocumentedPackage, packageOf, runtimeOf } from "./package.ts";
import { RunnerProcess } from "./runner_process.ts";

/** The minimum timeout for the imports of a block, in seconds, since a large package is slow to load. */
const IMPORT_SECONDS = 30;

/** @throws {BlockFailure} When the parameter is not a dict of texts. */
function nameMapOf({ lp }: Context, key: "imports" | "globals"): Record<string, string> {
  const given = lp.params[key] ?? {};
  const map = typeof given === "string" ? parseStructured(given) : given;
  if (isDict(map) && Object.values(map).every((value) => typeof value === "string")) {
    return map as Record<string, string>;
  }
  const sample = key === "imports" ? '{"my-lib": "src/index.ts"}' : '{"R": "ramda"}';
  throw new BlockFailure(`Cannot use ${key}=${JSON.stringify(given)}: expected a dict such as ${sample}`);
}

/**
 * A page has one runner for each runtime. The doc comments of all source files share one, because each would otherwise
 * load the whole package again.
 */
function runnerFor({ lp }: Context, documented: DocumentedPackage): RunnerProcess {
  const runtime = runtimeOf(lp, documented);
  const create = (): RunnerProcess => new RunnerProcess(runtime, documented.root, lp.env);
  const name = `example ${runtime.program}`;
  if (lp.docScope && !lp.session && !lp.params.isolate && !lp.headerParams.isolate) {
    return lp.keepAcrossPages(JSON.stringify([name, documented.root, lp.changes]), create);
  }
  return lp.keep(lp.session || lp.sharesPage ? name : `${name} ${lp.page.line}`, create);
}

/** Builds the request for the runner. The type `Block` in runner/run_block.js describes it. */
async function requestOf(observations: Observations, kw: Context, documented: DocumentedPackage) {
  const { program: { language, isStrict }, steps, failedNames } = observations;
  const { page, project, docScope, changes } = kw.lp;
  const hasTypes = language === "typescript";
  const codeOf = async (step: ProgramStep): Promise<string> =>
    step.import ? "" : hasTypes ? await withoutTypes(instrumented(step)) : instrumented(step);
  const file = page.bodyFile?.file ?? page.file;
  return {
    file,
    path: page.bodyFile?.path ?? page.path,
    scope: docScope ? `${docScope.file} ${docScope.id}` : "",
    documentedFile: docScope?.file,
    package: documented,
    projectRoot: project.root,
    directory: await kw.lp.directory(),
    env: changes,
    imports: nameMapOf(kw, "imports"),
    globals: nameMapOf(kw, "globals"),
    failedNames,
    hasTypes,
    isStrict,
    limits: observations.limitsOf(),
    steps: await Promise.all(
      steps.map(async (step) => ({ ...step, code: await codeOf(step), limits: observations.limitsOf(step) })),
    ),
  };
}

/** Runs one block. If the runner ends or has to be ended, the statement that was running gets the error. */
async function observe(helper: HelperProcess, request: object, observations: Observations, { lp }: Context) {
  const { steps } = observations;
  const watchdog = new AbortController();
  const printed = new Map<ProgramStep, string>();
  let running = steps[0];
  let cancelTimer = (): void => {};
  /** @param index The statement that the runner begins or waits for. It is null while the runner loads modules. */
  const begin = (index: number | null): void => {
    running = steps[index ?? 0];
    const seconds = observations.limitsOf(running).timeout ?? Infinity;
    const limit = index === null || running.import ? Math.max(seconds, IMPORT_SECONDS) : seconds;
    cancelTimer();
    cancelTimer = after(1000 * (limit + GRACE_SECONDS), () => watchdog.abort(new LimitError("timeout")));
  };
  const methods: Methods = {
    begin,
    ended: (index: number, hasFailed: boolean) => observations.ended(steps[index], hasFailed),
    observed: (example, observation) => observations.add(example, observation),
    guessed: (guesses) => void (observations.guesses = guesses),
    dependOn: lp.dependOn,
    noteVariable: lp.noteVariable,
    withoutTypes,
  };
  try {
    begin(null);
    const isIdle = await helper.request("run", [request], {
      methods,
      onText: (text) => void printed.set(running, (printed.get(running) ?? "") + text),
      maxOutput: observations.limitsOf().maxOutput,
      signal: AbortSignal.any([lp.signal, watchdog.signal]),
    });
    for (const [step, text] of printed) observations.addPrinted(step, text);
    // A timer or a server that one doc comment leaves behind must not disturb the next.
    if (lp.docScope && !isIdle) await helper.stop();
  } catch (error) {
    if (lp.signal.aborted || error instanceof Deno.errors.NotCapable) throw error;
    if (error instanceof RemoteError || /^Cannot start/.test(messageOf(error))) {
      throw new BlockFailure(messageOf(error));
    }
    const { timeoutMessage, limitMessage } = observations.limitsOf(running);
    const observed: ObservedError = error instanceof LimitError
      ? { cause: error.limit, message: error.limit === "timeout" ? timeoutMessage : limitMessage }
      : { cause: "exit", message: messageOf(error) };
    observations.lost(running, observed);
  } finally {
    cancelTimer();
  }
}

export async function runJavaScript(observations: Observations, kw: Context): Promise<void> {
  if (!observations.steps.length) return;
  const documented = packageOf(kw.lp);
  const request = await requestOf(observations, kw, documented);
  const runner = runnerFor(kw, documented);
  await runner.inTurn(() => observe(runner.helper, request, observations, kw));
  if (!kw.lp.sharesPage && !kw.lp.session && !kw.lp.docScope) await runner.helper.stop();
}
