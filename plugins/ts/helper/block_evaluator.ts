/** Runs blocks, one at a time. */
import process from "node:process";
import { setImmediate } from "node:timers/promises";
import type { PageHook } from "../../../core/contract/mod.ts";
import type { Channel } from "../../../core/contract/process.ts";
import type { BlockInfo } from "../../_script/request.ts";
import type { ScriptRequest } from "../../_script/run_script.ts";
import { bodyLocation } from "../../_script/body_location.ts";
import type { TsProgram } from "../program.ts";
import { ExitSignal, ScriptFailure, StackTraces } from "./failures.ts";
import { PendingWork } from "./pending_work.ts";
import type { SharedScope } from "./shared_scope.ts";
import { showRequestByName, showRequestFor } from "./show.ts";
import { sendStderrTo } from "./stderr.ts";
import { TestRunner } from "./test_runner.ts";

/** A request to run a block. `maxPendingSeconds` limits the wait for work that the block did not await. */
type TsRequest = ScriptRequest & TsProgram & { maxPendingSeconds: number };

const LP_METHODS = ["warn", "directory", "dependOn", "readText", "publish", "shell"];

const exitCode = (): number => Number(process.exitCode ?? 0) || Deno.exitCode;

export class BlockEvaluator {
  readonly hooks: PageHook[] = [];
  readonly #traces = new StackTraces();
  readonly #pending = new PendingWork();
  readonly #tests = new TestRunner();
  /** Ends the running block early. */
  #interrupt?: (reason: unknown) => void;
  #directory = "";

  constructor(readonly call: Channel["call"], readonly scope: SharedScope) {
    const caught = (event: Event, reason: unknown): void => {
      event.preventDefault();
      if (!(reason instanceof ExitSignal)) this.#interrupt?.(reason);
    };
    addEventListener("error", (event) => caught(event, event.error));
    addEventListener("unhandledrejection", (event) => caught(event, event.reason));
    // Calling exit ends only the block. The process keeps running for the rest of the session.
    Deno.exit = process.exit = (code?: number | string | null): never => {
      const exit = new ExitSignal(Number(code ?? exitCode()));
      this.#interrupt?.(exit);
      throw exit;
    };
  }

  #enter({ ctx, facts, directory, env }: BlockInfo): void {
    // A session keeps the directory that its own code has entered with Deno.chdir.
    if (!(facts.session || facts.sharesPage) || ctx.cwd || directory !== this.#directory) {
      Deno.chdir(directory);
    }
    this.#directory = directory;
    process.exitCode = Deno.exitCode = 0;
    this.#pending.begin();
    this.#tests.begin();
    for (const [name, value] of Object.entries(env)) {
      if (value === null) Deno.env.delete(name);
      else Deno.env.set(name, value);
    }
  }

  /**
   * Defines the block's `ctx` and `show`. Returns the list of its calls to lp, which are awaited even if the block does
   * not await them.
   */
  #provideGlobals({ ctx, facts }: BlockInfo, { named }: ScriptRequest): Promise<unknown>[] {
    const calls: Promise<unknown>[] = [];
    const call = (method: string, ...params: unknown[]): Promise<unknown> => {
      // The error is created now, while the stack trace still has the block's line.
      const failure = new ScriptFailure();
      const answer = this.call(method, ...params);
      calls.push(answer.catch(() => {}));
      // The block gets a separate promise, whose rejection fails the block unless the block handles it.
      return answer.catch(({ message }) => Promise.reject(Object.assign(failure, { message })));
    };
    const helpers = LP_METHODS.map((name) => [name, (...params: unknown[]) => call(name, ...params)]);
    const afterPage = (hook: PageHook): void => void call("afterPage", this.hooks.push(hook) - 1);
    const show = (value: unknown, options = {}): Promise<unknown> =>
      call("show", showRequestFor(value, options, ctx, named));
    this.scope.provide({
      ctx: { ...ctx, lp: { ...facts, ...Object.fromEntries(helpers), afterPage } },
      show,
    });
    return calls;
  }

  /**
   * Waits for pending work. Work that does not end, such as a server, is left running. What it printed during the wait
   * depends on timing, and is discarded.
   */
  async #awaitPending(calls: Promise<unknown>[], maxPendingSeconds: number): Promise<void> {
    await Promise.all(calls);
    await this.call("mark");
    const outcome = await this.#pending.settled(maxPendingSeconds);
    if (outcome === "done") return;
    await this.call("rewind");
    if (outcome === "left") {
      await this.call("note", "The block leaves work running, whose output and errors are not seen");
    }
  }

  async #evaluate(block: BlockInfo, request: TsRequest): Promise<void> {
    const { page, session, sharesPage, piped } = block.facts;
    const calls = this.#provideGlobals(block, request);
    const source = this.scope.moduleOf(request, page.bodyLine, !!session || sharesPage || piped);
    const url = URL.createObjectURL(new Blob([source], { type: "application/typescript" }));
    const { promise: interrupted, reject } = Promise.withResolvers();
    this.#traces.add(url, bodyLocation(page).path);
    this.#interrupt = reject;
    const finished = async (): Promise<void> => {
      await import(url);
      await this.#tests.run();
      await this.#awaitPending(calls, request.maxPendingSeconds);
      await this.#tests.run();
      if (exitCode()) throw new ExitSignal(exitCode());
    };
    try {
      await Promise.race([interrupted, finished()]);
    } catch (error) {
      if (!(error instanceof ExitSignal) || error.code) throw this.#traces.failureOf(error, url);
    } finally {
      this.#pending.end();
    }
    // A renderer that fails is known only after a turn of the event loop.
    const late = Promise.withResolvers();
    this.#interrupt = late.reject;
    await Promise.race([late.promise, Promise.all(calls).then(() => setImmediate())]).catch((error) => {
      throw this.#traces.failureOf(error, url);
    });
    if (request.short) await this.call("show", showRequestByName(request.short.name, request.named));
  }

  /** Runs a block. Returns its variable `result` if the block is piped into another mode. */
  async run(block: BlockInfo, request: TsRequest): Promise<unknown> {
    this.#enter(block);
    using _ = block.stderr ? sendStderrTo(block.stderr) : undefined;
    try {
      await this.#evaluate(block, request);
      return block.facts.piped ? this.scope.plainValueOf("result") : undefined;
    } finally {
      this.#interrupt = undefined;
    }
  }
}
