/** Asks the user questions. They go to stderr, like all of lp's messages. */

import { messageOf } from "../../base/problem.ts";
import { onAbort } from "../../base/timers.ts";
import { writeAll } from "../../base/write_all.ts";
import type { Launch } from "../platform/common/launch.ts";
import { readStdinChunk, unreadStdin } from "./read_stdin.ts";

/** Whether someone can be asked. */
export function canAsk(): boolean {
  return Deno.stdin.isTerminal() && Deno.stderr.isTerminal();
}

const write = (text: string): void => void writeAll(Deno.stderr, text);

export function say(text: string): void {
  write(text + "\n");
}

/** The choice that an answer names, in full or by its first letter. */
function choiceOf(answer: string, choices: readonly string[]): string | undefined {
  const word = answer.trim().toLowerCase();
  return choices.find((choice) => choice === word) ??
    choices.find((choice) => keyOf(choice, choices) === word);
}

/** The shortest start of a choice that no earlier choice has. */
function keyOf(choice: string, choices: readonly string[]): string {
  const earlier = choices.slice(0, choices.indexOf(choice));
  let length = 1;
  while (earlier.some((other) => other.startsWith(choice.slice(0, length)))) length++;
  return choice.slice(0, length);
}

/**
 * Asks until the answer is one of the choices. Undefined means that the input has ended, or the run.
 *
 * @param fallback The choice that an empty answer makes. Default: none, so it is asked again.
 */
export async function ask(
  choices: readonly string[],
  signal: AbortSignal,
  fallback?: string,
): Promise<string | undefined> {
  const menu = choices.map((choice) => choice.replace(keyOf(choice, choices), "[$&]")).join(", ");
  while (!signal.aborted) {
    write(`${menu}? `);
    const typed = await readStdinChunk(signal);
    if (!typed) return undefined;
    // From a pipe, several answers come at once.
    const end = typed.indexOf(10) + 1 || typed.length;
    if (end < typed.length) unreadStdin([typed.subarray(end)]);
    const answer = new TextDecoder().decode(typed.subarray(0, end));
    const choice = answer.trim() ? choiceOf(answer, choices) : fallback;
    if (choice) return choice;
  }
}

/** Runs the user's own shell on the terminal, and waits until it exits. The signal ends it. */
export async function openShell(program: string, { cwd, env }: Launch, signal: AbortSignal): Promise<void> {
  say(`A shell in ${cwd}. Leave it with "exit".`);
  try {
    // lp's stdout may be a file or a pipe that is meant for the report.
    const args = ["-c", 'exec "$0" >&2', program];
    const shell = new Deno.Command("/bin/sh", { args, cwd, env, clearEnv: true }).spawn();
    await shell.status.finally(onAbort(signal, () => shell.kill("SIGHUP")));
  } catch (error) {
    say(`Cannot open the shell: ${messageOf(error)}`);
  }
}
