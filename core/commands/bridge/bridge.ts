import { describe, problemOf } from "../../base/problem.ts";
import { onAbort } from "../../base/timers.ts";
import type { Options } from "../../model/options.ts";
import { connectToParent } from "../../shell/rpc/connect_to_parent.ts";
import { build } from "../build.ts";
import { evaluate, type EvaluateOptions } from "../evaluate.ts";
import { list } from "../list.ts";
import { test } from "../test.ts";
import { update, type UpdateOptions } from "../update.ts";
import { Host, type HostOptions, type HostPage, type RenderRequest } from "./site_generator_adapter_api.ts";

/**
 * `lp bridge`: answers the calls of a program in another language or runtime, until that closes lp's stdin. The
 * protocol is that of `core/shell/rpc/channel.ts`. The first line that lp reads is the prefix for the lines that it
 * writes.
 */
export async function bridge(interruption: AbortSignal): Promise<void> {
  const channel = connectToParent(() => {});
  const ended = new AbortController();
  const signal = AbortSignal.any([interruption, ended.signal]);
  let host: Host | undefined;
  let queue: Promise<unknown> = Promise.resolve();
  // Calls run one at a time, so that a session gets pages in the order in which they were sent.
  const queued =
    <A extends unknown[]>(method: (...params: A) => unknown) => (...params: A): Promise<unknown> => {
      const result = queue.then(() => method(...params)).catch((error) => {
        throw Object.assign(error, { message: describe(problemOf(error)) });
      });
      queue = result.catch(() => {});
      return result;
    };
  const withChannel = <T extends Options>(options: T): T => ({
    ...options,
    signal,
    onEvent: (event) => channel.notify("event", event),
  });
  channel.methods = {
    build: queued((options: Options) => build(withChannel(options))),
    test: queued((options: Options) => test(withChannel(options))),
    list: queued((options: Options) => list(withChannel(options))),
    update: queued((options: UpdateOptions) =>
      update({
        ...withChannel(options),
        onDiff: (diff) => channel.notify("diff", diff),
        onWrite: (page) => channel.notify("write", page),
      })
    ),
    evaluate: queued((text: string, options: EvaluateOptions) => evaluate(text, withChannel(options))),
    open: queued(async (options: HostOptions) => {
      host ??= await Host.open({ ...options, signal });
    }),
    prepare: queued((pages: HostPage[], isAll?: boolean) => host!.prepare(pages, isAll)),
    render: queued((file: string, request?: RenderRequest) => host!.render(file, request)),
    finish: queued((file: string, html: string) => host!.finish(file, html)),
  };
  await Promise.race([
    channel.closed,
    new Promise<void>((resolve) => onAbort(interruption, resolve)),
  ]);
  ended.abort();
  await queue;
  await host?.[Symbol.asyncDispose]();
}
