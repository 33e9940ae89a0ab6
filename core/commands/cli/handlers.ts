import { UsageError } from "../../base/problem.ts";
import { writeAll } from "../../base/write_all.ts";
import type { Options } from "../../model/options.ts";
import type { Report } from "../../model/report.ts";
import type { ConsoleReporter } from "../../write/report/console_reporter.ts";
import type { UpdatePrompts } from "../update.ts";
import { actionOf, type Arguments, wholeNumber } from "./arguments.ts";
import type { ExitGuard } from "./exit_and_stdout_guard.ts";
import type { CommandName } from "./flags.ts";
import { asJson, checkJunitName, emitReport, isStdoutTaken } from "./emit_report.ts";

export interface CommandCall {
  args: Arguments;
  options: Options;
  messages: ConsoleReporter;
  exit: ExitGuard;
}

/** Emits a report in every requested form, prints the summary, and returns the exit code. */
async function finishWith(
  given: Report,
  { args, messages, exit }: CommandCall,
  ms?: number,
): Promise<number> {
  const uncaught = await exit.takeUncaughtErrors();
  const report = uncaught.length ? { ...given, ok: false, errors: [...uncaught, ...given.errors] } : given;
  await emitReport(report, args.flags, exit.print);
  messages.summarize(report, ms ?? performance.now());
  return report.ok ? 0 : 1;
}

