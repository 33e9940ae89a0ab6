import { lazy } from "../../base/lazy.ts";
import { UsageError } from "../../base/problem.ts";
import { writeAll } from "../../base/streams.ts";
import type { Options } from "../../model/options.ts";
import type { Report } from "../../model/report.ts";
import type { Messages } from "../../write/report/messages.ts";
import type { Asking } from "../update.ts";
import { actionOf, type Arguments, wholeNumber } from "./arguments.ts";
import type { Exit } from "./exit.ts";
import type { CommandName } from "./flags.ts";
import { asJson, checkJunitName, giveReport } from "./reporting.ts";

const loadBuild = lazy<typeof import("../build.ts")>("../build.ts", import.meta);
const loadServe = lazy<typeof import("../serve/serve.ts")>("../serve/serve.ts", import.meta);
const loadWatch = lazy<typeof import("../serve/watch.ts")>("../serve/watch.ts", import.meta);
const loadAdopt = lazy<typeof import("../adopt/adopt.ts")>("../adopt/adopt.ts", import.meta);
const loadUpdate = lazy<typeof import("../update.ts")>("../update.ts", import.meta);
const loadBridge = lazy<typeof import("../bridge/bridge.ts")>("../bridge/bridge.ts", import.meta);
const loadRun = lazy<typeof import("../tutorial/run.ts")>("../tutorial/run.ts", import.meta);
const loadTask = lazy<typeof import("../tasks/task.ts")>("../tasks/task.ts", import.meta);
const loadCache = lazy<typeof import("../cache.ts")>("../cache.ts", import.meta);
const loadPlugins = lazy<typeof import("../plugins.ts")>("../plugins.ts", import.meta);
const loadFetch = lazy<typeof import("../fetch.ts")>("../fetch.ts", import.meta);
const loadCompletions = lazy<typeof import("./completions.ts")>("./completions.ts", import.meta);
const loadSchema = lazy<typeof import("../../model/schema.ts")>("../../model/schema.ts", import.meta);
const loadInit = lazy<typeof import("../init.ts")>("../init.ts", import.meta);

const loadDialog = lazy<typeof import("../../shell/user/ask.ts")>(
  "../../shell/user/ask.ts",
  import.meta,
);

export interface CommandCall {
  args: Arguments;
  options: Options;
  messages: Messages;
  exit: Exit;
}

/** Gives a report in every form that is asked for, and returns the exit code. */
async function deliver(given: Report, { args, messages, exit }: CommandCall, ms?: number): Promise<number> {
  const strays = await exit.takeStrays();
  const report = strays.length ? { ...given, ok: false, errors: [...strays, ...given.errors] } : given;
  await giveReport(report, args.flags, exit.print);
  messages.summarize(report, ms ?? performance.now());
  return report.ok ? 0 : 1;
}

/** What each command does, giving its exit code. Each loads only its own code. */
export const HANDLERS: Record<CommandName, (call: CommandCall) => Promise<number>> = {
  async adopt({ args, options, messages, exit }) {
    const { adopt, tellOf } = await loadAdopt();
    const adoption = await adopt({ ...options, onEvent: messages.hearProgress }, "write" in args.flags);
    await giveReport(adoption.report, args.flags, exit.print);
    tellOf(adoption, messages, args.operands);
    return adoption.report.ok ? 0 : 1;
  },
  async build(call) {
    const { build } = await loadBuild();
    return deliver(await build(call.options), call);
  },
  async test(call) {
    checkJunitName(call.args.flags);
    if ("watch" in call.args.flags) {
      await (await loadWatch()).watch(call.options, async (report, ms) => {
        await deliver(report, call, ms);
        call.messages.inform("Watching for changes. Ctrl-C ends that");
      });
      return 0;
    }
    const { test } = await import("../test.ts");
    return deliver(await test(call.options), call);
  },
  async serve({ args, options, messages, exit }) {
    const { serve } = await loadServe();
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
    if (!args.operands.length) {
      throw new UsageError('"lp update" needs the files to update, such as README.md');
    }
    if ("check" in args.flags && "interactive" in args.flags) {
      throw new UsageError("--check writes nothing, so it cannot go with --interactive");
    }
    const confirm: Asking["confirm"] = async ({ page, line, diff }) => {
      messages.showDiff(`${page}:${line}:`, diff.split("\n").slice(2).join("\n").trimEnd());
      const { ask } = await loadDialog();
      return await ask(["yes", "no", "all", "quit"], options.signal!) as "yes" | undefined ?? "quit";
    };
    const { updateAsking } = await loadUpdate();
    const onDiff = (diff: string): void =>
      "json" in args.flags ? void writeAll(Deno.stderr, diff) : exit.print(diff);
    const onWrite = (page: string): void => messages.inform(`Updated ${page}`);
    return deliver(
      await updateAsking({
        ...options,
        check: "check" in args.flags,
        fill: "fill" in args.flags,
        onDiff,
        onWrite,
        ..."interactive" in args.flags && { confirm },
      }),
      call,
    );
  },
  async bridge({ options }) {
    await (await loadBridge()).bridge(options.signal!);
    return 0;
  },
  async run({ args: { operands, flags }, options }) {
    if (operands.length !== 1) throw new UsageError('"lp run" needs one URL or file');
    const { runTutorial } = await loadRun();
    return runTutorial(operands[0], { ...options, paths: [], yes: "yes" in flags, signal: options.signal! });
  },
  async task({ args: { operands, flags }, options, messages, exit }) {
    const { initTasks, MAKE, runTask } = await loadTask();
    if ("show-make" in flags) exit.print(MAKE);
    else if ("init" in flags) initTasks().forEach((line) => messages.inform(line));
    else return runTask(operands, options.signal!);
    return 0;
  },
  async cache({ args, options, messages, exit }) {
    const { cleanCache, listCache, listingText } = await loadCache();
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
    const { listingText, listPlugins, updatePlugins } = await loadPlugins();
    const action = actionOf(args, ["list", "update", "fetch"]);
    if (action === "update") messages.inform(await updatePlugins(options));
    else if (action === "fetch") {
      messages.inform(await (await loadFetch()).fetchAll({ ...options, paths: args.operands.slice(1) }));
    } else {
      const modes = await listPlugins({ ...options, paths: args.operands.slice(1) });
      if ("json" in args.flags) exit.print(asJson({ version: 1, modes }));
      else exit.print(listingText(modes));
    }
    return 0;
  },
  async completions({ args, exit }) {
    exit.print((await loadCompletions()).completionsFor(actionOf(args, ["bash", "zsh", "fish"])));
    return 0;
  },
  async schema({ exit }) {
    exit.print(asJson((await loadSchema()).configSchema()));
    return 0;
  },
  async init({ args, options, messages }) {
    if (args.operands.length) throw new UsageError('"lp init" takes no path. It works in the current folder');
    const { init } = await loadInit();
    for (const line of await init(options)) messages.inform(line);
    messages.inform('Next: "lp serve" shows the site while you write, and "lp build" writes it.');
    return 0;
  },
};
