/**
 * Answers the queries that programs send to a terminal, such as for the cursor's position. A program may print a query
 * and never read the answer, which would then reach the shell. So an answer is typed only when the program waits.
 */
import type { InputWait } from "../platform/common/platform_interface.ts";
import type { ScreenTracker } from "./screen_tracker.ts";
import type { SessionStateMachine } from "./state_machine.ts";

/** The part of `TerminalDriver` that this file needs. */
interface QueriedTerminal {
  readonly screen: ScreenTracker;
  readonly machine: SessionStateMachine;
  readonly alive: boolean;
  inputWait(): InputWait | undefined;
  type(text: string): void;
  until(isMet: () => boolean, limit: number): Promise<boolean>;
}

/** Milliseconds after which a query is answered anyway, if it ends the output or the system cannot report a wait. */
const PATIENCE = 150;

/** Types the pending answers once a program reads the terminal. Returns false if its statement ends first. */
export async function answerQueries(driver: QueriedTerminal): Promise<boolean> {
  const { screen, machine } = driver;
  const { command } = machine;
  const started = performance.now();
  const isOver = (): boolean => !driver.alive || !command || machine.command !== command;
  for (let pause = 2; !isOver(); pause = Math.min(200, pause * 1.5)) {
    const wait = driver.inputWait();
    const isLikely = (wait === "unknown" || screen.awaitsAnswer) && performance.now() - started > PATIENCE;
    if ((wait && wait !== "unknown") || isLikely) {
      driver.type(screen.answers.splice(0).join(""));
      return true;
    }
    await driver.until(isOver, pause);
  }
  screen.answers.splice(0);
  return false;
}
