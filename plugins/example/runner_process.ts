/** Starts the runner in Node, Deno or Bun. */
import { pathToFileURL } from "node:url";
import { ScratchFolder } from "../../core/contract/mod.ts";
import { HelperProcess } from "../_script/helper_process.ts";
import type { JavaScriptRuntime } from "./package.ts";
import channel from "./runner/channel.js" with { type: "text" };
import errors from "./runner/errors.js" with { type: "text" };
import guess from "./runner/guess.js" with { type: "text" };
import main from "./runner/main.js" with { type: "text" };
import modules from "./runner/modules.js" with { type: "text" };
import recorder from "./runner/recorder.js" with { type: "text" };
import runBlock from "./runner/run_block.js" with { type: "text" };
import snapshot from "./runner/snapshot.js" with { type: "text" };
import typescriptHooks from "./runner/typescript_hooks.js" with { type: "text" };

/** The runner's files. They are written to a scratch folder, since lp itself may run from a URL or a bundle. */
const FILES: Record<string, string> = {
  "package.json": '{ "type": "module" }',
  "channel.js": channel,
  "errors.js": errors,
  "guess.js": guess,
  "main.js": main,
  "modules.js": modules,
  "recorder.js": recorder,
  "run_block.js": runBlock,
  "snapshot.js": snapshot,
  "typescript_hooks.js": typescriptHooks,
};

/** The arguments that evaluate a text. Such code imports packages as a file in the working directory would. */
const EVAL_ARGUMENTS = {
  node: ["--eval"],
  deno: ["eval", "--quiet", "--no-lock", "--unstable-detect-cjs"],
  bun: ["--no-install", "--eval"],
};

export class RunnerProcess implements AsyncDisposable {
  readonly helper: HelperProcess;
  readonly #files = new ScratchFolder();
  #lastBlock: Promise<unknown> = Promise.resolve();

  constructor({ name, program }: JavaScriptRuntime, cwd: string, env: Record<string, string>) {
    for (const [file, text] of Object.entries(FILES)) this.#files.write(file, text);
    const url = JSON.stringify(pathToFileURL(`${this.#files.path}/main.js`));
    // Importing `node:process` would open stdin as a stream, and reads from it would then no longer wait.
    const entry = 'Object.defineProperty(process, "stdin", { value: null, configurable: true }); ' +
      `import(${url}).then(({ serve }) => serve((name, options) => import(name, options)))`;
    this.helper = new HelperProcess(() => ({
      title: name[0].toUpperCase() + name.slice(1),
      command: [program, ...EVAL_ARGUMENTS[name], entry],
      cwd,
      env: { DENO_NO_UPDATE_CHECK: "1", ...env },
    }));
  }

  /** Runs a block once the blocks of other files, which may share the process, have ended. */
  inTurn<T>(runBlock: () => Promise<T>): Promise<T> {
    const result = this.#lastBlock.then(runBlock);
    this.#lastBlock = result.catch(() => {});
    return result;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.helper[Symbol.asyncDispose]();
    this.#files[Symbol.dispose]();
  }
}
