// @ts-check
// Starts lp under Deno, when Node runs `bin.js`.
import { spawn } from "node:child_process";
import { constants } from "node:os";
import process from "node:process";
import { lpCommand } from "./deno_command.js";
import { exitOnError } from "./system_checks.js";

const { program, words, env } = exitOnError(() => lpCommand(process.argv.slice(2)));
const child = spawn(program, words, { stdio: "inherit", env });
// Signals are forwarded. lp then ends the processes that it started, and this process waits for lp.
for (const signal of /** @type {const} */ (["SIGINT", "SIGTERM", "SIGHUP"])) {
  process.on(signal, () => child.kill(signal));
}
child.on("error", (error) => {
  console.error(`error: Cannot start Deno: ${error.message}. Install lp again`);
  process.exit(2);
});
child.on("exit", (code, signal) => process.exit(signal ? 128 + constants.signals[signal] : code));
