/** An engine's sandbox. */
import { libraryText } from "../base/install/npm_asset.ts";
import { relative } from "../base/files/posix_path.ts";
import { BUILT_IN_MODES } from "../model/built_in_modes.ts";
import { changesBetween, inventoryOf } from "../base/files/folder_snapshot.ts";
import { InputError } from "../base/problem.ts";
import { splitMode } from "../evaluate/modes/modes.ts";
import type { Modes } from "../evaluate/modes/modes.ts";
import type { Say } from "../evaluate/remote/link.ts";
import { RemoteExecutor } from "../evaluate/remote/remote_executor.ts";
import { openSandbox, writableFolderOf } from "../evaluate/remote/sandbox.ts";
import type { Effects } from "../model/footprint.ts";
import type { Log } from "../model/log.ts";
import type { Page } from "../model/page.ts";
import type { Project } from "../model/project.ts";
import { listOf } from "../model/value.ts";
import type { Table } from "../read/replace/replacement_table.ts";
import type { Traced } from "../shell/trace/tracer.ts";
import type { Settings } from "./settings.ts";

export class Sandboxing implements AsyncDisposable {
  readonly executor: RemoteExecutor;

  constructor(readonly project: Project, settings: Settings, say: Say) {
    // In there, the project's code may do as it likes.
    const inside = { ...project, untrusted: false, env: { ...project.env }, sandbox: undefined };
    const opening = { project: inside, keepScratch: false, pins: true, isApart: true };
    this.executor = new RemoteExecutor(
      project,
      opening,
      () => openSandbox(project, say, settings.tellsEffects),
      settings,
    );
  }

  /** @throws {InputError} When the file cannot be loaded. */
  async table(file: string): Promise<Table> {
    await this.executor.ready();
    return this.executor.table().catch((error) => {
      throw error instanceof InputError
        ? new InputError(error.message, error.line, relative(this.project.root, file))
        : error;
    });
  }

  /**
   * Gets ready for these pages.
   *
   * @throws {UsageError} When there is no sandbox to be had.
   */
  async prepare(pages: readonly Page[], modes: Modes): Promise<void> {
    const blocks = pages.flatMap((page) => page.blocks.map((block) => ({ page, block })));
    // Loading lp's own modes out here fetches their libraries.
    const own = blocks.filter((each) => modes.isBuiltIn(each));
    await Promise.allSettled(
      own.flatMap(({ block, page }) =>
        block.mode.split("|").map((mode) => modes.load(splitMode(mode).name, page))
      ),
    );
    const names = new Set(
      own.flatMap(({ block }) => block.mode.split("|").map((mode) => splitMode(mode).name)),
    );
    await Promise.allSettled(
      [...names].flatMap((name) => BUILT_IN_MODES[name]?.libraries ?? []).map(libraryText),
    );
    await this.executor.ready();
    const inComments = blocks.flatMap(({ block }) =>
      block.transcript?.examples.map(({ params }) => params.mask) ?? []
    )
      .concat(
        blocks.flatMap(({ block }) =>
          Array.from(
            block.body.matchAll(/lp:.*\bmask\s?=(\[.*?\]|'.*?'|".*?"|\S+)/g),
            ([, names]) => names.match(/\w+/g),
          )
        ),
      );
    const named = [...blocks.map(({ block }) => block.params.mask), ...inComments].flatMap((mask) =>
      listOf(mask || undefined)
    );
    await this.executor.withhold([...new Set(named as string[])].filter((name) => name in this.project.env));
  }

  /** What blocks have done since the last call. Undefined where they cannot be followed. */
  async takeEffects(): Promise<Effects | undefined> {
    return await ((await this.executor.ready()).child as Partial<Traced>).take?.() as Effects | undefined;
  }

  /** Tells of the writes that are thrown away. */
  async tellWrites(log: Log): Promise<void> {
    const folder = writableFolderOf(this.project);
    const inside = await (await this.executor.ready()).call("inventory", folder).catch(() => undefined);
    const changes = inside ? changesBetween(inventoryOf(folder), inside as Record<string, string>) : [];
    if (changes.length) {
      log.note({ page: "", line: 0, message: ["Thrown away with the sandbox:", ...changes].join("\n    ") });
    }
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.executor[Symbol.asyncDispose]();
  }
}
