/** The thread that installs the seccomp filter, starts the traced program, and forwards its input and output. */
import { statOf } from "../../base/files/fs.ts";
import { messageOf } from "../../base/problem.ts";
import { type Child, type ChildOptions, startChild } from "../rpc/start_child_process.ts";
import { installFilter } from "./seccomp_filter.ts";
import type { FromSpawner, ListenerSetup, ToSpawner } from "./thread_messages.ts";

const thread = self as unknown as Worker;
const post = (message: FromSpawner): void => thread.postMessage(message);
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
  child = startChild(options, (stderr) => post({ stderr }));
  post({ isStarted: true });
  child.exited.then((exit) => post({ exit }));
  for await (const output of child.output) post({ output });
}

thread.onmessage = ({ data: request }: MessageEvent<ToSpawner>) => {
  if ("start" in request) {
    start(request.start, request.setup).catch((error) => post({ refusal: messageOf(error) }));
  } else if ("send" in request) child?.send(request.send);
  else if (request.action === "ask" || request.action === "end") statOf(`${signal}/${request.action}`);
  else child?.[request.action]();
};
