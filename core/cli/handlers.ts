import { load } from "../lazy.ts";
import type { Options } from "../options.ts";
import { UsageError } from "../problem.ts";
import type { Messages } from "../report/messages.ts";
import type { Report } from "../report/report.ts";
import { writeAll } from "../report/write.ts";
import { actionOf, type Arguments, wholeNumber } from "./arguments.ts";
import type { CommandName } from "./flags.ts";
import { printJson, reportToCi } from "./reporting.ts";

export interface CommandCall {
  args: Arguments;
  options: Options;
  messages: Messages;
}

/** Gives a report in every form that is asked for, and returns the exit code. */
async function deliver(report: Report, { flags }: Arguments, messages: Messages): Promise<number> {
  await reportToCi(report, flags);
  if ("json" in flags) printJson(report);
  messages.summarize(report, performance.now());
  return report.ok ? 0 : 1;
}

/** What each command does, giving its exit code. Each loads only its own code. */
export const HANDLERS: Record<CommandName, (call: CommandCall) => Promise<number>> = {
  async build({ args, options, messages }) {
    const { build } = await import("../commands/build.ts");
    return deliver(await build(options), args, messages);
  },
  async test({ args, options, messages }) {
    const { test } = await import("../commands/test.ts");
    return deliver(await test(options), args, messages);
  },
  async serve({ args, options, messages }) {
    const { serve } = await load("commands/serve.ts");
    await serve({
      ...options,
      port: wholeNumber("port", args.flags.port ?? "8000", 0, 65535),
      onListen: (url) => messages.say(`Serving at ${url}`),
      onBuild(report, ms) {
        messages.summarize(report, ms);
        if ("json" in args.flags) writeAll(Deno.stdout, JSON.stringify(report) + "\n");
      },
    });
    return 0;
  },
  async update({ args, options, messages }) {
    if (!args.operands.length) {
      throw new UsageError('"lp update" needs the files to update, such as README.md');
    }
    const { update } = await load("commands/update.ts");
    const onDiff = (diff: string): void => writeAll("json" in args.flags ? Deno.stderr : Deno.stdout, diff);
    const onWrite = (page: string): void => messages.inform(`Updated ${page}`);
    return deliver(
      await update({ ...options, check: "check" in args.flags, onDiff, onWrite }),
      args,
      messages,
    );
  },
  async bridge({ options }) {
    await (await load("commands/bridge.ts")).bridge(options.signal!);
    return 0;
  },
  async run({ args: { operands, flags }, options }) {
    if (operands.length !== 1) throw new UsageError('"lp run" needs one URL or file');
    const { runTutorial } = await load("commands/run.ts");
    return runTutorial(operands[0], { yes: "yes" in flags, signal: options.signal! });
  },
  async task({ args: { operands, flags }, options, messages }) {
    const { initTasks, MAKE, runTask } = await load("commands/task.ts");
    if ("show-make" in flags) writeAll(Deno.stdout, MAKE);
    else if ("init" in flags) initTasks().forEach((line) => messages.inform(line));
    else return runTask(operands, options.signal!);
    return 0;
  },
  async cache({ args, options, messages }) {
    const { cleanCache, listCache, listingText } = await load("commands/cache.ts");
    const paths = args.operands.slice(1);
    if (actionOf(args, ["list", "clean"]) === "clean") {
      for (const line of await cleanCache({ ...options, paths })) messages.inform(line);
      return 0;
    }
    const listing = await listCache({ ...options, paths });
    if ("json" in args.flags) printJson(listing);
    else writeAll(Deno.stdout, listingText(listing));
    return listing.errors.length ? 1 : 0;
  },
  async plugins({ args, options, messages }) {
    const { listingText, listPlugins, updatePlugins } = await load("commands/plugins.ts");
    if (actionOf(args, ["list", "update"]) === "update") messages.inform(await updatePlugins(options));
    else {
      const modes = await listPlugins({ ...options, paths: args.operands.slice(1) });
      if ("json" in args.flags) printJson({ version: 1, modes });
      else writeAll(Deno.stdout, listingText(modes));
    }
    return 0;
  },
  async init({ args, options, messages }) {
    if (args.operands.length) throw new UsageError('"lp init" takes no path. It works in the current folder');
    const { init } = await load("commands/init.ts");
    for (const line of await init(options)) messages.inform(line);
    messages.inform('Next: "lp serve" shows the site while you write, and "lp build" writes it.');
    return 0;
  },
};
