/** Follows the system calls of a sandbox to find the servers that its processes try to reach. */
import type { NetworkUse } from "../../model/footprint.ts";
import type { Call } from "./decode_syscall.ts";
import { Sockets } from "./socket_tracker.ts";

/** Every program that looks up a user or a host asks here first. */
const NAME_SERVICES = /\/(nscd|systemd\/userdb)\//;

export class NetworkObserver {
  readonly #sockets = new Sockets();

  hear(call: Call, pid: number): void {
    if (call.kind === "bind") this.#sockets.bind(pid, call.fd, call.address);
    if (call.kind !== "connect" || ("path" in call.address && NAME_SERVICES.test(call.address.path))) return;
    this.#sockets.connect(pid, call.address);
  }

  /** What has been seen since the last call. */
  result(): NetworkUse {
    return { address: this.#sockets.takeStranger() };
  }
}
