import { resolve } from "../../base/files/posix_path.ts";
import { expandPath, statOf } from "../../base/files/fs.ts";
import { plainText } from "../../base/text/control_characters.ts";
import { shellQuote } from "../../base/text/escape.ts";
import type { WritableFolders } from "../../contract/types.ts";
import { type Block, pageStateKey } from "../../model/block.ts";
import { BlockFailure } from "../../model/failure.ts";
import type { Job } from "../../model/block_job.ts";
import type { Page } from "../../model/page.ts";
import type { Project } from "../../model/project.ts";
import type { Params } from "../../model/value.ts";
import { emulate } from "../../shell/output/emulate_terminal.ts";
import { PATH_ALIASES } from "../../shell/output/apply_replacements.ts";
import { type Mask, maskOf, valuesToMask, type Variables } from "../../shell/output/mask_secrets.ts";
import type { Launch } from "../../shell/platform/common/launch.ts";
import type { Session } from "../../shell/session/session.ts";
import { endOf, type Shell, stopMessage, waitOptionsOf } from "../../shell/statements/shell_interface.ts";
import type { NoTtyShell } from "../../shell/session/run_statements_without_tty.ts";
import type { BackgroundCommands } from "./track_background_commands.ts";
import type { PageEnv } from "./page_env.ts";
import { ProjectPrograms } from "./put_project_on_path.ts";
import type { PageShell } from "./page_shell.ts";
import type { ResourceScope, Runtime } from "./long_lived_resources.ts";
import {
  type BlockEnv,
  blockEnvOf,
  folderAt,
  mergeBlockEnvs,
  shellCodeToUpdate,
  withBlockEnv,
} from "./block_env.ts";

/** Gives one block its working directory, its environment variables and its shell. */
export class BlockContext {
  block: Block;
  readonly page: Page;
  readonly key: string;
  env: Record<string, string>;
  readonly scope: ResourceScope;
  /** Shows output as it arrives, where someone is watching the block run. */
  live?: (text: string) => void;
  blockEnv: BlockEnv = { path: [], changes: {} };
  readonly #job: Job;
  readonly #pageEnv: PageEnv;
  #shell?: Shell;
  #sideShell?: Shell;
  /** The `cwd` that the session's shell still has to enter. It cannot while a program is reading its terminal. */
  #destination?: string;
  /** Where the block starts: the project root, or a temporary folder. */
  startDir: string;
  /** The block's `cwd`. Undefined if the page's shell has already entered that folder, and may have left it since. */
  readonly #cwd?: string;
  #isPrepared = false;
  #scratchFolders?: string[];

  constructor(job: Job, readonly project: Project, readonly runtime: Runtime) {
    const { block, page, key } = this.#job = job;
    [this.block, this.page, this.key] = [block, page, key];
    this.scope = block.session
      ? `session ${block.session}`
      : block.sharesPage
      ? `shared ${pageStateKey(block, page.path)}`
      : `page ${page.path}`;
    const { startDir: home, env } = this.#pageEnv = runtime.pageEnvOf(page, project);
    [this.startDir, this.env] = [home, env];
    if (!runtime.modes.isBuiltIn(job)) this.unshareVariables();
    const { cwd } = block.params;
    this.#cwd = block.headerParams.cwd || cwd !== this.#pageShell?.cwd ? cwd as string : undefined;
  }

