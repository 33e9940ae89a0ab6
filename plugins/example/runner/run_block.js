// @ts-check
// Runs the statements of one block, one after the other, in the scope of their page or doc comment.
import { existsSync } from "node:fs";
import { basename, dirname } from "node:path";
import process from "node:process";
import { clearTimeout, setImmediate, setTimeout } from "node:timers";
import { pathToFileURL } from "node:url";
import { createContext, Script } from "node:vm";
import { notify } from "./channel.js";
import { Stop } from "./errors.js";
import { asOneValue, builtInModule, inDocumentedFile, inPackage } from "./guess.js";
import { Modules } from "./modules.js";
import { Recorder } from "./recorder.js";

/** @typedef {{ timeout: number | null, maxOutput: number, timeoutMessage: string, limitMessage: string }} Limits */
/**
 * A `ProgramStep` of core/model/result_comment_program.ts, whose code is instrumented.
 * @typedef {object} Step
 * @property {number} example
 * @property {string} code
 * @property {number} line
 * @property {{ example: number, start: number, end: number, role: string }[]} probes
 * @property {string[]} reads
 * @property {string[]} defines
 * @property {string[]} assigns
 * @property {string[]} variables
 * @property {[string, string][]} members
 * @property {boolean} awaits
 * @property {boolean} isHoisted
 * @property {{ from: string, names: { local: string, exported?: string }[], attributes?: object }} [import]
 * @property {Limits} limits
 */
/**
 * @typedef {import("./modules.js").Place & {
 *   path: string, scope: string, documentedFile?: string, env: Record<string, string | null>,
 *   globals: Record<string, string>, failedNames: string[], hasTypes: boolean, isStrict: boolean, limits: Limits,
 *   steps: Step[]
 * }} Block
 */
/**
 * @typedef {object} Scope
 * @property {Record<string, unknown>} names
 * @property {Map<string, string>} guessed How each guessed name was found.
 */

/** How long a block's timers and promises are waited for, in milliseconds, if no result comment is left to check. */
const SHORT_WAIT = 250;
/** Whether an earlier block has left something that never ends, so that the short wait would always be in vain. */
let hasEndlessWork = false;

const [timedCall, timedContext] = [new Script("action()"), createContext({})];

/** Only `node:vm` can interrupt code that never yields. @type {(action: () => unknown, limits: Limits) => unknown} */
function callInTime(action, { timeout, timeoutMessage }) {
  /** @type {{ value?: unknown, thrown?: unknown }} */
  let outcome = {};
  // What the example throws must not pass through `vm`, which would change its stack trace.
  timedContext.action = () => {
    try {
      outcome = { value: action() };
    } catch (thrown) {
      outcome = { thrown };
    }
  };
  try {
    timedCall.runInContext(timedContext, {
      timeout: timeout ? Math.min(Math.ceil(1000 * timeout), 2 ** 31) : undefined,
    });
  } catch {
    throw new Stop("timeout", timeoutMessage);
  }
  if ("thrown" in outcome) throw outcome.thrown;
  return outcome.value;
}

/**
 * Waits for a promise, for the runtime to run out of work, or for a time limit, whichever comes first.
 * @type {(promise: Promise<unknown>, milliseconds: number) => Promise<"settled" | "idle" | "timeout">}
 */
async function waitFor(promise, milliseconds) {
  let [onIdle, timer] = /** @type {[() => void, any]} */ ([() => {}, undefined]);
  try {
    return await new Promise((resolve, reject) => {
      process.once("beforeExit", onIdle = () => setImmediate(() => resolve("idle")));
      timer = setTimeout(() => resolve("timeout"), Math.min(milliseconds, 2 ** 31 - 1)).unref();
      promise.then(() => resolve("settled"), reject);
    });
  } finally {
    process.off("beforeExit", onIdle);
    clearTimeout(timer);
  }
}

const millisecondsOf = (/** @type {Limits} */ { timeout }) => 1000 * (timeout ?? Infinity);

/**
 * A scope whose names throw when they are used. A statement's own declarations hide them, unless a declaration was
 * removed with the types. Without this scope, the accessor of such a name would find itself, and never return.
 */
function uncreatedNames(/** @type {string[]} */ names) {
  const scope = Object.create(null);
  for (const name of names) {
    const fail = () => {
      const why = "lp removes a TypeScript namespace together with the types. Use an object instead";
      throw new Stop("missing-name", `${name} is declared, but has no value: ${why}`, name);
    };
    Object.defineProperty(scope, name, { get: fail, set: fail });
  }
  return scope;
}

export class BlockRun {
  /** @type {Step} */
  #current;

  /**
   * @param {Block} block
   * @param {Scope} scope
   * @param {import("./modules.js").Importer} importer
   */
  constructor(block, scope, importer) {
    this.block = block;
    this.scope = scope;
    this.modules = new Modules(block, importer);
    this.recorder = new Recorder(block);
    this.#current = block.steps[0];
  }

