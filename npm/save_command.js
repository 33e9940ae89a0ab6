// @ts-check
// Prints the shell functions with which `launcher.sh` starts lp, and saves them in the file that the argument names.
// It runs under Node or Deno.
import { mkdirSync, renameSync, writeFileSync } from "node:fs";
import { dirname, isAbsolute } from "node:path";
import process from "node:process";
import { lpCommand } from "./deno_command.js";
import { exitOnError } from "./system_checks.js";

/** @type {(words: string[]) => string} */
const quoted = (words) => words.map((word) => `'${word.replaceAll("'", `'\\''`)}'`).join(" ");

const { program, words, env, inputs } = exitOnError(() => lpCommand([]));
const hasSpareCache = env.DENO_DIR !== process.env.DENO_DIR;
const script = `_lp_is_current() {
  for _lp_input in ${quoted(inputs)}; do
    [ -e "$_lp_input" ] && [ "$1" -nt "$_lp_input" ] || return 1
  done
}
_lp_start() {
  ${hasSpareCache ? `export DENO_DIR=${quoted([String(env.DENO_DIR)])}` : ""}
  _lp_exec ${quoted([program, ...words])} "$@"
}
`;
process.stdout.write(script);

const [, , file] = process.argv;
if (!hasSpareCache && isAbsolute(program) && isAbsolute(file)) {
  try {
    mkdirSync(dirname(file), { recursive: true });
    // Another lp may be reading the file, so it is replaced in one step.
    writeFileSync(`${file}.${process.pid}`, script, { mode: 0o600 });
    renameSync(`${file}.${process.pid}`, file);
  } catch {
    // Where the cache is read-only, every run works the command out again.
  }
}
