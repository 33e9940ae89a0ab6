/** The thread that receives each traced system call. It records the call, then lets it continue unchanged. */
import { FingerprintReader } from "../../base/files/file_fingerprint.ts";
import { messageOf } from "../../base/problem.ts";
import * as hasher from "../../base/xxhash.ts";
import { SyscallRequest, type TracedCall } from "./decode_syscall.ts";
import { ActivityObserver } from "./sandbox_access_observer.ts";
import { FileUseObserver } from "./file_dependency_observer.ts";
import type { ListenerSetup } from "./thread_messages.ts";
import { IgnoredPaths } from "./ignored_paths.ts";

const [RECEIVE, SEND, IS_VALID, SET_FLAGS] = [0xc0502100, 0xc0182101, 0x40082102, 0x40082104];
const [CONTINUE, WAKE_ON_THIS_CORE] = [1n << 32n, 1n];
const O_CLOEXEC = 0o2000000;

const { symbols: c } = Deno.dlopen("libc.so.6", {
  ioctl: { parameters: ["i32", "u32", "buffer"], result: "i32" },
  set: { name: "ioctl", parameters: ["i32", "u32", "u64"], result: "i32" },
  open: { parameters: ["buffer", "i32"], result: "i32" },
  close: { parameters: ["i32"], result: "i32" },
});
const thread = self as unknown as Worker;

/** The descriptor of the sandbox's root folder. */
let rootDescriptor = -1;

/** Returns a lasting path to the root folder of a sandboxed process, or "" for a process outside the sandbox. */
function openSandboxRoot(pid: number): string {
  if (Deno.readLinkSync(`/proc/${pid}/ns/mnt`) === Deno.readLinkSync("/proc/self/ns/mnt")) return "";
  rootDescriptor = c.open(new TextEncoder().encode(`/proc/${pid}/root\0`), O_CLOEXEC);
  if (rootDescriptor < 0) throw new Error("the sandbox's files cannot be read");
  return `/proc/self/fd/${rootDescriptor}`;
}

function listen(fd: number, { options: traceOptions, controlPath: signal }: ListenerSetup): void {
  const states = new FingerprintReader(hasher);
  const ignoredPaths = new IgnoredPaths(traceOptions);
  const sandbox = traceOptions.sandbox && { ...traceOptions.sandbox, root: "" };
  const newObserver = (): FileUseObserver | ActivityObserver =>
    traceOptions.kind === "activity"
      ? new ActivityObserver()
      : new FileUseObserver(states, ignoredPaths, sandbox);
  const [notification, answer] = [
    new BigUint64Array(new ArrayBuffer(80)),
    new BigUint64Array(new ArrayBuffer(24)),
  ];
  const request = new SyscallRequest(new DataView(notification.buffer));
  // There is no observer until the first request for a result, because earlier calls belong to the worker's own
  // start.
  let observer: ReturnType<typeof newObserver> | undefined;
  const isSignal = (call: TracedCall | undefined, word: string): boolean =>
    call?.kind === "path" && call.path === `${signal}/${word}`;
  c.set(fd, SET_FLAGS, WAKE_ON_THIS_CORE);
  for (let calls: TracedCall[] = []; !isSignal(calls[0], "end");) {
    if (c.ioctl(fd, RECEIVE, notification.fill(0n)) < 0) continue;
    answer.set([notification[0], 0n, CONTINUE]);
    try {
      calls = request.calls();
      for (const call of calls) ignoredPaths.observe(call, request.pid);
      if (observer && sandbox) sandbox.root ||= openSandboxRoot(request.pid);
      if (!isSignal(calls[0], "ask") && sandbox?.root !== "") {
        for (const call of calls) observer?.observe(call, request.pid);
      }
    } catch (error) {
      // If the process was killed while it waited, its call never runs, and the error does not matter.
      const why = `lp could not follow one of its processes: ${messageOf(error)}`;
      if (c.ioctl(fd, IS_VALID, answer) === 0) observer?.observe({ kind: "doubt", why }, request.pid);
      calls = [];
    }
    if (isSignal(calls[0], "ask")) {
      thread.postMessage({ result: observer?.result() });
      if (!observer || traceOptions.kind === "footprint") observer = newObserver();
    }
    c.ioctl(fd, SEND, answer);
  }
}

thread.onmessage = ({ data: setup }: MessageEvent<ListenerSetup>) => {
  Atomics.wait(setup.listener, 0, 0);
  const [fd] = setup.listener;
  try {
    if (fd >= 0) listen(fd, setup);
  } finally {
    // Once this is closed, the traced calls of any remaining process fail at once instead of waiting.
    c.close(fd);
    if (rootDescriptor >= 0) c.close(rootDescriptor);
    thread.postMessage({ hasEnded: true });
  }
};
thread.postMessage({ isReady: true });
