/** The commands that a page has left running, such as servers. They end with the page. */
import type { Diagnostic } from "../../base/problem.ts";
import { plainText } from "../../base/text/control_characters.ts";
import { after } from "../../base/timers.ts";
import type { BackgroundCommand } from "../../contract/types.ts";
import { allowsExit, describeExit } from "../../model/judge_exit_code.ts";
import { endOf, type Reply } from "../../shell/statements/shell_interface.ts";

/** What the background commands did during one block. Each diagnostic is at the line of its command. */
export interface BackgroundReport {
  /** The output of each command. */
  output: Diagnostic[];
  /** One diagnostic for each command that has ended with an error. */
  errors: Diagnostic[];
}

/** The exit codes after SIGHUP, SIGINT and SIGTERM, with which a later step may stop a command on purpose. */
const STOPPED = [129, 130, 143];
/**
 * How many milliseconds lp waits for a server's output and exit to arrive, after a failure that the server has
 * caused.
 */
const SETTLING = 250;

function whyFailed({ exit, end }: Reply, { exitCodes }: BackgroundCommand): string | undefined {
  if (end === "limit") return "was stopped at its limit of output (max_output)";
  const isFine = !exit || STOPPED.includes(exit) || allowsExit(exitCodes, exit);
  return isFine ? undefined : `ended with ${describeExit(exit)}`;
}

export class BackgroundCommands implements AsyncDisposable {
  readonly #commands = new Map<BackgroundCommand, { failure?: string }>();
  readonly #stoppers: (() => Promise<unknown>)[] = [];

  /** Registers a function that ends a shell, to be called when the page ends. */
  stopAtEnd(stop: () => Promise<unknown>): void {
    this.#stoppers.push(stop);
  }

  add(command: BackgroundCommand): void {
    const state: { failure?: string } = {};
    this.#commands.set(command, state);
    command.ended.then((reply) => state.failure = whyFailed(reply, command), () => {});
  }

  /**
   * Tells what the commands have done since the last call.
   *
   * @param hasFailed Whether the block that ran meanwhile has failed.
   * @param mask Hides secrets. It is applied before the output is shortened, because shortening could cut a secret in
   * two.
   */
  async report(hasFailed: boolean, mask: (text: string) => string): Promise<BackgroundReport> {
    if (hasFailed && this.#commands.size) await new Promise<void>((resolve) => after(SETTLING, resolve));
    const report: BackgroundReport = { output: [], errors: [] };
    for (const [command, { failure }] of this.#commands) {
      const { line } = command;
      const printed = endOf(mask(plainText(command.takeOutput().replaceAll("\r\n", "\n"))).trimEnd());
      if (printed) report.output.push({ line, message: printed });
      if (!failure) continue;
      this.#commands.delete(command);
      const quoted = printed && !hasFailed ? `. It printed:\n${printed}` : "";
      report.errors.push({ line, message: `The background command ${failure}${quoted}` });
    }
    return report;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await Promise.all(this.#stoppers.splice(0).map((stop) => stop()));
  }
}
