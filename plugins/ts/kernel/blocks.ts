/** Runs blocks, one at a time. */
import process from "node:process";
import { setImmediate } from "node:timers/promises";
import type { PageHook } from "../../../core/contract/mod.ts";
import type { Channel } from "../../../core/contract/process.ts";
import type { BlockInfo } from "../../_script/request.ts";
import type { ScriptTask } from "../../_script/script.ts";
import { placeOfBody } from "../../_script/place.ts";
import type { Program } from "../program.ts";
import { Exit, Failure, Traces } from "./failures.ts";
import { PendingWork } from "./pending.ts";
import type { Scope } from "./scope.ts";
import { shownByName, shownOf } from "./show.ts";
import { sendStderrTo } from "./stderr.ts";
import { Tests } from "./tests.ts";

/** `patience` is the most seconds to wait for the block's pending work. */
type Task = ScriptTask & Program & { patience: number };

const HELPERS = ["warn", "directory", "dependOn", "readText", "publish", "shell"];

const exitCode = (): number => Number(process.exitCode ?? 0) || Deno.exitCode;

export class Blocks {
  readonly hooks: PageHook[] = [];
  readonly #traces = new Traces();
  readonly #pending = new PendingWork();
  readonly #tests = new Tests();
  /** Ends the running block early. */
  #interrupt?: (reason: unknown) => void;
  #directory = "";

  constructor(readonly call: Channel["call"], readonly scope: Scope) {
    const caught = (event: Event, reason: unknown): void => {
      event.preventDefault();
      if (!(reason instanceof Exit)) this.#interrupt?.(reason);
    };
    addEventListener("error", (event) => caught(event, event.error));
    addEventListener("unhandledrejection", (event) => caught(event, event.reason));
    // The block ends, and its session goes on.
    Deno.exit = process.exit = (code?: number | string | null): never => {
      const exit = new Exit(Number(code ?? exitCode()));
      this.#interrupt?.(exit);
      throw exit;
    };
  }

  #enter({ ctx, facts, directory, env }: BlockInfo): void {
    // A session stays where its own Deno.chdir has taken it.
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

  /** Gives the block its `ctx` and `show`. Returns the calls to lp, which it need not wait for itself. */
  #equip({ ctx, facts }: BlockInfo, { named }: ScriptTask): Promise<unknown>[] {
    const calls: Promise<unknown>[] = [];
    const call = (method: string, ...params: unknown[]): Promise<unknown> => {
      // Made now, while the stack still has the block's line.
      const failure = new Failure();
      const answer = this.call(method, ...params);
      calls.push(answer.catch(() => {}));
      // A promise of its own, whose rejection fails the block unless the block handles it.
      return answer.catch(({ message }) => Promise.reject(Object.assign(failure, { message })));
    };
    const helpers = HELPERS.map((name) => [name, (...params: unknown[]) => call(name, ...params)]);
    const afterPage = (hook: PageHook): void => void call("afterPage", this.hooks.push(hook) - 1);
    const show = (value: unknown, options = {}): Promise<unknown> =>
      call("show", shownOf(value, options, ctx, named));
    this.scope.provide({
      ctx: { ...ctx, lp: { ...facts, ...Object.fromEntries(helpers), afterPage } },
      show,
    });
    return calls;
  }

  /** Work that does not end, such as a server's, is left running. What it has printed meanwhile is chance. */
  async #awaitPending(calls: Promise<unknown>[], patience: number): Promise<void> {
    await Promise.all(calls);
    await this.call("mark");
    const outcome = await this.#pending.settled(patience);
    if (outcome === "done") return;
    await this.call("rewind");
    if (outcome === "left") {
      await this.call("note", "The block leaves work running, whose output and errors are not seen");
    }
  }

  async #evaluate(block: BlockInfo, task: Task): Promise<void> {
    const { page, session, sharesPage, piped } = block.facts;
    const calls = this.#equip(block, task);
    const source = this.scope.moduleOf(task, page.bodyLine, !!session || sharesPage || piped);
    const url = URL.createObjectURL(new Blob([source], { type: "application/typescript" }));
    const { promise: interrupted, reject } = Promise.withResolvers();
    this.#traces.add(url, placeOfBody(page).path);
    this.#interrupt = reject;
    const finished = async (): Promise<void> => {
      await import(url);
      await this.#tests.run();
      await this.#awaitPending(calls, task.patience);
      await this.#tests.run();
      if (exitCode()) throw new Exit(exitCode());
    };
    try {
      await Promise.race([interrupted, finished()]);
    } catch (error) {
      if (!(error instanceof Exit) || error.code) throw this.#traces.failureOf(error, url);
    } finally {
      this.#pending.end();
    }
    // A renderer that fails is known only after a turn of the event loop.
    const late = Promise.withResolvers();
    this.#interrupt = late.reject;
    await Promise.race([late.promise, Promise.all(calls).then(() => setImmediate())]).catch((error) => {
      throw this.#traces.failureOf(error, url);
    });
    if (task.short) await this.call("show", shownByName(task.short.name, task.named));
  }

  /** Gives the variable `result`, when the block is piped into another mode. */
  async run(block: BlockInfo, task: Task): Promise<unknown> {
    this.#enter(block);
    using _ = block.stderr ? sendStderrTo(block.stderr) : undefined;
    try {
      await this.#evaluate(block, task);
      return block.facts.piped ? this.scope.plainValueOf("result") : undefined;
    } finally {
      this.#interrupt = undefined;
    }
  }
}
