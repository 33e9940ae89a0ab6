// @ts-check
// The runner: the process in which Node, Deno or Bun runs the examples of a page. It needs Node 20 or newer.
import { AssertionError } from "node:assert";
import { Buffer } from "node:buffer";
import { Console } from "node:console";
import { builtinModules } from "node:module";
import process from "node:process";
import { Writable } from "node:stream";
import { format } from "node:util";
import { listen, notify } from "./channel.js";
import { Stop } from "./errors.js";
import { BlockRun } from "./run_block.js";

/** @type {Map<string, import("./run_block.js").Scope>} */
const scopes = new Map();
/** @type {BlockRun | undefined} */
let running;
/** The errors that were thrown between two blocks. The next block reports them. @type {unknown[]} */
const lateErrors = [];
let directory = "";
/** The variables that lp has set. An example may have changed them since. @type {Record<string, string | null>} */
const appliedEnv = {};

/** `--eval` defines globals that a file does not have. */
function removeEvalGlobals() {
  const realGlobals = ["process", "console", "crypto"];
  const names = [...builtinModules, "require", "module", "exports", "__filename", "__dirname"];
  for (const name of names) if (!realGlobals.includes(name)) Reflect.deleteProperty(globalThis, name);
  process.execArgv = [];
}

/** Redirects everything that examples print to the output of the running block. */
function captureOutput() {
  let text = "";
  const collect = new Writable({ decodeStrings: false, write: (chunk, _, done) => (text += chunk, done()) });
  /** @type {any} */
  const formatter = new Console({ stdout: collect, stderr: collect, colorMode: false });
  for (
    const name of ["log", "info", "debug", "warn", "error", "dir", "table", "group", "groupEnd", "count"]
  ) {
    Reflect.set(console, name, (/** @type {unknown[]} */ ...values) => {
      formatter[name](...values);
      const printed = text;
      text = "";
      const showsValues = !/^(table|count)$/.test(name) &&
        !(values.length > 1 && /%[sdifjoOc]/.test(typeof values[0] === "string" ? values[0] : ""));
      if (printed) {
        running?.recorder.print(
          printed,
          showsValues ? values.slice(0, name === "dir" ? 1 : undefined) : undefined,
        );
      }
    });
  }
  console.assert = (condition, ...values) => {
    if (!condition) throw new AssertionError({ message: format(...values) || "Assertion failed" });
  };
  for (const stream of [process.stdout, process.stderr]) {
    stream.write = (/** @type {any} */ chunk, /** @type {any[]} */ ...rest) => {
      running?.recorder.print(typeof chunk === "string" ? chunk : Buffer.from(chunk).toString());
      const done = rest.find((each) => typeof each === "function");
      if (done) process.nextTick(done);
      return true;
    };
  }
}

/** Keeps the process and the page's variables alive when an example calls `exit` or throws from a callback. */
function surviveExamples() {
  const exit = (/** @type {unknown} */ code) => {
    throw new Stop("exit", `it ends the process, with exit code ${code ?? 0}`);
  };
  process.exit = exit;
  Reflect.set(Reflect.get(globalThis, "Deno") ?? {}, "exit", exit);
  const report = (/** @type {unknown} */ thrown) =>
    running ? running.failLate(thrown) : lateErrors.push(thrown);
  process.on("uncaughtException", report).on("unhandledRejection", report);
  // The runtime's warnings are no output of an example.
  process.removeAllListeners("warning");
}

/** @type {(block: import("./run_block.js").Block, importer: import("./modules.js").Importer) => Promise<boolean>} */
async function run(block, importer) {
  // A page keeps the directory that its own code has entered.
  if (block.directory !== directory || block.documentedFile) process.chdir(directory = block.directory);
  for (const [name, value] of Object.entries(block.env)) {
    if (appliedEnv[name] === value) continue;
    appliedEnv[name] = value;
    if (value === null) delete process.env[name];
    else process.env[name] = value;
  }
  const envBefore = { ...process.env };
  const scope = scopes.get(block.scope) ?? { names: Object.create(null), guessed: new Map() };
  scopes.set(block.scope, scope);
  running = new BlockRun(block, scope, importer);
  for (const thrown of lateErrors.splice(0)) running.failLate(thrown);
  try {
    return await running.run();
  } finally {
    running = undefined;
    for (const [name, value] of Object.entries(process.env)) {
      if (value !== envBefore[name]) notify("noteVariable", name, value);
    }
  }
}

/** @param {import("./modules.js").Importer} importer */
export function serve(importer) {
  removeEvalGlobals();
  captureOutput();
  listen({ start() {}, run: (block) => run(block, importer) });
  surviveExamples();
}
