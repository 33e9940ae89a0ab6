/** `lp run`: shows a page's `runner` blocks one by one, and runs those that the user agrees to. */
import { basename } from "../../base/files/posix_path.ts";
import { describe, InputError, UsageError } from "../../base/problem.ts";
import { splitSessionErrors, withSandboxedBlocks } from "../../evaluate/plan/sandboxed_blocks.ts";
import { LocalExecutor } from "../../evaluate/run/local_executor.ts";
import type { Block } from "../../model/block.ts";
import type { Options } from "../../model/options.ts";
import type { Page } from "../../model/page.ts";
import type { Event } from "../../model/report.ts";
import { loadPage } from "../../read/project/load_page.ts";
import { ask, canAsk, openShell, say } from "../../shell/user/ask.ts";
import { Engine } from "../engine/engine.ts";
import { prosePreview, revealControls, stepPreview } from "./preview.ts";
import { findRunnablePage, noStepsError } from "./load_runnable_page.ts";
import { InteractiveRunner, print } from "./interactive_runner.ts";

export interface RunPageOptions extends Options {
  /** Run every step without asking. */
  yes: boolean;
  signal: AbortSignal;
}

async function loadRunnablePage(
  location: string,
  { project, runtime }: Engine,
  signal: AbortSignal,
): Promise<Page> {
  const { text, file } = await findRunnablePage(location, project.root, signal);
  const loaded = await loadPage(file, project, {
    docsPath: basename(file),
    text,
    virtual: true,
    hasMode: (name) => runtime.modes.has(name, file),
    isBuiltIn: runtime.modes.namesBuiltIn,
  });
  const page = withSandboxedBlocks(loaded, runtime.modes);
  const error = page.errors[0] ?? splitSessionErrors([page]).get(page);
  if (error) throw new InputError(revealControls(error.message), error.line, location);
  return page;
}

/** Asks whether to run a step, and asks again after a failure, until the step passes or the user chooses otherwise. */
async function askAboutStep(block: Block, steps: InteractiveRunner): Promise<"next" | "all" | "quit"> {
  const { root, env, sandbox } = steps.engine.project;
  for (;;) {
    // Under the sandbox there is no "shell" choice, since that shell would run outside of it.
    const choice = await ask(
      ["yes", "skip", "all", ...sandbox || block.isSandboxed ? [] : ["shell"], "quit"],
      steps.signal,
    ) ??
      "quit";
    if (choice === "all" || choice === "quit") return choice;
    if (choice === "shell") await openShell(env.SHELL || "bash", { cwd: root, env }, steps.signal);
    else if (choice === "skip" || await steps.run(block)) return "next";
  }
}

/**
 * Leads the user through a page's `runner` blocks, and returns the exit code. No code of the page runs before the user
 * has seen it and agreed: no plugin is loaded, and no config, snippet or replacement table is read.
 *
 * @throws {UsageError} When the page cannot be loaded or has nothing to run, or there is no terminal to ask on.
 */
export async function runPage(location: string, options: RunPageOptions): Promise<number> {
  const onEvent = (event: Event): void => {
    if ("problem" in event) say(revealControls(`${event.type}: ${describe(event.problem)}`));
  };
  await using engine = await Engine.open({ ...options, onEvent, config: false });
  engine.runtime.modes.pins = false;
  const page = await loadRunnablePage(location, engine, options.signal);
  const blocks = page.blocks.filter(({ params }) => params.runner);
  if (!blocks.length) throw noStepsError(location);
  if (!options.yes && !canAsk()) {
    throw new UsageError("lp run asks before each step, and there is no terminal. --yes runs them all");
  }

  const log = engine.newLog(false);
  const local = new LocalExecutor(engine.project, engine.runtime, log);
  const executor = await (await engine.sandbox.executorsFor([page], () => local))(page);
  await executor.begin(page, []);
  await using steps = new InteractiveRunner(page, engine, executor, options.signal);
  let runsAll = options.yes;
  for (const part of page.parts) {
    const prose = prosePreview(part, page);
    if (prose) print(`\n${prose}\n`);
    const index = blocks.findIndex((block) => block.part === part);
    if (index < 0) continue;
    print(`\nStep ${index + 1} of ${blocks.length}:\n${stepPreview(blocks[index])}\n`);
    const choice = runsAll ? "all" : await askAboutStep(blocks[index], steps);
    if (choice === "quit") return 0;
    runsAll = choice === "all";
    if (runsAll && !await steps.run(blocks[index])) return 1;
  }
  return 0;
}
