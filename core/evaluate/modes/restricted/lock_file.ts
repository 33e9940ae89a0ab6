import { writeFile } from "../../../base/files/safe_write.ts";
import { join } from "../../../base/files/posix_path.ts";
import { readIfExists } from "../../../base/files/fs.ts";
import type { ScratchFolder } from "../../../base/files/scratch_folder.ts";
import { InputError } from "../../../base/problem.ts";
import { textOf } from "../../../base/text/decode.ts";
import { LOCK_NAME } from "../../../model/file_names.ts";
import type { Project } from "../../../model/project.ts";
import { withImportAdvice } from "./rewrite_import_errors.ts";

/** Deno's flags that keep the project's own Deno and npm configuration from affecting a plugin. */
export const ISOLATED = ["--quiet", "--no-config", "--node-modules-dir=none", "--allow-import"];

/** @param complaint Deno's error message. */
function refusalOf(url: string, complaint: string): InputError {
  if (!/integrity|checksum/i.test(complaint)) {
    return new InputError(`Cannot fetch the plugin "${url}": ${withImportAdvice(complaint)}`);
  }
  const what = /(?:Specifier|Package): (\S+)/.exec(complaint)?.[1] ?? url;
  return new InputError(
    `"${what}" has changed since ${LOCK_NAME} pinned it. If you trust the change, run "lp plugins update"`,
  );
}

/**
 * The file `lp.lock`. It is in Deno's own format, so Deno fetches, hashes and checks a plugin's modules. Deno works
 * on a copy, so that the project's file is only ever replaced as a whole.
 */
export class LockFile {
  readonly file: string;
  readonly copy: string;
  #queue: Promise<unknown> = Promise.resolve();

  /** @param scratch A folder for the copy. */
  constructor(readonly project: Project, readonly scratch: ScratchFolder, readonly signal?: AbortSignal) {
    this.file = join(project.root, LOCK_NAME);
    this.copy = join(scratch.path, LOCK_NAME);
  }

  /** Fetches modules without running them. Gives Deno's error message if that fails. */
  async #fetch(urls: readonly string[], { reload }: { reload: boolean }): Promise<string | undefined> {
    const { project: { env }, signal } = this;
    const args = ["cache", ...ISOLATED, `--lock=${this.copy}`, ...reload ? ["--reload"] : [], ...urls];
    const options = {
      args,
      cwd: this.scratch.path,
      env: { ...env, NO_COLOR: "1", RUST_BACKTRACE: "0" },
      clearEnv: true,
      signal,
    };
    const { success, stderr } = await new Deno.Command(Deno.execPath(), options).output();
    return success
      ? undefined
      : new TextDecoder().decode(stderr).replace(/^error: |\n\s*Stack backtrace[^]*/g, "").trim();
  }

  /** Copies the project's file for Deno to work on, and gives its text. */
  #checkOut(): string {
    const bytes = readIfExists(this.file);
    const text = bytes ? textOf(bytes) : "";
    try {
      if (bytes) JSON.parse(text);
    } catch {
      throw new InputError(
        `${LOCK_NAME} is damaged. Restore it from version control, or run "lp plugins update"`,
      );
    }
    this.scratch.write(LOCK_NAME, text || '{ "version": "5" }\n');
    return text;
  }

  #checkIn(before: string): boolean {
    const after = Deno.readTextFileSync(this.copy);
    if (after !== before && /"(remote|npm|jsr)"/.test(after)) {
      writeFile(this.file, after, { replaces: "named" });
    }
    return after !== before;
  }

  /**
   * Makes sure that a module and its imports are fetched and are what the lock says. New ones are added to it.
   *
   * @param save Whether the project's file may be written.
   * @returns A lock file for Deno, with that module in it, which no later call changes.
   * @throws {InputError} When something cannot be fetched, or has changed.
   */
  pin(url: string, save: boolean): Promise<string> {
    const queue = this.#queue.then(() => this.#pin(url, save));
    this.#queue = queue.catch(() => {});
    return queue;
  }

  async #pin(url: string, save: boolean): Promise<string> {
    const before = this.#checkOut();
    // A new pin should be of what the server has now, so it is reloaded, unless the server cannot be reached. A
    // pinned module comes from Deno's cache, unless that holds another version.
    const isNew = /^https?:/.test(url) && !before.includes(url);
    const complaint = await this.#fetch([url], { reload: isNew });
    if (complaint && await this.#fetch([url], { reload: !isNew })) throw refusalOf(url, complaint);
    if (save) this.#checkIn(before);
    return this.scratch.write(`${crypto.randomUUID()}.lock`, Deno.readTextFileSync(this.copy));
  }

  /** Replaces all pins with those of these modules as they are now. Returns whether the file changed. */
  async update(urls: readonly string[]): Promise<boolean> {
    const complaint = await this.#fetch(urls, { reload: true });
    if (complaint) throw new InputError(`Cannot update ${LOCK_NAME}: ${complaint}`);
    return this.#checkIn(textOf(readIfExists(this.file) ?? new Uint8Array()));
  }
}
