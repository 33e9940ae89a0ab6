/** Builds the `kw` of a restricted plugin. Nothing in it lets the plugin get around its permissions. */
import { dirname, join, resolve } from "../../../base/files/posix_path.ts";
import type { Context } from "../../../contract/types.ts";
import type { Project } from "../../../model/project.ts";
import { readConfig } from "../../../read/project/config_file.ts";
import type { Methods } from "../../../shell/rpc/channel.ts";
import type { Shell } from "../../../shell/statements/shell_interface.ts";
import type { PluginProcess } from "./plugin_process.ts";
import type { PluginPermissions } from "./permissions.ts";

/** Reads the config again with only these variables, so that `!ENV` reveals no others. */
function configWith(env: Record<string, string>, file?: string): unknown {
  try {
    return file ? readConfig(file, env).config : {};
  } catch {
    // A required value of the config came from a variable that the plugin may not read.
    return {};
  }
}

/** Returns the plain data of `kw`, without the values that came from variables which the plugin may not read. */
export function restrictedFacts(
  kw: Context,
  permissions: PluginPermissions,
  { configFile, env }: Project,
): unknown {
  const { page, project, headerParams, variant, session, sharesPage } = kw.lp;
  const { shown, source, piped, strict, compat } = kw.lp;
  const [header] = source.split("\n", 1);
  const isHidden = (name: string): boolean => name in env && !permissions.has("env", name);
  const isInHeader = (key: string): boolean => new RegExp(`\\b${key.replace(/\W/g, ".")}\\b`).test(header);
  const mayKnow = (key: string): boolean =>
    isInHeader(key) || ![`lp_${key}`, `LP_${key}`, `LP_${key.toUpperCase()}`].some(isHidden);
  const params = Object.fromEntries(Object.entries(kw.lp.params).filter(([key]) => mayKnow(key)));
  const readable = Object.fromEntries(Object.entries(env).filter(([name]) => !isHidden(name)));
  const config = configWith(readable, configFile);
  const lp = {
    page,
    project,
    config,
    params,
    headerParams,
    own: headerParams,
    variant,
    session,
    sharesPage,
    shown,
    source,
    piped,
    strict,
    compat,
  };
  return { ...params, id: kw.id, mode: kw.mode, lang: kw.lang, abs_src: kw.abs_src, lp };
}

/** The helpers of `kw`. Each requires the permission that the plugin would need to do the same itself. */
export function restrictedHelpers(kw: Context, pluginProcess: PluginProcess): Methods {
  const { lp } = kw;
  const demand = (kind: string, subject: string): string => {
    if (pluginProcess.permissions.has(kind, subject)) return subject;
    throw new Error(`Requires ${kind} access to "${subject}"`);
  };
  const readable = async (path: string): Promise<string> =>
    demand("read", resolve(await lp.directory(), path));
  const shell = (): Promise<Shell> => {
    demand("run", "bash");
    return lp.shell();
  };
  return {
    warn: (message: string, line?: number) => lp.warn(message, Number.isInteger(line) ? line : undefined),
    note: (message: string, line?: number) => lp.note(message, Number.isInteger(line) ? line : undefined),
    directory: lp.directory,
    dependOn: async (path: string) => lp.dependOn(await readable(path)),
    readText: async (path: string) => lp.readText(await readable(path)),
    publish(name: string, content: unknown) {
      // The plugin publishes into a folder of its own, so that it cannot replace another file of the site.
      const own = `/assets/lp/plugins/${pluginProcess.plugin.name.replace(/\W+/g, "_")}`;
      const path = join("/", name.startsWith("/") ? "" : dirname(lp.page.docsPath), name);
      return lp.publish(own + path, content instanceof Uint8Array ? content : String(content));
    },
    afterPage: (index: number) =>
      lp.afterPage((html) => pluginProcess.call(kw, {}, "hook", index, html) as Promise<string>),
    shell: async () => (await shell()).directory,
    "shell.reader": async () => (await shell()).reader(),
    "shell.variables": async () => (await shell()).variables(),
    "shell.sendKeys": async (keys, options) => (await shell()).sendKeys(keys, options ?? {}),
    async "shell.run"(code, options) {
      const own = await shell();
      return {
        reply: await own.run(String(code), options ?? {}),
        alive: own.alive,
        directory: own.directory,
      };
    },
  };
}
