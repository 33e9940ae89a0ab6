import {
  after,
  allowsExit,
  BlockFailure,
  checkAsserts,
  compileCondition,
  type Context,
  exitError,
  invalidParams,
  isStartFailure,
  type Params,
  plainText,
  readOutput,
  type Reply,
  retryFor,
  setupOf,
  type Shell,
  shellQuote,
  type Statement,
  stopMessage,
  tailOf,
  unmetExit,
  type WaitOptions,
  waitOptionsOf,
  withTimeout,
} from "../../core/contract/mod.ts";
import {
  DEFAULT_TIMEOUT,
  type LongRunningKind,
  longRunningKind,
  type LongRunningReply,
  runLongRunning,
} from "./long_running.ts";
import { mergeProgramInput } from "./program_input.ts";
import { warnOfMissingCommand } from "../_program/missing_command.ts";
import { keysOf, refuseChecks, type Step } from "./steps.ts";

const PAUSE = /^wait\s+(\d*\.?\d+)\s*(?:#.*)?$/;
/** A statement's parameters that still matter after it has run. */
const KEPT = ["cmt", "hide_cmd", "mask", "prompt", "rpl", "silent"];

/** Performs the steps of one block, and keeps their statements. */
export class StepRunner {
  readonly statements: Statement[] = [];
  readonly #isSession: boolean;
  /** Bytes that the block may still write. */
  #budget: number;
  /** The exit codes of the statements that the block's `exit` applies to. */
  readonly #exits: number[] = [];
  /** Whether a program, such as a REPL, has the terminal and will read the next step. */
  #inProgram = false;

  /** Whether the block's one-shot shell has exited. */
  #hasExited = false;

  constructor(readonly lp: Context["lp"]) {
    this.#isSession = lp.session !== undefined || lp.params.tty === true;
    this.#budget = waitOptionsOf(lp.params).maxOutput;
  }

  async reader(): Promise<"shell" | "program"> {
    const reader = this.#isSession ? await (await this.lp.shell()).reader() : "shell";
    this.#inProgram = reader === "program";
    return reader;
  }

  /** Runs one step. Returns `"again"` if it was typed to a program that ended without reading it. */
  async perform(step: Step): Promise<void | "again"> {
    const { lp } = this;
    const own = step.params;
    if (step.kind === "comment") {
      refuseChecks(step, "a comment does not run");
      return this.#record(step, "", null);
    }
    if (this.#hasExited && !step.isExample) {
      refuseChecks(step, "the block's shell has exited");
      return lp.warn("This statement does not run, since the block's shell has exited", step.line);
    }
    // In a REPL, an empty line matters only where it closes an indented block.
    if (!step.text.trim() && !(this.#inProgram && /^\s+\S/.test(this.statements.at(-1)?.cmd ?? ""))) {
      return refuseChecks(step, "there is no statement that it could be about");
    }
    const params = { ...lp.params, ...own };
    const shell = await lp.shell({
      fresh: !this.#isSession && params.isolate === true && this.statements.length > 0,
    });
    const pause = !step.isExample && PAUSE.exec(step.text)?.[1];
    if (pause && !await this.#isJob(pause, shell)) {
      refuseChecks(step, "a pause has no output and no exit code");
      return this.#sleep(Number(pause));
    }

    const before = shell.directory;
    if (own.cwd) await lp.runUnrecorded(this.#cd(lp.expand(own.cwd as string)), "cwd", params);
    try {
      if (own.pre) await lp.runUnrecorded(own.pre as string, "pre", params);
      if (await this.#runInTries(step, params, shell)) return "again";
    } catch (error) {
      if (own.post) await lp.runUnrecorded(own.post as string, "post", params).catch(() => {});
      throw error;
    }
    if (own.post) await lp.runUnrecorded(own.post as string, "post", params);
    if (own.cwd && !this.#isSession && shell.alive) await lp.runUnrecorded(this.#cd(before), "cwd", params);
    if (params.wait_after) await this.#sleep(params.wait_after as number);
  }

  #cd(directory: string): string {
    const fromRoot = shellQuote(
      directory.startsWith("/") ? directory : `${this.lp.startDir}/${directory}`,
    );
    return `\\command cd -- ${fromRoot} 2>/dev/null || \\command cd -- ${shellQuote(directory)}`;
  }

  async #isJob(number: string, shell: Shell): Promise<boolean> {
    if (!/^\d+$/.test(number) || this.#inProgram) return false;
    const test = `\\command jobs -p | \\command -p grep -qx ${number} && \\command :`;
    return (await shell.run(test, { hidden: true })).exit === 0;
  }

  async #sleep(seconds: number): Promise<void> {
    const { promise, resolve } = Promise.withResolvers<void>();
    await withTimeout(promise, 0, this.lp.signal).finally(after(1000 * seconds, resolve));
  }

  #record({ kind, text, params }: Step, output: string, exit: number | null): void {
    const kept = Object.entries(params).filter(([key]) => KEPT.includes(key));
    this.statements.push({
      cmd: kind === "keys" ? `send-keys: ${keysOf(text).join(" ")}` : text,
      output,
      exit,
      ...kind !== "command" && { kind },
      ...kept.length > 0 && { params: Object.fromEntries(kept) },
    });
  }

  /** Runs a statement as often as its own `retry` allows, and keeps the last try. */
  async #runInTries(step: Step, params: Params, shell: Shell): Promise<void | "again"> {
    const { lp, statements } = this;
    invalidParams(step.params);
    const { retry } = setupOf(step.params);
    if (!retry) return this.#run(step, params, shell);
    const [count, budget] = [statements.length, this.#budget];
    const once = async (): Promise<void | "again" | BlockFailure> => {
      [statements.length, this.#budget, this.#hasExited] = [count, budget, false];
      return await this.#run(step, params, await lp.shell()).catch((error) => {
        if (error instanceof BlockFailure) return error;
        throw error;
      });
    };
    const isGood = (end: unknown): boolean | Promise<boolean> =>
      !(end instanceof BlockFailure) && (!step.isExample || lp.matchesExpected(statements));
    const { last } = await retryFor(retry, lp.signal, once, isGood);
    if (last instanceof BlockFailure) throw last;
    return last;
  }

  async #run(step: Step, params: Params, shell: Shell): Promise<void | "again"> {
    const { expect } = params;
    const kind = this.#inProgram ? undefined : longRunningKind(step, this.lp);
    if (kind && !this.#isSession) params = { timeout: DEFAULT_TIMEOUT, ...params };
    const condition = expect ? await compileCondition(expect) : undefined;
    const options: WaitOptions = {
      ...waitOptionsOf(params),
      ..."max_output" in step.params ? {} : { maxOutput: this.#budget },
      onOutput: this.lp.live,
      secrets: step.params.mask as string[] || undefined,
      answer: expect === undefined ? step.dialog?.answer : undefined,
      expect: condition ?? (expect === false ? "timeout" : expect === "" ? "nothing" : undefined),
      isForProgram: this.#inProgram,
      onLateFailure: (exit) => {
        if (!condition || namesExit(params, exit)) return;
        this.lp.note(`The program ended with exit code ${exit} after its expect was met`, step.line);
      },
      isChecked: !!("expect" in step.params ? step.params : params).asserts,
    };
    if (!this.#inProgram && step.kind === "command") this.lp.live?.(`$ ${step.text}\n`);
    const { lp, statements } = this;
    const control = kind &&
      await (kind === "background"
        ? lp.openBackgroundShell()
        : lp.controlNextCommand({ mayLeave: kind === "maybe-server" }));
    const reply: LongRunningReply = await (control
      ? runLongRunning(kind, control, {
        lp,
        step,
        statements,
        wait: options,
        condition,
        exitCodes: params.exit,
      })
      : step.kind === "keys"
      ? shell.sendKeys(keysOf(step.text), options)
      : shell.run(step.text, options));
    if (reply.end === "unread") return "again";
    this.#hasExited = reply.end === "closed" && !this.#isSession && !params.isolate && kind !== "background";
    this.#budget -= reply.output.length;
    // Output that passed the limit is shown only in the error, so its end is enough.
    const output = reply.end === "limit" ? tailOf(this.lp.mask(reply.output.slice(-100_000))) : reply.output;
    this.#record(step, output, reply.exit);
    if (reply.drawing || reply.answered) {
      mergeProgramInput(this.statements, reply, !step.isExample && this.#inProgram);
    }
    if (step.isExample) {
      Object.assign(
        this.statements.at(-1)!,
        step.dialog?.finish(output),
        reply.end === "closed" && kind !== "background" && { isLast: true },
      );
    }
    if (reply.followsPage) statements.at(-1)!.asked ??= "";
    this.lp.signal.throwIfAborted();

    const plain = async (): Promise<string> => plainText(await readOutput(output, params));
    if (reply.end === "limit") throw new BlockFailure(stopMessage("limit", params));
    if (reply.end === "timeout" && !(expect === false && !this.#isSession)) {
      const wanted = condition && this.#isSession ? `, and expected ${condition.wanted}` : "";
      const hint = this.#inProgram
        ? "A program has the terminal, so"
        : "If it waits for input or is to run on,";
      const needsExpect = this.#isSession && !condition && !step.dialog ? `. ${hint} add expect=` : "";
      const soFar = tailOf(await this.#quotable(output, params)).split("\n").slice(-20).join("\n");
      throw new BlockFailure(
        stopMessage("timeout", params) + wanted + (adviceOnTimeout(kind, reply, lp) ?? needsExpect) +
          (soFar && `. Output so far:\n${soFar}`),
      );
    }
    if (reply.followsPage) {
      return step.params.asserts ? checkAsserts(step.params, await plain(), step.text) : undefined;
    }
    const earlyEnd = kind === "background" && reply.exit && exitError(reply.exit, { codes: params.exit });
    if (earlyEnd) {
      const printed = tailOf(await this.#quotable(output, params));
      throw new BlockFailure(
        `The background command ended with ${earlyEnd}${printed && `. It printed:\n${printed}`}`,
      );
    }
    if (
      reply.end === "closed" && this.#isSession && kind !== "background" && !step.isExample &&
      !namesExit(params, reply.exit)
    ) {
      throw new BlockFailure(
        `the session's shell exited${reply.exit === null ? "" : ` with code ${reply.exit}`}`,
      );
    }
    this.#checkExit(reply, step, params);
    if ((reply.exit !== 127 || step.isExample) && /not found|No such file/.test(output)) {
      await this.#checkFound(step, await plain(), reply);
    }
    // Without a terminal there is nothing to wait for, so `expect` is one more assertion.
    if (condition && (reply.end === "unmatched" || !this.#isSession)) {
      await checkAsserts({ asserts: expect }, await plain(), step.text);
    }
    if (step.params.asserts) await checkAsserts(step.params, await plain(), step.text);
  }

  /**
   * Returns output for a message. Secrets are masked first, because `rpl` or truncation could leave a part of one.
   */
  async #quotable(output: string, params: Params): Promise<string> {
    const { rpl: _, ...rest } = params;
    return plainText(await readOutput(this.lp.mask(await readOutput(output, rest)), params));
  }

  async #checkFound({ params, line }: Step, output: string, { exit }: Reply): Promise<void> {
    // If the page shows the output, exit code 127 is judged in the comparison instead.
    // That does not hold if the next command reads `$?`.
    const isStatusRead = this.lp.shown?.examples?.find((example) => example.line === line)?.isStatusRead;
    if (this.lp.shown && exit === 127 && !isStatusRead) return;
    await warnOfMissingCommand(output, this.lp, params, line);
  }

  #checkExit({ exit, output }: Reply, step: Step, params: Params): void {
    if (exit === null && step.params.exit !== undefined && !allowsExit(step.params.exit, 0)) {
      throw new BlockFailure(
        `Cannot check exit=${step.params.exit}: ${
          this.#inProgram ? "a program reads this line" : "the statement has not ended"
        }`,
      );
    }
    if (exit === null || step.isExample) return;
    // The block's `exit` is for the statement that fails. Those that lead up to it may succeed.
    const hasOwnCodes = "exit" in step.params;
    if (!hasOwnCodes) this.#exits.push(exit);
    const isOutputShown = !!this.lp.shown && output.trim() !== "";
    const message = exitError(exit, { codes: params.exit, isRequired: hasOwnCodes, isOutputShown });
    if (!message) return;
    if (params.exit !== undefined) throw new BlockFailure(message);
    // A step follows the rule of transcripts, where a test such as `grep -q` may fail without a word.
    if (this.lp.step && !output.trim() && !isStartFailure(exit) && !params.retry) {
      return this.lp.note(`The command fails in silence, with exit code ${exit}`, step.line);
    }
    const advice = adviceOn(exit, step.text);
    if (!this.#isSession || this.lp.step || this.lp.strict || step.params.retry) {
      throw new BlockFailure(message + advice);
    }
    this.lp.warn(
      `"${step.text.split("\n")[0].replace(/^(.{60}\S*)\s.*/, "$1 …")}" ended with ${message}${advice}`,
      step.line,
    );
  }

  /** Checks that the block's `exit` was met by some statement. */
  finish(): void {
    const message = unmetExit(this.lp.params.exit, this.#exits);
    if (message) throw new BlockFailure(message);
  }
}

/** What to tell the author of a command that did not end, where it may be meant to go on running. */
function adviceOnTimeout(
  kind: LongRunningKind | undefined,
  { wasListening }: LongRunningReply,
  { step }: Context["lp"],
): string | undefined {
  if (kind === "background") return ". The background command has not printed what the page expects";
  if (kind === "interrupted") {
    return ". It has not printed the lines above ^C, or did not end at the interrupt";
  }
  if (!step) return undefined;
  const cause = kind && wasListening ? ". It listens on a port, but has not printed what the page shows" : "";
  return `${cause}. If the reader leaves it running, add the parameter "background"`;
}

function adviceOn(exit: number, command: string): string {
  if (exit === 127 && command.startsWith("$ ")) {
    return ". A block is a transcript only if its first line has a prompt";
  }
  return isStartFailure(exit) ? "" : `. If that is intended, add exit=${exit}`;
}

/** Whether `exit` is set and allows this code. Without it, even a shell that exits with 0 is unexpected. */
const namesExit = (params: Params, exit: number | null): boolean =>
  params.exit !== undefined && allowsExit(params.exit, exit);
