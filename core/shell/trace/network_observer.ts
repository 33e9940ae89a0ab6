/** Follows the system calls of a sandbox to find the servers that its processes try to reach. */
import type { NetworkUse } from "../../model/traced_inputs.ts";
import type { TracedCall } from "./decode_syscall.ts";
import { SocketTracker } from "./socket_tracker.ts";

/** The sockets of name service caches. Every program that looks up a user or a host tries them first. */
const NAME_SERVICES = /\/(nscd|systemd\/userdb)\//;

export class NetworkObserver {
  readonly #sockets = new SocketTracker();

  observe(call: TracedCall, pid: number): void {
    if (call.kind === "bind") this.#sockets.bind(pid, call.fd, call.address);
    if (call.kind !== "connect" || ("path" in call.address && NAME_SERVICES.test(call.address.path))) return;
    this.#sockets.connect(pid, call.address);
  }

  /** Returns the network use since the last call. */
  result(): NetworkUse {
    return { address: this.#sockets.takeForeignAddress() };
  }
}