/** The handler of each command, which returns the exit code. Each handler imports only the code that it needs. */
export const HANDLERS: Record<CommandName, (call: CommandCall) => Promise<number>> = {
  async adopt({ args, options, messages, exit }) {
    const { adoptCommand } = await import("../adopt/adopt_command.ts");
    const given = { ...options, write: "write" in args.flags, yes: "yes" in args.flags };
    const { ok } = await adoptCommand(
      given,
      messages,
      (report) => emitReport(report, args.flags, exit.print),
    );
    return ok ? 0 : 1;
  },
  async build(call) {
    const { build } = await import("../build.ts");
    return finishWith(await build(call.options), call);
  },
  async test(call) {
    checkJunitName(call.args.flags);
    const { flags } = call.args;
    if ("shell" in flags && !(await import("../../shell/user/ask.ts")).canAsk()) {
      throw new UsageError("--shell needs a terminal");
    }
    const options = {
      ...call.options,
      requireAll: "require-all" in flags,
      repeat: flags.repeat ? wholeNumber("repeat", flags.repeat, 1) : undefined,
      // No other page may print while the shell is open, and leaving it ends the run.
      ..."shell" in flags && { opensShell: true, jobs: 1, failFast: true },
    };
    if ("watch" in flags) {
      await (await import("../serve/test_watch.ts")).watch(options, async (report, ms) => {
        await finishWith(report, call, ms);
        call.messages.inform("Watching for changes. Ctrl-C ends that");
      });
      return 0;
    }
    const { test } = await import("../test.ts");
    return finishWith(await test(options), call);
  },
  async list({ args: { flags }, options, exit }) {
    const { exampleLine, list, shareOf } = await import("../list.ts");
    const all = await list(options);
    const examples = all.examples.filter(({ state }) => state === "unchecked" || !("unchecked" in flags));
    if ("json" in flags) exit.print(asJson({ ...all, examples }));
    else exit.print([...examples.map(exampleLine), shareOf(all.examples)].join("\n") + "\n");
    return all.errors.length ? 1 : 0;
  },
  async serve({ args, options, messages, exit }) {
    const { serve } = await import("../serve/serve.ts");
    await serve({
      ...options,
      port: wholeNumber("port", args.flags.port ?? "8000", 0, 65535),
      onListen: (url) => messages.say(`Serving at ${url}`),
      onBuild(report, ms) {
        messages.summarize(report, ms);
        if ("json" in args.flags) exit.print(JSON.stringify(report) + "\n");
      },
    });
    return 0;
  },
  async update(call) {
    const { args, options, messages, exit } = call;
    if ("check" in args.flags && "interactive" in args.flags) {
      throw new UsageError("--check writes nothing, so it cannot go with --interactive");
    }
    const confirm: UpdatePrompts["confirm"] = async ({ page, line, diff }) => {
      messages.showDiff(`${page}:${line}:`, diff.split("\n").slice(2).join("\n").trimEnd());
      const { ask } = await import("../../shell/user/ask.ts");
      return await ask(["yes", "no", "all", "quit"], options.signal!) as "yes" | undefined ?? "quit";
    };
    const { updateInteractively } = await import("../update.ts");
    const onDiff = (diff: string): void =>
      isStdoutTaken(args.flags) ? void writeAll(Deno.stderr, diff) : exit.print(diff);
    const onWrite = (page: string): void => messages.inform(`Updated ${page}`);
    return finishWith(
      await updateInteractively({
        ...options,
        check: "check" in args.flags,
        fill: "fill" in args.flags,
        onlyIncluded: !args.operands.length,
        onDiff,
        onWrite,
        ..."interactive" in args.flags && { confirm },
      }),
      call,
    );
  },
  async lsp({ options }) {
    return (await import("../lsp/lsp_command.ts")).serveEditor(options.signal!);
  },
  async bridge({ options }) {
    await (await import("../bridge/bridge.ts")).bridge(options.signal!);
    return 0;
  },
  async run({ args: { operands, flags }, options }) {
    if (operands.length !== 1) throw new UsageError('"lp run" needs one URL or file');
    const { runPage } = await import("../run/run.ts");
    return runPage(operands[0], { ...options, paths: [], yes: "yes" in flags, signal: options.signal! });
  },
  async task({ args: { operands, flags }, options, messages, exit }) {
    const { initTasks, MAKE, runTask } = await import("../tasks/run_shell_task_command.ts");
    if ("show-make" in flags) exit.print(MAKE);
    else if ("init" in flags) initTasks().forEach((line) => messages.inform(line));
    else return runTask(operands, options.signal!);
    return 0;
  },
  async cache({ args, options, messages, exit }) {
    const { cleanCache, listCache, listingText } = await import("../cache.ts");
    const paths = args.operands.slice(1);
    if (actionOf(args, ["list", "clean"]) === "clean") {
      for (const line of await cleanCache({ ...options, paths })) messages.inform(line);
      return 0;
    }
    const listing = await listCache({ ...options, paths });
    if ("json" in args.flags) exit.print(asJson(listing));
    else exit.print(listingText(listing));
    return listing.errors.length ? 1 : 0;
  },
  async plugins({ args, options, messages, exit }) {
    const { listingText, listPlugins, updatePlugins } = await import("../plugins.ts");
    const action = actionOf(args, ["list", "update", "fetch"]);
    if (action === "update") messages.inform(await updatePlugins(options));
    else if (action === "fetch") {
      messages.inform(
        await (await import("../plugins_fetch.ts")).fetchAll({ ...options, paths: args.operands.slice(1) }),
      );
    } else {
      const modes = await listPlugins({ ...options, paths: args.operands.slice(1) });
      if ("json" in args.flags) exit.print(asJson({ version: 1, modes }));
      else exit.print(listingText(modes));
    }
    return 0;
  },
  async completions({ args, exit }) {
    exit.print((await import("./completions.ts")).completionsFor(actionOf(args, ["bash", "zsh", "fish"])));
    return 0;
  },
  async schema({ exit }) {
    exit.print(asJson((await import("../../model/config_schema.ts")).configSchema()));
    return 0;
  },
  async init({ args, options, messages }) {
    if (args.operands.length) throw new UsageError('"lp init" takes no path. It works in the current folder');
    const { init } = await import("../init.ts");
    for (const line of await init(options)) messages.inform(line);
    messages.inform('Next: "lp serve" shows the site while you write, and "lp build" writes it.');
    return 0;
  },
};