  /** Gives the block its own copy of the variables, since a project's plugin may change them. */
  unshareVariables(): void {
    if (this.env === this.#pageEnv.env) this.env = { ...this.env };
  }

  /**
   * Applies the block's `scratch`, `path`, `project`, `env` and `cols`.
   *
   * @throws {BlockFailure} When a folder that they name is missing.
   */
  prepare(): void {
    if (this.#isPrepared) return;
    const { project, runtime, page, block } = this;
    const { setup, setup: { scratch }, lane } = this.#job;
    const dirs = scratch === undefined || page.tempDir
      ? undefined
      : runtime.scratchDirsFor(lane, scratch && folderAt(project.root, scratch, "scratch"));
    const cols = block.session || block.params.tty ? undefined : block.params.cols as number | undefined;
    // Without a terminal, Python would hold back the lines that say that its server is ready.
    const env = block.step?.isInTutorial ? { PYTHONUNBUFFERED: "1", ...setup.env } : setup.env;
    this.blockEnv = blockEnvOf({ ...setup, env }, project, dirs, cols);
    if (setup.project) {
      const programs = runtime.keep(`page ${page.path}`, "project", () => new ProjectPrograms(project));
      this.blockEnv = programs.addTo(this.blockEnv);
    }
    this.env = withBlockEnv(this.env, this.blockEnv);
    this.startDir = dirs?.start ?? this.startDir;
    this.#scratchFolders = dirs ? [dirs.start, dirs.home, dirs.temporary] : page.tempDir && [this.startDir];
    const aliases = runtime.scratchDirsOfLane(lane).flatMap(({ aliases }) => aliases);
    if (aliases.length) this.block = { ...block, params: { ...block.params, [PATH_ALIASES]: aliases } };
    this.#isPrepared = true;
  }

  get writable(): WritableFolders {
    const { startedAt, missingFiles } = this.#pageEnv;
    const kind = this.#scratchFolders ? "scratch" : this.project.isThrowaway ? "throwaway" : "project";
    return { folders: this.#scratchFolders ?? [this.project.root], kind, startedAt, missingFiles };
  }

  /** The shell that earlier blocks have left for this one, if there is one. */
  get existingShell(): Shell | undefined {
    const { session, params } = this.block;
    return params.new_session
      ? undefined
      : session
      ? this.runtime.shells.find(session)
      : this.#pageShell?.shell;
  }

  #blockEnvOf(shell: Shell): BlockEnv | undefined {
    return this.runtime.shellEnvs.get((shell as NoTtyShell).session ?? shell);
  }

  /**
   * Returns the part of the block's environment that a new shell starts with. A shell on a terminal starts without
   * `COLUMNS`.
   */
  #blockEnvAtStart(shell: Shell): BlockEnv {
    const { COLUMNS: _, ...changes } = this.blockEnv.changes;
    return "session" in shell ? { ...this.blockEnv, changes } : this.blockEnv;
  }

  /** Brings a shell that may be older than the block up to date with the block's folder and variables. */
  async #updateShellEnv(shell: Shell, isNew: boolean): Promise<void> {
    const had = this.#blockEnvOf(shell) ?? (isNew ? this.#blockEnvAtStart(shell) : { path: [], changes: {} });
    const code = shellCodeToUpdate(had, this.blockEnv);
    if (code && await shell.reader() === "program") return;
    this.runtime.shellEnvs.set((shell as NoTtyShell).session ?? shell, mergeBlockEnvs(had, this.blockEnv));
    if (code && (await shell.run(code, { hidden: true, timeout: 30 })).exit !== 0) {
      throw new BlockFailure("Cannot give the running shell this block's folder and variables");
    }
  }

