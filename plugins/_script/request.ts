/**
 * Sends a block to a helper process: what the process is told about the block, which methods of lp it may call, and how
 * its errors become a failure of the block.
 */
import {
  BlockFailure,
  type Context,
  messageOf,
  stopMessage,
  waitOptionsOf,
} from "../../core/contract/mod.ts";
import { type Methods, RemoteError } from "../../core/contract/process.ts";
import type { StderrPolicy } from "../_program/stderr.ts";
import { type HelperProcess, LimitError } from "./helper_process.ts";
import type { OutputCollector } from "./output_collector.ts";

/** Whether the block's variables outlive it, in a session or in the namespace that its page shares. */
export const isShared = ({ session, sharesPage }: Context["lp"]): boolean => !!session || sharesPage;

/** What a helper process is told about the block that it runs. */
export interface BlockInfo {
  /** The parameters, and the other names that docutools' `ctx` has. */
  ctx: Record<string, unknown>;
  facts: Pick<
    Context["lp"],
    "page" | "project" | "config" | "variant" | "session" | "sharesPage" | "docScope" | "piped"
  >;
  directory: string;
  /** The environment variables to set before this block. Null removes a variable. */
  env: Record<string, string | null>;
  /** The file to which stderr is appended while the block runs, if it is redirected. */
  stderr?: string;
}

async function blockInfoOf({ lp, ...params }: Context): Promise<BlockInfo> {
  const { page, project, config, variant, session, sharesPage, docScope, piped } = lp;
  const { session: _session, new_session: _new, ...rest } = params;
  const paths = {
    DOCU_FILE: page.file,
    DOCU_DIR: page.dir,
    DOCU_ROOT: project.docs,
    PROJECT_ROOT: project.root,
  };
  const defaults = { timeout: 5, fetched_block_fmt: "mkdocs", fmt: null };
  const own = { sourceblock: lp.source, fn_doc: page.file, session_name: session ?? null };
  return {
    ctx: { ...paths, ...defaults, ...rest, ...own },
    facts: { page, project, config, variant, session, sharesPage, docScope, piped },
    directory: await lp.directory(),
    env: Object.fromEntries(Object.entries(paths).map(([name, path]) => [`LP_${name}`, path])),
  };
}

/** The changes to the environment that each helper process has already received. */
const sentVariables = new WeakMap<HelperProcess, BlockInfo["env"]>();

/** The helper processes that have a post-page hook, and so must keep running until their page is finished. */
const withPendingHooks = new WeakSet<HelperProcess>();

function callbacksFor(helper: HelperProcess, { lp }: Context): Methods {
  const { warn, publish, dependOn, readText, directory, noteVariable } = lp;
  const afterPage = (hook: number, onceAs?: string): void => {
    // A hook that is to run once per page: a session's process tracks that itself. Blocks outside a session each have
    // their own process, so the names are tracked here, for the page.
    if (onceAs && !isShared(lp)) {
      const { names } = lp.keep(
        "hooks",
        () => ({ names: new Set<string>(), [Symbol.asyncDispose]: async () => {} }),
      );
      if (names.has(onceAs)) return;
      names.add(onceAs);
    }
    withPendingHooks.add(helper);
    const { instance } = helper;
    lp.afterPage(async (html) => {
      if (helper.instance !== instance) throw new Error("its session ended before the page was finished");
      return await helper.request("hook", [hook, html], { signal: lp.signal }) as string ?? undefined;
    });
  };
  const shell = async (command: string): Promise<unknown> =>
    (await lp.shell()).run(command, waitOptionsOf(lp.params));
  return {
    warn: (message) => warn(message),
    note: (message) => lp.note(message),
    publish,
    dependOn,
    readText,
    directory,
    afterPage,
    shell,
    noteVariable,
  };
}

/**
 * Calls `method(block, request)` in the helper process, within the block's limits on time and output.
 *
 * @throws {BlockFailure} When the call fails. The error carries the output so far.
 */
export async function requestForBlock(
  helper: HelperProcess,
  collector: OutputCollector,
  method: string,
  request: unknown,
  stderr?: StderrPolicy,
): Promise<unknown> {
  const { kw } = collector;
  const block = { ...await blockInfoOf(kw), stderr: stderr?.target };
  /** Discards what was printed since the process called `mark`. */
  let rewind = (): void => {};
  let isRewound = false;
  // Only variables that changed are sent, so that the page's `env` does not overwrite what the session's code has set.
  const had = sentVariables.get(helper) ?? {};
  for (const [name, value] of Object.entries(kw.lp.envChanges)) {
    if (had[name] !== value) block.env[name] = value;
  }
  sentVariables.set(helper, { ...had, ...kw.lp.envChanges });
  try {
    return await helper.request(method, [block, request], {
      ...waitOptionsOf(kw.lp.params),
      signal: kw.lp.signal,
      methods: {
        ...callbacksFor(helper, kw),
        show: (shown) => collector.show(shown),
        mark: () => void (rewind = collector.mark()),
        rewind: () => (isRewound = true, rewind()),
      },
      onText: (text) => isRewound || collector.print(text),
    });
  } catch (error) {
    if (kw.lp.signal.aborted || error instanceof Deno.errors.NotCapable) throw error;
    const message = error instanceof LimitError ? stopMessage(error.limit, kw.lp.params) : messageOf(error);
    const line = error instanceof RemoteError ? error.line ?? undefined : undefined;
    throw Object.assign(new BlockFailure(message, { line, statements: [collector.statement(null)] }), {
      cause: error,
    });
  } finally {
    if (!isShared(kw.lp) && !withPendingHooks.has(helper)) await helper.stop();
  }
}
