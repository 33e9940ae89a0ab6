import { LosslessDecoder } from "../../base/text/lossless_decoder.ts";
import { type Block, pageStateKey } from "../../model/block.ts";
import type { Page } from "../../model/page.ts";
import { lenientParam } from "../../model/parameters.ts";
import type { Value } from "../../model/value.ts";
import type { Launch } from "../../shell/platform/common/launch.ts";
import type { Shell } from "../../shell/statements/shell_interface.ts";
import type { ShellPool } from "../../shell/pool/shell_pool.ts";
import { OneShotShell } from "../../shell/one_shot/one_shot_shell.ts";
import type { Session } from "../../shell/session/session.ts";
import { NoTtyShell } from "../../shell/session/run_statements_without_tty.ts";

/**
 * Whether the shell that this block shares with its page needs a terminal. A `cleanup` block needs one too, because
 * only a shell on a terminal survives Ctrl-C.
 */
export const isOnTerminal = (block: Block, { blocks }: Page): boolean =>
  blocks.some(({ sharesPage, isSandboxed, params }) =>
    sharesPage && isSandboxed === block.isSandboxed && (params.tty || lenientParam(params, "cleanup"))
  );

/**
 * The shell that a page's transcripts, hidden blocks and `shown=next` blocks share, as a reader would use one shell
 * for the whole page.
 */
export class PageShell implements AsyncDisposable {
  /**
   * The `cwd` that the shell last entered. A `cwd` for the whole page is entered only once, so that it does not undo
   * a `cd`.
   */
  cwd?: Value;
  #shell?: Shell;
  #unplugged?: NoTtyShell;

  constructor(readonly shells: ShellPool, readonly page: Page) {}

  /** The current shell, which may have exited. */
  get shell(): Shell | undefined {
    return this.#shell;
  }

  /** Gives the shell for this block, with or without the terminal. It starts a new one if the last has exited. */
  async open(block: Block, key: string, launch: Launch): Promise<Shell> {
    const { params, transcript } = block;
    const { shells, page } = this;
    if (!isOnTerminal(block, page)) {
      if (this.#shell?.alive) return this.#shell;
      const { rawOutput, emptyStdin, runsAllCommands } = transcript?.traits ?? {};
      const options = {
        decoder: rawOutput ? new LosslessDecoder() : undefined,
        emptyStdin,
        resetsExitCode: runsAllCommands,
      };
      return this.#shell = shells.oneShot(launch, page.path, key, options);
    }
    const session = this.#shell = await shells.named(pageStateKey(block, page.path), launch, {
      ...params,
      terminal: "pty",
    });
    if (params.tty) return session;
    if (this.#unplugged?.session !== session) {
      await this.#unplugged?.[Symbol.asyncDispose]();
      this.#unplugged = new NoTtyShell(session, shells.poller);
    }
    return this.#unplugged;
  }

  /** Leaves the shell to the command that runs in it, so that `open` starts another. Returns a function that ends it. */
  detach(): () => Promise<void> {
    const [shell, unplugged] = [this.#shell, this.#unplugged];
    this.#shell = this.#unplugged = undefined;
    if (shell instanceof OneShotShell) return () => shell.stop();
    this.shells.removeName(shell as Session);
    return () => this.shells.release(shell as Session).finally(() => unplugged?.[Symbol.asyncDispose]());
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#unplugged?.[Symbol.asyncDispose]();
    await this.#shell?.[Symbol.asyncDispose]();
  }
}