  /** Opens a one-shot shell besides the block's own. {@link interrupt} stops this one too. */
  openSideShell(): Shell {
    return this.#sideShell = this.runtime.shells.oneShot(
      { cwd: this.directory(), env: this.env },
      this.page.path,
      this.key,
    );
  }

  /** Stops the statement that is running. */
  interrupt(): void {
    for (const shell of [this.#shell, this.#sideShell]) shell?.interrupt?.().catch(() => {});
  }

  /** The parameter `values`, unless the block's mode reads it for itself. */
  get values(): Job["setup"]["values"] {
    return this.#job.setup.values;
  }

  /** The block as it is in `page.blocks`. `block` may be a copy with more parameters. */
  get pageBlock(): Block {
    return this.#job.block;
  }

  get #pageShell(): PageShell | undefined {
    return this.block.sharesPage
      ? this.runtime.find(this.scope, "shell") as PageShell | undefined
      : undefined;
  }

  get #atRoot(): Launch {
    return { cwd: this.project.root, env: this.env };
  }

  /**
   * The block's `cwd`, else its session's directory, else its start folder.
   *
   * @throws {BlockFailure} When `cwd` is not a directory.
   */
  directory(): string {
    const { session } = this.block;
    const [existingShell, { start }] = [
      session ? this.runtime.shells.find(session) : this.#pageShell?.shell,
      this.blockEnv,
    ];
    // If the shell has not entered the block's scratch folder yet, its current directory does not count.
    const isElsewhere = start && existingShell && this.#blockEnvOf(existingShell)?.start !== start;
    const current = !isElsewhere && existingShell?.directory || this.startDir;
    if (!this.#cwd) return current;
    const cwd = expandPath(this.#cwd, this.env);
    // The start folder is tried first, so that a page-wide `cwd` means the same folder for every block of a session.
    const places = [resolve(this.startDir, cwd), resolve(current, cwd)];
    const found = places.find((place) => statOf(place)?.isDirectory);
    if (found) return found;
    throw new BlockFailure(`Cannot enter "${cwd}": ${statOf(places[0]) ? "not a" : "no such"} directory`);
  }

  /**
   * The folder and the exported variables of the block's shell as they are now. Where no shell can tell, these are the
   * ones that the block starts with.
   */
  async currentState(): Promise<Launch> {
    const shell = this.#shell ?? this.existingShell;
    const variables = shell?.alive ? await shell.variables() : [];
    let cwd = this.#shell?.directory;
    try {
      this.prepare();
      cwd ??= this.directory();
    } catch (error) {
      if (!(error instanceof BlockFailure)) throw error;
    }
    return {
      cwd: cwd && statOf(cwd)?.isDirectory ? cwd : this.startDir,
      env: variables.length ? Object.fromEntries(variables) : this.env,
    };
  }

  /** Ends the block's session: its shell, and the helper processes that belong to it. */
  async endSession(): Promise<void> {
    const { session, sharesPage, params } = this.block;
    if (sharesPage) return await this.runtime.release(this.scope);
    if (!session) return;
    await Promise.all([
      this.runtime.shells.kill(session, this.#atRoot, params),
      this.runtime.release(this.scope),
    ]);
  }

  async #open(launch: Launch): Promise<Shell> {
    const { block, page, key, runtime, runtime: { shells } } = this;
    const { params, session, sharesPage } = block;
    if (session) return shells.named(session, launch, params);
    if (!sharesPage) {
      return params.tty ? shells.unnamed(launch, params) : shells.oneShot(launch, page.path, key);
    }
    const { PageShell } = await import("./page_shell.ts");
    const shared = runtime.keep(this.scope, "shell", () => new PageShell(shells, page));
    shared.cwd = params.cwd;
    return shared.open(block, key, launch);
  }

  async shell({ fresh = false } = {}): Promise<Shell> {
    const { params, session, sharesPage } = this.block;
    const isPersistent = session || sharesPage || params.tty;
    if (!this.#shell?.alive || (fresh && !isPersistent)) {
      await this.releaseShell();
      const launch = { cwd: this.directory(), env: this.env };
      this.#destination = this.#cwd && isPersistent ? launch.cwd : undefined;
      const before = this.existingShell;
      this.#shell = await this.#open(launch);
      if (isPersistent) {
        await this.#updateShellEnv(this.#shell, !before?.alive && !(this.#shell as Session).reused);
      }
    }
    const [shell, destination] = [this.#shell, this.#destination];
    if (destination && await shell.reader() === "shell") {
      this.#destination = undefined;
      if (shell.directory !== destination) {
        await this.runUnrecorded(`\\command cd -- ${shellQuote(destination)}`, "cwd");
      }
    }
    return this.#watched(shell);
  }

  /** Leaves the page's shell to the command that runs in it. Returns a function that ends that shell. */
  detachPageShell(): () => Promise<void> {
    this.#shell = undefined;
    return this.#pageShell!.detach();
  }

  /** The commands that the page has left running, if it has any. */
  get backgroundCommands(): BackgroundCommands | undefined {
    const scope: ResourceScope = `shared ${pageStateKey(this.block, this.page.path)}`;
    return this.runtime.find(scope, "background") as BackgroundCommands | undefined;
  }

  /** Records variables that the block's code has set, so that the secrets among them are masked from now on. */
  noteVariables(variables: Variables): void {
    for (const scope of new Set<ResourceScope>([this.scope, `page ${this.page.path}`])) {
      this.runtime.secretsOf(scope).add(variables);
    }
  }

  #watched(shell: Shell): Shell {
    const { mask = [] } = this.block.params;
    return this.runtime.secretsOf(this.scope).watch(
      shell,
      mask as string[] || [],
      (found) => this.noteVariables(found),
    );
  }

  /**
   * Runs a command, such as `pre`, whose output is not part of the result.
   *
   * @returns What the command has printed.
   * @throws {BlockFailure} When it fails.
   */
  async runUnrecorded(command: string, label: string, params: Params = this.block.params): Promise<string> {
    const own = await this.shell();
    // While a REPL or a server is reading the terminal, the shell takes no commands, so another shell runs this one.
    await using sideShell = await own.reader() === "program"
      ? this.runtime.shells.oneShot({ cwd: own.directory, env: this.env }, this.page.path, this.key)
      : undefined;
    // lp has not parsed this text. With eval, an unclosed quote is a syntax error; without, bash would wait for more.
    const code = `\\eval ${shellQuote(command)}`;
    const { output, exit, end } = await (sideShell ? this.#watched(sideShell) : own).run(code, {
      ...waitOptionsOf(params),
      hidden: true,
    });
    if (exit === 0) return output;
    const printed = plainText(await emulate(endOf(output)));
    if (label === "cwd") {
      throw new BlockFailure(`Cannot enter ${printed.replace(/^.*?cd: (.*): (.*)$/s, '"$1": $2')}`);
    }
    const why = end === "timeout" || end === "limit" ? stopMessage(end, params) : `exit code ${exit}`;
    throw new BlockFailure(`${label}=${JSON.stringify(command)} failed: ${why}${printed && "\n" + printed}`);
  }

  /**
   * The secret values to mask under these parameters: those in the environment, and those that blocks of the page or
   * session have set.
   */
  secrets(params: Params): string[] {
    const { runtime, env, scope } = this;
    const given = env === this.#pageEnv.env && !params.mask
      ? this.#pageEnv.secretVariables
      : [...Object.entries(this.project.env), ...Object.entries(env)];
    const setByBlocks = [scope, `page ${this.page.path}` as const].flatMap((each) =>
      runtime.secretsOf(each).variables
    );
    return valuesToMask([...given, ...setByBlocks], params);
  }

  /** Gives a function that hides the secrets which are known so far. */
  mask(): Mask {
    return maskOf(this.secrets(this.block.params));
  }

  /** Ends the block's shell, unless it belongs to a session or to the page. */
  async releaseShell(): Promise<void> {
    const shell = this.#shell;
    if (!shell) return;
    this.#shell = undefined;
    const { params, session, sharesPage } = this.block;
    if (session || sharesPage) return;
    await (params.tty ? this.runtime.shells.release(shell as Session) : shell[Symbol.asyncDispose]());
  }
}
