/** The main module of a restricted plugin's process. It imports the plugin, and calls it when lp asks. */
import { connectToParent } from "../../../shell/rpc/connect_to_parent.ts";

const channel = connectToParent();
const hooks: ((html: string) => unknown)[] = [];
let run: (cmd: unknown, kw: unknown) => unknown;

/** Calls a helper in lp's process, which checks the plugin's permissions. */
const remote = (method: string) => (...params: unknown[]): Promise<unknown> =>
  channel.call(method, ...params);

async function shell(): Promise<unknown> {
  const handle = {
    alive: true,
    directory: await channel.call("shell"),
    reader: remote("shell.reader"),
    variables: remote("shell.variables"),
    sendKeys: remote("shell.sendKeys"),
    async run(...params: unknown[]): Promise<unknown> {
      const { reply, ...state } = await channel.call("shell.run", ...params) as Record<string, unknown>;
      Object.assign(handle, state);
      return reply;
    },
  };
  return handle;
}

/** Adds the plugin's own stack lines to an error's message, since only the message reaches lp. */
function rethrowWithTrace(error: unknown): never {
  if (!(error instanceof Error)) throw error;
  const lpFolder = new URL("../../..", import.meta.url).href;
  const places = error.stack?.match(/(?:file|https?):\/\/\S+:\d+(?=:\d+\)?$)/gm) ?? [];
  const own = places.filter((place) => !place.startsWith(lpFolder));
  throw new Error([error.message, ...own].join("\n  at "));
}

channel.methods = {
  async load(url: string) {
    // Not a literal import, so that Deno checks the permissions for every file that the plugin imports.
    const module = await import(url);
    const plugin = "run" in module ? module : module.default ?? {};
    const { req_kw, structured, fmt_default, formatted, nocache, page_assets } = plugin;
    run = plugin.run;
    const isFunction = typeof run === "function";
    return {
      run: isFunction ? undefined : run,
      isFunction,
      req_kw,
      appliesChecks: plugin.appliesChecks ?? plugin.honours,
      structured,
      fmt_default,
      formatted,
      nocache,
      page_assets,
    };
  },
  run(cmd: unknown, kw: { lp: object }) {
    const helpers = Object.fromEntries(
      ["directory", "dependOn", "readText", "publish"].map((name) => [name, remote(name)]),
    );
    const warn = (message: unknown, line?: number): void => channel.notify("warn", String(message), line);
    const note = (message: unknown, line?: number): void => channel.notify("note", String(message), line);
    const afterPage = (hook: typeof hooks[number]): void => channel.notify("afterPage", hooks.push(hook) - 1);
    const lp = { ...kw.lp, ...helpers, warn, note, afterPage, shell };
    return Promise.try(run, cmd, { ...kw, lp }).catch(rethrowWithTrace);
  },
  hook: (index: number, html: string) => hooks[index](html),
};