  #define(/** @type {string} */ name, /** @type {PropertyDescriptor} */ property) {
    Object.defineProperty(this.scope.names, name, { ...property, configurable: true });
    this.scope.guessed.delete(name);
  }

  #set(/** @type {string} */ name, /** @type {unknown} */ value) {
    this.#define(name, { value, writable: true });
  }

  /** Makes a name throw when it is read, so that the error stands at the statement that needs it. */
  #setError(/** @type {string} */ name, /** @type {unknown} */ error) {
    const get = () => {
      throw error;
    };
    this.#define(name, { get, set: (value) => this.#set(name, value) });
  }

  /** @throws {Error} When the file cannot be imported, which is an error of the whole file. */
  async #documentedModule() {
    const file = this.block.documentedFile?.replace(/\.d\.([cm]?)ts$/, ".$1js");
    if (!file || !existsSync(file)) return undefined;
    try {
      return await this.modules.import(pathToFileURL(file).href);
    } catch (error) {
      const why = error instanceof Stop ? error.message.replace(/^.*?": /, "") : String(error);
      throw new Error(`Cannot import "${basename(file)}", so its examples cannot run: ${why}`);
    }
  }

  /** @type {(name: string, members: string[]) => Promise<import("./guess.js").Guess | undefined>} */
  async #guessOutsideFile(name, members) {
    const packageName = this.block.package.name;
    const builtIn = await builtInModule(name);
    if (!packageName) return builtIn;
    try {
      const guess = inPackage(name, members, await this.modules.import(packageName), packageName);
      return guess ?? builtIn;
    } catch (error) {
      if (builtIn) return builtIn;
      // The name can only have been meant as the package if it is called, or has members.
      const isMissing = error instanceof Stop;
      const why = isMissing ? error.message : `Cannot import "${packageName}": ${error}`;
      if (members.length) {
        this.#setError(name, new Stop("missing-module", `${name} is not defined. ${why}`, packageName));
      }
    }
  }

  /** Gives values to the names that the block reads and that nothing defines. */
  async #resolveNames() {
    const { steps, failedNames, globals, documentedFile = "" } = this.block;
    const { names, guessed } = this.scope;
    const documented = await this.#documentedModule();
    const declared = new Set([...steps.flatMap(({ defines }) => defines), ...failedNames]);
    const reads = new Set(steps.flatMap((step) => step.reads));
    const uses = steps.flatMap(({ members }) => members);
    for (const name of reads) {
      if (declared.has(name) || name in names) continue;
      const members = uses.filter(([object]) => object === name).map(([, member]) => member);
      if (Object.hasOwn(globals, name)) {
        await this.modules.import(globals[name]).then(
          (module) => this.#set(name, asOneValue(module, members)),
          (error) => this.#setError(name, error),
        );
        continue;
      }
      const isGlobal = Object.hasOwn(globalThis, name);
      // An example that has both `_.isNaN` and `isNaN` contrasts the export with the global.
      if (isGlobal && uses.some(([, member]) => member === name)) continue;
      const isAssigned = steps.some(({ assigns }) => assigns.includes(name));
      const guess = (documented && inDocumentedFile(name, documented, documentedFile)) ??
        (isGlobal || isAssigned ? undefined : await this.#guessOutsideFile(name, members));
      if (!guess) continue;
      this.#set(name, guess.value);
      guessed.set(name, guess.source);
    }
    const guesses = [...guessed].filter(([name]) => reads.has(name)).map(([name, source]) => ({
      name,
      source,
    }));
    if (guesses.length) notify("guessed", guesses);
  }

  async #import(/** @type {NonNullable<Step["import"]>} */ { from, names, attributes }) {
    const { hasTypes, steps } = this.block;
    const module = await this.modules.import(from, attributes && { with: attributes });
    for (const { local, exported } of names) {
      // Node sees only some of the exports of a CommonJS module, and a bundler sees all.
      const holder = [module, module.default].find((each) =>
        exported === undefined || exported in Object(each)
      );
      if (holder) {
        this.#define(local, { get: () => exported === undefined ? module : holder[exported] });
        continue;
      }
      const error = new Stop("missing-name", `The module "${from}" has no export "${exported}"`, exported);
      // In TypeScript, a name that is never read may be a type.
      if (!hasTypes || steps.some(({ reads }) => reads.includes(local))) throw error;
      this.#setError(local, error);
    }
  }

  /**
   * Evaluates a statement as the body of a function. The scope gets accessors for the names that it declares, so a
   * `const` stays constant, and a later statement can still declare the name again.
   */
  #evaluate(/** @type {Step} */ { code, line, defines, variables, assigns, awaits }) {
    const { recorder, modules, block: { file, isStrict }, scope: { names } } = this;
    for (const name of assigns) if (!(name in names || name in globalThis)) this.#set(name, undefined);
    const accessors = defines.map((name) =>
      `["${name}", { get: () => ${name}, set: (__value) => { ${name} = __value; } }]`
    );
    const parameters = [...new Set(variables)];
    const head = "(function (__lp) { with (__lp.names) with (__lp.uncreated) " +
      `return ${awaits ? "async " : ""}function (${parameters}) {` +
      `${isStrict ? '"use strict"; ' : ""}__lp.declare([${accessors}]); `;
    const meta = { url: pathToFileURL(file).href, filename: file, dirname: dirname(file) };
    const helpers = {
      names,
      uncreated: uncreatedNames(defines),
      declare: (/** @type {[string, PropertyDescriptor][]} */ all) =>
        all.forEach(([name, each]) => this.#define(name, each)),
      observe: recorder.observe.bind(recorder),
      observeAsync: recorder.observeAsync.bind(recorder),
      unwrap: (/** @type {unknown[]} */ [value]) => value,
      import: Object.assign(modules.import.bind(modules), { meta }),
    };
    const script = new Script(`${head}${code}\n}})`, { filename: file, lineOffset: line - 1 });
    const earlierValues = parameters.map((name) =>
      Object.getOwnPropertyDescriptor(names, name) && names[name]
    );
    return script.runInThisContext()(helpers)(...earlierValues);
  }

  /** Starts a statement. Gives a promise if the next one has to wait for it. @returns {Promise<unknown> | undefined} */
  #start(/** @type {Step} */ step) {
    if (step.import) return this.#import(step.import);
    const { recorder } = this;
    recorder.pending = undefined;
    // A statement without a value, such as a loop, is observed as a whole.
    const isWhole = step.probes.some(({ start, end }) => start === end);
    const evaluate = () => {
      if (!isWhole) return this.#evaluate(step);
      recorder.observe(step.example, "print", true, () => this.#evaluate(step));
    };
    const running = /** @type {Promise<unknown> | undefined} */ (callInTime(evaluate, step.limits));
    return running ? running.then(() => recorder.pending) : recorder.pending;
  }

  /** Reports an error that no statement caught, as from a timer. Its stack trace may say where it belongs. */
  failLate(/** @type {any} */ thrown) {
    const { steps, file } = this.block;
    const line = Number(String(thrown?.stack).split(`${file}:`)[1]?.match(/^\d+/));
    const step = steps.find((each) => each.line <= line && line < each.line + each.code.split("\n").length);
    this.recorder.fail((step ?? this.#current).example, thrown);
  }

  /** Waits for the block's timers and promises. Gives whether they have all ended. */
  async #finishWork() {
    const { block: { steps, limits }, recorder } = this;
    const inner = steps.flatMap((step) => step.probes.filter(({ role }) => role !== "skip"));
    const isComplete = () => inner.every(({ example }) => recorder.reported.has(example));
    const never = new Promise(() => {});
    const deadline = Date.now() + Math.min(millisecondsOf(limits), 2 ** 31);
    notify("begin", steps.length - 1);
    let end;
    do end = await waitFor(never, hasEndlessWork ? 5 : Math.min(SHORT_WAIT, millisecondsOf(limits))); while (
      end === "timeout" && !isComplete() && Date.now() < deadline
    );
    hasEndlessWork = end === "timeout";
    return !hasEndlessWork;
  }

  /** Gives whether the process has no work left. */
  async run() {
    const { block: { file, steps }, modules, recorder, scope } = this;
    const module = { exports: {} };
    const commonJs = {
      require: modules.require,
      module,
      exports: module.exports,
      __filename: file,
      __dirname: dirname(file),
    };
    Object.setPrototypeOf(scope.names, Object.assign(Object.create(null), commonJs));
    await this.#resolveNames();
    await modules.preload(steps.map(({ code }) => code).join("\n"));
    const order = [...steps.entries()].sort(([, a], [, b]) => Number(b.isHoisted) - Number(a.isHoisted));
    for (const [index, step] of order) {
      this.#current = step;
      notify("begin", index);
      let hasFailed = false;
      try {
        // Without a promise there is no `await`, so timers and callbacks run only when they would in a script.
        const running = this.#start(step);
        const end = running && await waitFor(running, step.import ? Infinity : millisecondsOf(step.limits));
        if (end === "timeout") throw new Stop("timeout", step.limits.timeoutMessage);
        if (end === "idle") throw new Stop("timeout", "it waits for a promise that can never settle");
      } catch (thrown) {
        hasFailed = true;
        recorder.fail(step.example, thrown);
        for (const name of step.defines) delete scope.names[name];
      }
      if (step.defines.length) notify("ended", index, hasFailed);
    }
    const isIdle = await this.#finishWork();
    recorder.finish();
    return isIdle;
  }
}
