/** The thread that takes the filter, starts the traced program, and passes its streams on. */
import { statOf } from "../../base/files/fs.ts";
import { messageOf } from "../../base/problem.ts";
import { type Child, type ChildOptions, startChild } from "../rpc/child.ts";
import { installFilter } from "./seccomp_filter.ts";
import type { FromSpawner, ListenerSetup, ToSpawner } from "./thread_messages.ts";

const thread = self as unknown as Worker;
const tell = (message: FromSpawner): void => thread.postMessage(message);
let child: Child | undefined;
let signal = "";

async function start(options: ChildOptions, setup: ListenerSetup): Promise<void> {
  let listener = -1;
  try {
    listener = installFilter();
  } finally {
    Atomics.store(setup.listener, 0, listener);
    Atomics.notify(setup.listener, 0);
  }
  signal = setup.controlPath;
  child = startChild(options, (said) => tell({ said }));
  tell({ isStarted: true });
  child.exited.then((exit) => tell({ exit }));
  for await (const output of child.output) tell({ output });
}

thread.onmessage = ({ data: order }: MessageEvent<ToSpawner>) => {
  if ("start" in order) {
    start(order.start, order.setup).catch((error) => tell({ refusal: messageOf(error) }));
  } else if ("send" in order) child?.send(order.send);
  else if (order.act === "ask" || order.act === "end") statOf(`${signal}/${order.act}`);
  else child?.[order.act]();
};
