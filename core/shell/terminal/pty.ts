import { InputError } from "../../base/problem.ts";
import { Descriptor } from "../platform/common/descriptor.ts";
import { newTag } from "../platform/common/signal_and_end_processes.ts";
import { platform } from "../platform/mod.ts";
import { BASH_FLAGS } from "../platform/common/launch.ts";
import { ioctl, OPEN_FLAGS, TIOCSWINSZ } from "../platform/common/libc.ts";
import type { SpawnedProcess, Spawner } from "../platform/common/spawner.ts";
import type { Terminal, TerminalOptions } from "./terminal_interface.ts";

const encoder = new TextEncoder();

/** Starts bash on a new pseudo-terminal. Needs `--allow-ffi` and `--allow-run`. */
export function openPty(spawner: Spawner, options: TerminalOptions): Terminal {
  const { poller } = spawner;
  const c = poller.libc.symbols;
  const master = new Descriptor(poller, c.posix_openpt(OPEN_FLAGS), { onData: options.onData });
  const name = c.grantpt(master.fd) === 0 && c.unlockpt(master.fd) === 0 && c.ptsname(master.fd);
  const path = name ? Deno.UnsafePointerView.getCString(name) : "";
  // lp holds the slave open, so that the master never reports a hang-up. The shell's exit closes the terminal
  // instead.
  const slave = c.open(encoder.encode(path + "\0"), OPEN_FLAGS);
  let isOpen = true;
  const close = (): void => (isOpen = false, c.close(slave), master.close());

  let shell: SpawnedProcess;
  try {
    if (slave < 0) throw new InputError("Cannot open a pseudo-terminal: the system has none left");
    ioctl(poller.libc, slave, TIOCSWINSZ, new Uint16Array([options.size.rows, options.size.cols, 0, 0]));
    shell = spawner.bashOnTerminal(BASH_FLAGS, options, path);
  } catch (error) {
    close();
    throw error;
  }
  const tree = { pid: shell.pid, tag: newTag(), since: performance.now() };
  const ended = shell.exited.then((code) => (master.read(), close(), options.onExit(code)));
  return {
    ...tree,
    reused: false,
    write: (bytes) => master.write(bytes),
    flush: () => Promise.resolve(master.read()),
    async kill() {
      if (isOpen) await platform.hangUp(tree, ended);
      await platform.endTrees([tree]);
    },
  };
}
