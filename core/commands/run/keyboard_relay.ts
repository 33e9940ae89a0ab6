import { after } from "../../base/timers.ts";
import { InputError } from "../../base/problem.ts";
import { Descriptor } from "../../shell/platform/common/descriptor.ts";
import { ioctl, OPEN_FLAGS, TIOCSWINSZ } from "../../shell/platform/common/libc.ts";
import type { Poller } from "../../shell/platform/common/poller.ts";
import type { Shell } from "../../shell/statements/shell_interface.ts";
import { readStdinChunk, unreadStdin } from "../../shell/user/read_stdin.ts";

/** A step that ends within this many milliseconds has asked for no input, so the user's terminal is left unchanged. */
const QUICK_STEP = 100;

/**
 * Connects the user's keyboard to a one-shot shell. `sudo` and `ssh` prompt on the controlling terminal, but the user's
 * terminal belongs to lp. So the shell gets a new pseudo-terminal, and lp relays keys and prompts between the two. The
 * shell's output stays a pipe, so that assertions see the same text as in the author's build.
 */
export class KeyboardRelay implements Disposable {
  readonly #master: Descriptor;
  readonly #path: string;
  /** This end is held open, so that the master never reports a hang-up. */
  readonly #slave: number;
  #attachment = new AbortController();
  #cancelTimer?: () => void;
  #relaying?: Promise<void>;

  /** @param show Is called with prompts, and with the echo of typed keys. */
  constructor(readonly poller: Poller, show: (text: string) => void) {
    const c = poller.libc.symbols;
    const fd = c.posix_openpt(OPEN_FLAGS);
    const name = fd >= 0 && c.grantpt(fd) === 0 && c.unlockpt(fd) === 0 && c.ptsname(fd);
    if (!name) throw new InputError("Cannot open a pseudo-terminal: the system has none left");
    this.#path = Deno.UnsafePointerView.getCString(name);
    this.#slave = c.open(new TextEncoder().encode(this.#path + "\0"), OPEN_FLAGS);
    const { rows, columns } = Deno.consoleSize();
    ioctl(poller.libc, this.#slave, TIOCSWINSZ, new Uint16Array([rows, columns, 0, 0]));
    const decoder = new TextDecoder();
    this.#master = new Descriptor(poller, fd, {
      onData: (bytes) => {
        // Raw mode starts before the prompt is shown, so that the user's terminal cannot echo a password.
        this.#relaying ??= this.#relayKeys();
        show(decoder.decode(bytes, { stream: true }));
      },
    });
  }

  /** Makes the pseudo-terminal the shell's controlling terminal and its stdin. */
  async attach(shell: Shell): Promise<void> {
    [this.#attachment, this.#relaying] = [new AbortController(), undefined];
    // A session leader that opens a terminal makes it its controlling one. Only the shell's own process group may
    // read it, and an interactive bash gives each command another until job control has been on and off.
    await shell.run(`\\set -m; \\set +m; \\exec <>${this.#path}`, { hidden: true });
    this.#cancelTimer = after(QUICK_STEP, () => this.#relaying ??= this.#relayKeys());
  }

  async #relayKeys(): Promise<void> {
    if (this.#attachment.signal.aborted) return;
    // With `cbreak`, Ctrl-C still interrupts lp.
    Deno.stdin.setRaw(true, { cbreak: true });
    for (let keys; (keys = await readStdinChunk(this.#attachment.signal));) this.#master.write(keys);
    Deno.stdin.setRaw(false);
  }

  /** Stops relaying keys. Lines that no program has read were typed ahead, so they are kept for lp's next question. */
  async detach(): Promise<void> {
    this.#cancelTimer?.();
    this.#attachment.abort();
    await this.#relaying;
    this.#master.read();
    unreadStdin(this.#unreadLines());
  }

  #unreadLines(): Uint8Array<ArrayBuffer>[] {
    const lines = [];
    for (;;) {
      const line = new Uint8Array(4096);
      const count = this.poller.libc.symbols.read(this.#slave, line, line.length);
      if (count <= 0) return lines;
      lines.push(line.subarray(0, count));
    }
  }

  [Symbol.dispose](): void {
    this.poller.libc.symbols.close(this.#slave);
    this.#master.close();
  }
}
