import { type Diagnostic, InputError, messageOf } from "../../base/problem.ts";
import { onAbort } from "../../base/timers.ts";
import type { Job } from "../../model/block_job.ts";
import type { Page } from "../../model/page.ts";
import type { Project } from "../../model/project.ts";
import { isOfVariable, NO_BINDINGS, withBindings } from "../../model/varying_values.ts";
import type { ReplacementTable } from "../../read/replace/replacement_table_types.ts";
import type { Child } from "../../shell/rpc/start_child_process.ts";
import { hide, maskOf, secretsPattern, valuesToMask } from "../../shell/output/mask_secrets.ts";
import { type Execution, failedExecution, verdictsOn } from "../run/execute_block.ts";
import type { Executor, Hashes, JobOptions } from "../run/executor.ts";
import { maskResult } from "../run/mask_result.ts";
import type { WorkerInit } from "./worker_main.ts";
import type { WorkerConnection } from "./worker_connection.ts";
import { receivedExecution, type SentExecution, sentJob, sentPage } from "./worker_messages.ts";

const text = (value: unknown): string | undefined => value ? String(value) : undefined;

async function withoutSecrets(sent: SentExecution, secrets: RegExp): Promise<SentExecution> {
  const masked = ({ line, message }: Diagnostic): Diagnostic => ({ line, message: hide(message, secrets) });
  return {
    ...sent,
    result: await maskResult(sent.result, {}, { inOutput: () => secrets }),
    failure: sent.failure && masked(sent.failure),
    bindings: sent.bindings?.map((each) =>
      hide(each.value, secrets) === each.value ? each : { ...each, isSecret: true }
    ),
    warnings: sent.warnings.map(masked),
    notes: sent.notes.map(masked),
    background: sent.background &&
      { output: sent.background.output.map(masked), errors: sent.background.errors.map(masked) },
  };
}

export interface WorkerExecutorOptions {
  /** Aborts at the first Ctrl-C, which stops the worker's blocks. */
  signal: AbortSignal;
  /** Aborts at a second Ctrl-C, which ends the worker together with its `cleanup` blocks. */
  secondInterrupt: AbortSignal;
  /** Gives the secrets that the worker does not know, to be masked in what it sends back. Default: none. */
  secretsOutside?(job: Job): string[];
}

/** Runs blocks in a worker. It does not trust the worker's verdicts, and compares each result with the page itself. */
export class WorkerExecutor<Process extends Child = Child> implements Executor, AsyncDisposable {
  #connection: Promise<WorkerConnection<Process>>;
  readonly #pages = new Map<string, WorkerConnection<Process>>();
  readonly #listenerRemovers: (() => void)[];
  #disposal?: Promise<void>;

  /** @param connect Starts a worker. It is called at once, and again for the next page if the worker has ended. */
  constructor(
    readonly project: Project,
    readonly init: WorkerInit,
    readonly connect: () => Promise<WorkerConnection<Process>>,
    readonly options: WorkerExecutorOptions,
  ) {
    this.#connection = this.#open();
    this.#listenerRemovers = [
      onAbort(options.signal, () => this.#connection.then((connection) => connection.interrupt(), () => {})),
      onAbort(options.secondInterrupt, () => this[Symbol.asyncDispose]()),
    ];
  }

  #open(): Promise<WorkerConnection<Process>> {
    const opened = this.connect().then(async (
      connection,
    ) => (await connection.call("open", this.init), connection));
    opened.catch(() => {});
    return opened;
  }

  /**
   * Waits until the worker has started.
   *
   * @throws The error that kept it from starting.
   */
  ready(): Promise<WorkerConnection<Process>> {
    return this.#connection;
  }

  /** Removes variables from the worker's environment. */
  async withhold(names: readonly string[]): Promise<void> {
    for (const name of names) delete this.init.project.env[name];
    if (names.length) await (await this.#connection).call("withhold", names);
  }

  #call({ path }: Page, method: string, ...params: unknown[]): Promise<unknown> {
    return this.#pages.get(path)!.call(method, ...params);
  }

  async begin(page: Page, keys: string[]): Promise<void> {
    const last = this.#connection;
    if (!(await last).isAlive && last === this.#connection && !this.#disposal) {
      this.#connection = this.#open();
      await (await last)[Symbol.asyncDispose]();
    }
    this.#pages.set(page.path, await this.#connection);
    // If the worker has ended, each block of the page reports that.
    await this.#call(page, "begin", sentPage(page), keys).catch(() => {});
  }

  async unmetRequirement(job: Job): Promise<string | undefined> {
    return text(await this.#call(job.page, "unmetRequirement", sentJob(job)));
  }

  async hasSession(job: Job): Promise<boolean> {
    return !!await this.#call(job.page, "hasSession", sentJob(job)).catch(() => false);
  }

  async endSession(job: Job): Promise<void> {
    await this.#call(job.page, "endSession", sentJob(job)).catch(() => {});
  }

  async run(job: Job, { signal: _, ...options }: JobOptions): Promise<Execution & { hashes?: Hashes }> {
    const { block, page } = job;
    const connection = this.#pages.get(page.path)!;
    let sent: SentExecution | undefined;
    try {
      sent = receivedExecution(await connection.call("run", sentJob(job), options), job, this.project);
      const unmasked = sent.result;
      const secrets = secretsPattern(this.options.secretsOutside?.(job) ?? []);
      if (secrets) sent = await withoutSecrets(sent, secrets);
      const isJudged = block.transcript || block.shown;
      const mask = maskOf(isJudged ? valuesToMask(Object.entries(this.project.env), block.params) : []);
      const verdicts = await verdictsOn(block, {
        result: sent.result,
        unmasked: secrets && unmasked,
        mask,
        isCut: sent.isCut,
        correcting: options.correcting,
        bindings: withBindings(NO_BINDINGS, [
          ...options.bindings ?? [],
          ...sent.bindings?.filter(isOfVariable) ?? [],
        ]),
      });
      const hooks = sent.hooks.map((number) => async (html: string) =>
        await connection.call("hook", number, html) as string
      );
      return { ...sent, verdicts, hooks };
    } catch (error) {
      const failure = sent?.failure ??
        { line: error instanceof InputError && error.line || block.line, message: messageOf(error) };
      return { ...sent ?? failedExecution(failure), failure, verdicts: [], hooks: [] };
    }
  }

  async changedInput(job: Job, { deps, inputs }: Hashes): Promise<string | undefined> {
    if (!this.init.hasOwnFiles || !(deps || inputs)) return undefined;
    return text(await this.#call(job.page, "changedInput", sentJob(job), { deps, inputs }).catch(messageOf));
  }

  async end(page: Page, hasHooks: boolean): Promise<void> {
    await this.#call(page, "end", page.path, hasHooks).catch(() => {});
  }

  /** The project's table of replacements, whose functions run in the worker. */
  async table(): Promise<ReplacementTable> {
    const connection = await this.#connection;
    const entries = await connection.call("table") as [string, unknown?][] | undefined;
    return {
      entries: Array.from(entries ?? [], (entry, i) => [
        String(entry[0]),
        entry.length > 1 ? entry[1] : (context: unknown) => connection.call("replace", i, context),
      ]),
    };
  }

  [Symbol.asyncDispose](): Promise<void> {
    for (const removeListener of this.#listenerRemovers ?? []) removeListener();
    return this.#disposal ??= this.#connection.then(
      (connection) => connection[Symbol.asyncDispose](),
      () => {},
    );
  }
}
