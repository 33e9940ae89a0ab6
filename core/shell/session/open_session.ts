/** Opens a terminal, and prepares its shell for the statements that lp sends. */
import type { Size } from "../output/terminal_size.ts";
import { withTimeout } from "../timeout.ts";
import { TerminalDriver } from "./terminal_driver.ts";
import { type Launch, withoutUserSettings } from "../platform/common/launch.ts";
import type { OpenTerminal } from "../terminal/terminal_interface.ts";

const TERMINAL_ENV = {
  TERM: "xterm-256color",
  PAGER: "cat",
  GIT_PAGER: "cat",
  MANPAGER: "cat",
  SYSTEMD_PAGER: "",
  AWS_PAGER: "",
  GH_PAGER: "",
  NODE_REPL_HISTORY: "",
  PYTHON_HISTORY: "/dev/null",
  // These line editors would indent what is typed.
  PYTHON_BASIC_REPL: "1",
  IPY_TEST_SIMPLE_PROMPT: "1",
};

/** Ctrl-E and Ctrl-U. */
const CLEAR_LINE = "\x05\x15";

/** Opens a terminal, or attaches to one that an earlier run kept, and waits until it is ready for a statement. */
export async function openDriver(
  openTerminal: OpenTerminal,
  { cwd, env }: Launch,
  size: Size,
  closing: AbortSignal,
): Promise<TerminalDriver> {
  const { COLUMNS: _cols, LINES: _rows, ...inherited } = withoutUserSettings(env);
  const driver = await TerminalDriver.open(
    openTerminal,
    { cwd, env: { ...inherited, ...TERMINAL_ENV } },
    size,
  );
  const { terminal, machine } = driver;
  try {
    if (!terminal.reused) await withTimeout(driver.addLevel(terminal.tag), 0, closing);
    else {
      const { isShell, pid } = driver.foreground();
      // An earlier run has left a statement running, whose tokens are not known.
      if (!isShell || pid !== terminal.pid) {
        machine.levels.push({ token: "", dialect: "sh", state: { name: "running", command: { token: "" } } });
      }
      if (isShell) {
        driver.type(CLEAR_LINE);
        await withTimeout(driver.addLevel(), 0, closing);
      }
    }
  } catch (error) {
    await (terminal.reused ? terminal.detach?.() : terminal.kill());
    throw error;
  }
  return driver;
}

/** Clears what keys or a person left at the prompt, and sets the shell up again. */
export async function resetPrompt(driver: TerminalDriver): Promise<void> {
  driver.machine.levels.pop();
  driver.type(CLEAR_LINE);
  await driver.addLevel();
}
