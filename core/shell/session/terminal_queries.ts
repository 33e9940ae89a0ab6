/** Types the terminal's answers. A query may just have been printed, and its answer would then reach the shell. */
import type { ScreenTracker } from "./screen_tracker.ts";
import type { SessionStateMachine } from "./state_machine.ts";
import { waitingOn } from "../platform/linux/input_wait.ts";

/** The part of a console that this needs. */
interface Line {
  readonly display: ScreenTracker;
  readonly listener: SessionStateMachine;
  readonly alive: boolean;
  readonly terminal: { pid: number };
  type(text: string): void;
  until(isMet: () => boolean, limit: number): Promise<boolean>;
}

/** Milliseconds after which a query that ends the output counts as waited for, whatever the system says. */
const PATIENCE = 150;

/** Waits until a program reads the terminal, and gives it the answers. They are dropped when its statement ends first. */
export async function answerQueries(console: Line): Promise<boolean> {
  const { display, listener } = console;
  const { open } = listener.level;
  const started = performance.now();
  const isOver = (): boolean => !console.alive || !open || listener.level.open !== open;
  for (let pause = 2; !isOver(); pause = Math.min(200, pause * 1.5)) {
    if (waitingOn(console.terminal.pid) || (display.awaitsAnswer && performance.now() - started > PATIENCE)) {
      console.type(display.answers.splice(0).join(""));
      return true;
    }
    await console.until(isOver, pause);
  }
  display.answers.splice(0);
  return false;
}
