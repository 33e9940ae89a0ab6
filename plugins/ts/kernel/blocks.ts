/** Runs blocks, one at a time. */
import process from "node:process";
import { setImmediate } from "node:timers/promises";
import type { PageHook } from "../../../core/contract/mod.ts";
import type { Channel } from "../../../core/contract/process.ts";
import type { BlockInfo } from "../../_script/request.ts";
import type { ScriptTask } from "../../_script/script.ts";
import type { Program } from "../program.ts";
import { Exit, Failure, Traces } from "./failures.ts";
import type { Scope } from "./scope.ts";
import { shownByName, shownOf } from "./show.ts";

const HELPERS = ["warn", "directory", "dependOn", "readText", "publish", "shell"];

export class Blocks {
  readonly hooks: PageHook[] = [];
  readonly #traces = new Traces();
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
      const exit = new Exit(Number(code ?? 0));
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

  async #evaluate(block: BlockInfo, task: ScriptTask & Program): Promise<void> {
    const { page, session, sharesPage, piped } = block.facts;
    const calls = this.#equip(block, task);
    const source = this.scope.moduleOf(task, page.bodyLine, !!session || sharesPage || piped);
    const url = URL.createObjectURL(new Blob([source], { type: "application/typescript" }));
    const { promise: interrupted, reject } = Promise.withResolvers();
    this.#traces.add(url, page.path);
    this.#interrupt = reject;
    try {
      await Promise.race([interrupted, import(url)]);
    } catch (error) {
      if (!(error instanceof Exit) || error.code) throw this.#traces.failureOf(error, url);
    }
    // A renderer that fails, or a promise that nobody waits for, is known only after a turn of the event loop.
    const late = Promise.withResolvers();
    this.#interrupt = late.reject;
    await Promise.race([late.promise, Promise.all(calls).then(() => setImmediate())]).catch((error) => {
      throw this.#traces.failureOf(error, url);
    });
    if (task.short) await this.call("show", shownByName(task.short.name, task.named));
  }

  /** Gives the variable `result`, when the block is piped into another mode. */
  async run(block: BlockInfo, task: ScriptTask & Program): Promise<unknown> {
    this.#enter(block);
    try {
      await this.#evaluate(block, task);
      return block.facts.piped ? this.scope.plainValueOf("result") : undefined;
    } finally {
      this.#interrupt = undefined;
    }
  }
}
