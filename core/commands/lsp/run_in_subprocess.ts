/** Runs a buffer in a second lp process. That process ends all that it has started once its input closes. */
import { statOf } from "../../base/files/fs.ts";
import { ownCommand } from "../../base/install/self_command.ts";
import type { BlockReport } from "../../model/report.ts";
import { sendSignal } from "../../shell/platform/common/signal_and_end_processes.ts";
import { Channel, RemoteError } from "../../shell/rpc/channel.ts";
import { type Child, startChild } from "../../shell/rpc/start_child_process.ts";
import type { RunFinding } from "./track_findings_across_edits.ts";

export interface RunRequest {
  cwd: string;
  file: string;
  text: string;
  /** The line of the block to run, with those that it needs. Default: the whole page runs. */
  line?: number;
  /** Whether unmarked examples count too, and everything runs in the sandbox. Default: false. */
  isTrial?: boolean;
}

export interface RunAnswer {
  findings: RunFinding[];
  blocks: Pick<BlockReport, "line" | "status" | "reason" | "output">[];
}

/** How many of the last characters that the process has printed are kept, to explain why it ended. */
const TAIL = 1000;

export class RunProcess {
  /** Settles when the process has ended. The value is undefined if the run was stopped. */
  readonly answer: Promise<RunAnswer | undefined>;
  readonly #child: Child & { pid: number };
  #isStopped = false;
  #hasEnded = false;

  /** @param onText Gets what the project's plugins print. */
  constructor(request: RunRequest, onText: (text: string) => void) {
    let tail = "";
    const take = (text: string): void => {
      tail = (tail + text).slice(-TAIL);
      onText(text);
    };
    const cwd = statOf(request.cwd)?.isDirectory ? request.cwd : "/";
    const command = ownCommand("core/commands/cli/editor_run_main.ts");
    const child = this.#child = startChild({ command, cwd, env: Deno.env.toObject() }, take);
    const prefix = crypto.randomUUID();
    child.send(new TextEncoder().encode(`${prefix}\n`));
    const channel = new Channel(child.output, child.send, { prefix, onText: take });
    const exited = child.exited.finally(() => {
      this.#hasEnded = true;
      // A program that a plugin has left behind may hold the output open.
      return channel.close();
    });
    this.answer = (channel.call("run", request) as Promise<RunAnswer>)
      .finally(() => (child.closeInput(), exited))
      .then((answer) => this.#isStopped ? undefined : answer, (error) => {
        if (this.#isStopped) return undefined;
        const isCutOff = error instanceof RemoteError && error.name === "Closed";
        throw isCutOff ? new Error(`The run ended early. ${tail}`.trim()) : error;
      });
  }

  /** Acts like Ctrl-C: the first call lets `cleanup` blocks run, and the second stops those too. */
  stop(): void {
    this.#isStopped = true;
    if (!this.#hasEnded) sendSignal(this.#child.pid, "SIGTERM");
  }

  /** Stops the run, gives `cleanup` blocks only a short time, and waits for the end. */
  async end(): Promise<void> {
    if (!this.#isStopped) this.stop();
    this.#child.closeInput();
    await this.answer;
  }
}
