/** One block's request to a kernel: what the kernel is told, what it may ask for, and how it fails. */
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

/** Whether the block's names outlive it: in a session, or in the namespace of its page. */
export const isShared = ({ session, sharesPage }: Context["lp"]): boolean => !!session || sharesPage;

/** What a kernel knows of the block that it runs. */
export interface BlockInfo {
  /** The parameters, and the other names that docutools' `ctx` has. */
  ctx: Record<string, unknown>;
  facts: Pick<Context["lp"], "page" | "project" | "config" | "variant" | "session" | "sharesPage" | "piped">;
  directory: string;
  /** The variables that differ from page to page, and from block to block. Null removes one. */
  env: Record<string, string | null>;
  /** The file that descriptor 2 is to be appended to while the block runs. */
  stderr?: string;
}

async function blockInfoOf({ lp, ...params }: Context): Promise<BlockInfo> {
  const { page, project, config, variant, session, sharesPage, piped } = lp;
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
    facts: { page, project, config, variant, session, sharesPage, piped },
    directory: await lp.directory(),
    env: Object.fromEntries(Object.entries(paths).map(([name, path]) => [`LP_${name}`, path])),
  };
}

const sentVariables = new WeakMap<HelperProcess, BlockInfo["env"]>();

/** Kernels that must stay until their page is finished. */
const withPendingHooks = new WeakSet<HelperProcess>();

function callbacksFor(helper: HelperProcess, { lp }: Context): Methods {
  const { warn, publish, dependOn, readText, directory, noteVariable } = lp;
  const afterPage = (hook: number, onceAs?: string): void => {
    // A session's kernel knows its own hooks. Other blocks each have a kernel, so the page keeps the list.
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
 * Calls `method(block, request)` in the kernel, within the block's limits.
 *
 * @throws {BlockFailure} With the output so far.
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
  /** Drops what was printed since the kernel's mark. */
  let rewind = (): void => {};
  let isRewound = false;
  // Only what is new, so that a page's `env` does not undo what its own code has set.
  const had = sentVariables.get(helper) ?? {};
  for (const [name, value] of Object.entries(kw.lp.changes)) if (had[name] !== value) block.env[name] = value;
  sentVariables.set(helper, { ...had, ...kw.lp.changes });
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
