import { type Diagnostic, InputError, messageOf } from "../../base/problem.ts";
import { onAbort } from "../../base/timers.ts";
import type { Job } from "../../model/job.ts";
import type { Page } from "../../model/page.ts";
import type { Project } from "../../model/project.ts";
import type { ReplacementTable } from "../../read/replace/replacement_table.ts";
import type { Child } from "../../shell/rpc/child.ts";
import { hide, maskOf, secretsPattern, valuesToMask } from "../../shell/output/mask_secrets.ts";
import { type Execution, failedExecution, verdictsOn } from "../run/execute_block.ts";
import type { Executor, Hashes, JobOptions } from "../run/executor.ts";
import { rewritten } from "../run/mask_result.ts";
import type { Opening } from "./worker_main.ts";
import type { Link } from "./worker_connection.ts";
import { receivedExecution, type SentExecution, sentJob, sentPage } from "./worker_messages.ts";

const text = (value: unknown): string | undefined => value ? String(value) : undefined;

async function withoutSecrets(sent: SentExecution, secrets: RegExp): Promise<SentExecution> {
  const masked = ({ line, message }: Diagnostic): Diagnostic => ({ line, message: hide(message, secrets) });
  return {
    ...sent,
    result: await rewritten(sent.result, {}, { inOutput: () => secrets }),
    failure: sent.failure && masked(sent.failure),
    warnings: sent.warnings.map(masked),
    notes: sent.notes.map(masked),
  };
}

export interface RemoteOptions {
  signal: AbortSignal;
  lastSignal: AbortSignal;
  /** Gives the secrets that the worker does not know, to be masked in what it sends back. Default: none. */
  secretsOutside?(job: Job): string[];
}

/** Has a guest run blocks. It judges their results anew, as it would cached ones. */
export class RemoteExecutor<Process extends Child = Child> implements Executor, AsyncDisposable {
  #link: Promise<Link<Process>>;
  readonly #pages = new Map<string, Link<Process>>();
  readonly #callOffs: (() => void)[];
  #disposal?: Promise<void>;

  /** @param connect Starts a guest: at once, and for the next page should that one end. */
  constructor(
    readonly project: Project,
    readonly opening: Opening,
    readonly connect: () => Promise<Link<Process>>,
    readonly options: RemoteOptions,
  ) {
    this.#link = this.#open();
    this.#callOffs = [
      onAbort(options.signal, () => this.#link.then((link) => link.interrupt(), () => {})),
      onAbort(options.lastSignal, () => this[Symbol.asyncDispose]()),
    ];
  }

  #open(): Promise<Link<Process>> {
    const opened = this.connect().then(async (link) => (await link.call("open", this.opening), link));
    opened.catch(() => {});
    return opened;
  }

  /** @throws What kept the guest from starting. */
  ready(): Promise<Link<Process>> {
    return this.#link;
  }

  /** Takes variables from the guest's environment. */
  async withhold(names: readonly string[]): Promise<void> {
    for (const name of names) delete this.opening.project.env[name];
    if (names.length) await (await this.#link).call("withhold", names);
  }

  #call({ path }: Page, method: string, ...params: unknown[]): Promise<unknown> {
    return this.#pages.get(path)!.call(method, ...params);
  }

  async begin(page: Page, keys: string[]): Promise<void> {
    const last = this.#link;
    if (!(await last).isAlive && last === this.#link && !this.#disposal) {
      this.#link = this.#open();
      await (await last)[Symbol.asyncDispose]();
    }
    this.#pages.set(page.path, await this.#link);
    // Should it have ended, each block says so.
    await this.#call(page, "begin", sentPage(page), keys).catch(() => {});
  }

  async unmet(job: Job): Promise<string | undefined> {
    return text(await this.#call(job.page, "unmet", sentJob(job)));
  }

  async hasSession(job: Job): Promise<boolean> {
    return !!await this.#call(job.page, "hasSession", sentJob(job)).catch(() => false);
  }

  async endSession(job: Job): Promise<void> {
    await this.#call(job.page, "endSession", sentJob(job)).catch(() => {});
  }

  async run(job: Job, { signal: _, ...options }: JobOptions): Promise<Execution & { hashes?: Hashes }> {
    const { block, page } = job;
    const link = this.#pages.get(page.path)!;
    let sent: SentExecution | undefined;
    try {
      sent = receivedExecution(await link.call("run", sentJob(job), options), job, this.project);
      const unmasked = sent.result;
      const secrets = secretsPattern(this.options.secretsOutside?.(job) ?? []);
      if (secrets) sent = await withoutSecrets(sent, secrets);
      const isJudged = block.transcript || block.shown;
      const mask = maskOf(isJudged ? valuesToMask(Object.entries(this.project.env), block.params) : []);
      const verdicts = await verdictsOn(block, {
        result: sent.result,
        real: secrets && unmasked,
        mask,
        isCut: sent.isCut,
        mending: options.mending,
      });
      const hooks = sent.hooks.map((number) => async (html: string) =>
        await link.call("hook", number, html) as string
      );
      return { ...sent, verdicts, hooks };
    } catch (error) {
      const failure = sent?.failure ??
        { line: error instanceof InputError && error.line || block.line, message: messageOf(error) };
      return { ...sent ?? failedExecution(failure), failure, verdicts: [], hooks: [] };
    }
  }

  async changedInput(job: Job, { deps, inputs }: Hashes): Promise<string | undefined> {
    if (!this.opening.isApart || !(deps || inputs)) return undefined;
    return text(await this.#call(job.page, "changedInput", sentJob(job), { deps, inputs }).catch(messageOf));
  }

  async end(page: Page, hasHooks: boolean): Promise<void> {
    await this.#call(page, "end", page.path, hasHooks).catch(() => {});
  }

  /** The project's table of replacements, whose functions run in the guest. */
  async table(): Promise<ReplacementTable> {
    const link = await this.#link;
    const entries = await link.call("table") as [string, unknown?][] | undefined;
    return {
      entries: Array.from(entries ?? [], (entry, i) => [
        String(entry[0]),
        entry.length > 1 ? entry[1] : (context: unknown) => link.call("replace", i, context),
      ]),
    };
  }

  [Symbol.asyncDispose](): Promise<void> {
    for (const callOff of this.#callOffs ?? []) callOff();
    return this.#disposal ??= this.#link.then((link) => link[Symbol.asyncDispose](), () => {});
  }
}
