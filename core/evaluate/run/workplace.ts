import { resolve } from "node:path";
import { expandPath, statOf } from "../../base/files/paths.ts";
import { plainText } from "../../base/text/controls.ts";
import { shellQuote } from "../../base/text/markup.ts";
import type { Block } from "../../model/block.ts";
import { BlockFailure } from "../../model/failure.ts";
import { environmentOf, type Page } from "../../model/page.ts";
import type { Project } from "../../model/project.ts";
import type { Params } from "../../model/value.ts";
import { emulate } from "../../shell/output/emulate.ts";
import type { Launch } from "../../shell/terminal/launch.ts";
import type { Session } from "../../shell/terminal/session.ts";
import { endOf, type Shell, stopMessage, waitOptionsOf } from "../../shell/terminal/shell.ts";
import type { Task } from "../plan/planner.ts";
import type { Runtime, Scope } from "./runtime.ts";

/** Code that does none of this cannot have exported a variable, so its shell need not be asked. */
const MAY_EXPORT = /\b(export|source|eval|declare|typeset|allexport|set -\w*a)\b|(^|[\s;&(])\.\s/;

/** Where one block works: its directory, its environment and its shell. */
export class Workplace {
  readonly block: Block;
  readonly page: Page;
  readonly key: string;
  readonly env: Record<string, string>;
  readonly scope: Scope;
  /** Shows output as it comes, to someone who is watching. */
  live?: (text: string) => void;
  #shell?: Shell;
  /** The `cwd` that a session has yet to enter, because a program has its terminal. */
  #destination?: string;

  constructor(
    { block, page, key }: Pick<Task, "block" | "page" | "key">,
    readonly project: Project,
    readonly runtime: Runtime,
  ) {
    [this.block, this.page, this.key] = [block, page, key];
    this.scope = block.session ? `session ${block.session}` : `page ${page.path}`;
    this.env = environmentOf(page, project);
  }

  get #atRoot(): Launch {
    return { cwd: this.project.root, env: this.env };
  }

  /**
   * The block's `cwd`, else its session's directory, else the project root.
   *
   * @throws {BlockFailure} When `cwd` is no directory.
   */
  directory(): string {
    const { params, session } = this.block;
    const current = session && this.runtime.shells.find(session)?.directory || this.project.root;
    if (!params.cwd) return current;
    const cwd = expandPath(params.cwd as string, this.env);
    // From the root first, so that a page-wide `cwd` means one place for every block of a session.
    const places = [resolve(this.project.root, cwd), resolve(current, cwd)];
    const found = places.find((place) => statOf(place)?.isDirectory);
    if (found) return found;
    throw new BlockFailure(`Cannot enter "${cwd}": ${statOf(places[0]) ? "not a" : "no such"} directory`);
  }

  /** Ends the block's session, with the kernels that go by its name. */
  async endSession(): Promise<void> {
    const { session, params } = this.block;
    if (!session) return;
    await Promise.all([
      this.runtime.shells.kill(session, this.#atRoot, params),
      this.runtime.release(this.scope),
    ]);
  }

  async shell({ fresh = false } = {}): Promise<Shell> {
    const { params, session } = this.block;
    const hasTerminal = session || params.tty;
    if (!this.#shell?.alive || (fresh && !hasTerminal)) {
      await this.leave();
      const { shells } = this.runtime;
      const launch = { cwd: this.directory(), env: this.env };
      this.#destination = params.cwd && hasTerminal ? launch.cwd : undefined;
      this.#shell = !hasTerminal
        ? shells.oneShot(launch, this.page.path, this.key)
        : await (session ? shells.named(session, launch, params) : shells.unnamed(launch, params));
    }
    const [shell, destination] = [this.#shell, this.#destination];
    if (destination && await shell.reader() === "shell") {
      this.#destination = undefined;
      if (shell.directory !== destination) {
        await this.runUnrecorded(`\\command cd -- ${shellQuote(destination)}`, "cwd");
      }
    }
    return shell;
  }

  /** Notes the shell's variables, if `code` may have exported one, so that their values are masked from now on. */
  async noteExports(code: string): Promise<void> {
    const { mask } = this.block.params;
    if (mask === false || !(MAY_EXPORT.test(code) || (mask && code.includes("=")))) return;
    const known = this.runtime.exported.get(this.scope) ?? new Map();
    this.runtime.exported.set(this.scope, known);
    const asked = this.#shell?.alive ? await this.#shell.variables() : [];
    // A statement that is still running, or has ended its shell, leaves only its text to go by.
    const spelled = Array.from(
      code.matchAll(/\b(\w+)=(["']?)([^\s"'$`;&|]+)\2(?=[\s;&]|$)/g),
      (m) => [m[1], m[3]],
    );
    for (const pair of asked.length ? asked : spelled) known.set(pair.join("="), pair);
  }

  /** @throws {BlockFailure} When the command fails. */
  async runUnrecorded(command: string, label: string, params: Params = this.block.params): Promise<void> {
    const own = await this.shell();
    // While a REPL or a server has the terminal, its shell takes no commands.
    await using aside = await own.reader() === "program"
      ? this.runtime.shells.oneShot({ cwd: own.directory, env: this.env }, this.page.path, this.key)
      : undefined;
    // Only eval can tell a syntax error in text that lp has not parsed, instead of waiting for more.
    const code = `\\eval ${shellQuote(command)}`;
    const { output, exit, end } = await (aside ?? own).run(code, { ...waitOptionsOf(params), hidden: true });
    if (exit === 0) return this.noteExports(command);
    const said = plainText(await emulate(endOf(output)));
    if (label === "cwd") {
      throw new BlockFailure(`Cannot enter ${said.replace(/^.*?cd: (.*): (.*)$/s, '"$1": $2')}`);
    }
    const why = end === "timeout" || end === "limit" ? stopMessage(end, params) : `exit code ${exit}`;
    throw new BlockFailure(`${label}=${JSON.stringify(command)} failed: ${why}${said && "\n" + said}`);
  }

  /** The environment's variables, and those that this block and earlier ones of its scope have exported. */
  variables(): (readonly [string, string])[] {
    return [...Object.entries(this.project.env), ...this.runtime.exported.get(this.scope)?.values() ?? []];
  }

  /** Lets go of the shell. A session's goes on. */
  async leave(): Promise<void> {
    const shell = this.#shell;
    if (!shell) return;
    this.#shell = undefined;
    const { params, session } = this.block;
    if (session) return;
    await (params.tty ? this.runtime.shells.release(shell as Session) : shell[Symbol.asyncDispose]());
  }
}
