/**
 * Works out from traced calls which files the processes depend on, and which files they leave behind.
 *
 * A path is an input if the processes use what was there before they ran. Once they create, replace or remove it, the
 * path is their "own": later reads of it are not inputs, and its final state is recorded as left behind. Anything
 * that cannot be followed sets `doubt`, which makes the pages run every time.
 *
 * Processes in a sandbox leave nothing behind. Their paths are looked up in the sandbox's file system.
 */
import { fastLstat, type StatInfo } from "../../base/files/fast_lstat.ts";
import { statOf } from "../../base/files/fs.ts";
import { basename, dirname } from "../../base/files/posix_path.ts";
import type { FileFingerprint, FingerprintReader } from "../../base/files/file_fingerprint.ts";
import type { Footprint } from "../../model/traced_inputs.ts";
import type { PathUse } from "./traced_syscall_table.ts";
import type { TracedCall } from "./decode_syscall.ts";
import { isShell, openFilesOf } from "./appended_file_size_visibility.ts";
import { interpreterOf } from "./find_interpreter.ts";
import { SocketTracker } from "./detect_external_servers.ts";
import type { IgnoredPaths } from "./ignored_paths.ts";

/** Matches a path that leads out of /proc again, through one of a process's links. */
const THROUGH_PROCESS = /^\/(proc\/[^/]+\/(task\/\d+\/)?(cwd|root|fd\/\d+)|dev\/fd\/\d+)\/.*[^/.]/;
const MAX_LINKS = 40;
/** An interpreter may itself be a script. The kernel gives up before it has followed this many. */
const MAX_INTERPRETERS = 8;

/** The sandbox that the traced processes run in. */
export interface ObservedSandbox {
  /** A path through which lp reaches the sandbox's root folder. */
  root: string;
  hasNetwork: boolean;
}

export class FileUseObserver {
  /** The state of each input when it was first used. No path here passes through a link. */
  readonly #inputs = new Map<string, FileFingerprint>();
  readonly #stamps = new Map<string, string>();
  /**
   * The paths that the processes have created, replaced or removed. Everything below such a path is their own too.
   */
  readonly #own = new Set<string>();
  /** The earlier state of files that a shell has only appended to. Such a file becomes an input once it is read. */
  readonly #beforeAppend = new Map<string, FileFingerprint>();
  /** Uses of paths that need not be handled again, until the processes next create, change or remove something. */
  readonly #handled = new Set<string>();
  /** The handled uses that involve no own path. They stay valid until another path becomes an own path. */
  readonly #handledOutside = new Set<string>();
  /**
   * How often a path was found to be an own path. Comparing it before and after a use tells whether that use involved
   * one.
   */
  #ownPathHits = 0;
  readonly #sockets = new SocketTracker();
  #doubt?: string;

  constructor(
    readonly states: FingerprintReader,
    readonly ignoredPaths: IgnoredPaths,
    readonly sandbox?: ObservedSandbox,
  ) {}

  /** Returns the path under which lp finds the file that the processes know by this path. */
  #reach(path: string): string {
    return this.sandbox ? this.sandbox.root + path : path;
  }

  #lstat(path: string): StatInfo | undefined {
    return fastLstat(this.#reach(path));
  }

  #isOwn(path: string): boolean {
    let isOwn = this.ignoredPaths.isTemporary(path);
    for (let at = path; !isOwn && this.#own.size && at !== "/"; at = dirname(at)) isOwn = this.#own.has(at);
    this.#ownPathHits += Number(isOwn);
    return isOwn;
  }

  /** Records a path as an input, unless it is an own path, and returns its state. */
  #recordInput(path: string): FileFingerprint {
    if (this.ignoredPaths.isMadeOnDemand(path) && this.#lstat(path)?.kind !== "link") return { is: "folder" };
    const beforeAppend = this.#beforeAppend.get(path);
    if (beforeAppend && !this.#inputs.has(path)) this.#inputs.set(path, beforeAppend);
    if (this.#isOwn(path)) {
      const info = this.#lstat(path);
      return info?.kind === "file" ? { is: "file" } : this.states.fromStat(this.#reach(path), info);
    }
    if (!this.#inputs.has(path)) {
      const info = this.#lstat(path);
      if (info?.kind === "file") this.#stamps.set(path, info.stamp);
      this.#inputs.set(path, this.states.fromStat(this.#reach(path), info));
    }
    return this.#inputs.get(path)!;
  }

  /**
   * Resolves a path as the kernel will, and records each folder and link on the way. Returns undefined if the path
   * leads nowhere, or into an ignored folder.
   */
  #resolve(given: string, follows: boolean): string | undefined {
    const names = given.split("/").reverse();
    let path = "";
    for (let links = 0; names.length;) {
      const name = names.pop()!;
      if (name === "" || name === ".") continue;
      const next = name === ".." ? path.slice(0, path.lastIndexOf("/")) : `${path}/${name}`;
      if (next && this.ignoredPaths.isIgnored(next)) {
        const whole = [next, ...names.toReversed()].join("/");
        if (THROUGH_PROCESS.test(whole)) this.#doubt ??= `it reached a file through "${whole}"`;
        if (!names.includes("..")) return undefined;
      }
      const isLast = !names.length;
      const known = this.#own.has(next) ? undefined : this.#inputs.get(next);
      if (
        next &&
        (!isLast || (follows && (known ? known.is.startsWith("link") : this.#lstat(next)?.kind === "link")))
      ) {
        const { is } = this.ignoredPaths.isIgnored(next) ? { is: "folder" } : this.#recordInput(next);
        if (is.startsWith("link")) {
          if (++links > MAX_LINKS) return undefined;
          if (is[5] === "/") path = "";
          names.push(...is.slice(5).split("/").reverse());
          continue;
        }
        if (!is.startsWith("folder") && names.some(Boolean)) return undefined;
      }
      path = next;
    }
    return path || "/";
  }

  #markOwn(path: string): void {
    this.#handled.clear();
    if (this.#isOwn(path)) return;
    // The write may fail, and the processes would then go on to read what was there. Outside a sandbox, the state that
    // they leave behind covers that case.
    if (
      this.sandbox && this.#recordInput(path).is.startsWith("folder") &&
      this.states.namesIn(this.#reach(path)).length
    ) {
      this.#doubt ??= `it tried to replace the folder "${path}"`;
    }
    this.#own.add(path);
    this.#handledOutside.clear();
  }

  #list(folder: string): void {
    const state = this.#recordInput(folder);
    if (this.#isOwn(folder) || state.names !== undefined) return;
    if (this.ignoredPaths.isMadeOnDemand(folder)) this.#doubt ??= `it listed "${folder}"`;
    if (this.states.namesIn(this.#reach(folder)).some((name) => name.includes("\ufffd"))) {
      this.#doubt ??= `a name in "${folder}" is not UTF-8`;
    }
    const except = [...this.#own].filter((path) => dirname(path) === folder).map((path) => basename(path));
    this.#inputs.set(folder, {
      ...state,
      names: this.states.listingOf(this.#reach(folder), except),
      ...except.length && { except },
    });
  }

  #write(path: string, use: PathUse): void {
    const isWriteOnly = (use === "replace" || use === "add") && !this.#isOwn(path);
    const info = isWriteOnly ? this.#lstat(path) : undefined;
    if (isWriteOnly && (!info || info.kind === "file")) {
      if (use === "add") this.#beforeAppend.set(path, this.states.fromStat(this.#reach(path), info));
      return this.#markOwn(path);
    }
    const { is } = this.#recordInput(path);
    if (is.startsWith("special") && use !== "remove") return this.#use(path, "look", false);
    if (is.startsWith("folder") && !this.#isOwn(path)) {
      if (use === "remove") this.#list(path);
      // Changing a folder does not replace its entries, so it only becomes an own path when it is empty and is
      // removed.
      if (use !== "remove" || this.states.namesIn(this.#reach(path)).length) return;
    }
    // Creating a path that exists, or removing one that does not, changes nothing.
    if (use === "make" ? !is : use !== "remove" || is) this.#markOwn(path);
  }

  #use(given: string, use: PathUse, follows: boolean): void {
    const key = `${use} ${follows} ${given}`;
    if (this.#handledOutside.has(key)) return;
    if (this.#handled.has(key)) return void this.#ownPathHits++;
    this.#handled.add(key);
    const ownPathHits = this.#ownPathHits;
    this.#follow(given, use, follows);
    if (ownPathHits === this.#ownPathHits && this.#handled.has(key)) this.#handledOutside.add(key);
  }

  #follow(given: string, use: PathUse, follows: boolean): void {
    const path = this.#resolve(given, follows);
    if (!path) return;
    if (use === "list") return this.#list(path);
    if (use !== "look" && use !== "run") return this.#write(path, use);
    const { is } = this.#recordInput(path);
    if (is.startsWith("special") && !this.#isOwn(path) && this.#lstat(path)?.kind === "pipe") {
      this.#doubt ??= `it used the pipe "${path}", which it did not make`;
    }
  }

  /** Records the interpreters of a program that is being started. They depend on the working directory. */
  #useInterpreters(program: string, pid: number): void {
    for (let path = program, depth = 0; depth < MAX_INTERPRETERS; depth++) {
      // The kernel would resolve an absolute link from lp's root folder, not from the sandbox's.
      const file = this.#reach(this.sandbox && this.#resolve(path, true) || path);
      const interpreter = statOf(file)?.isFile && interpreterOf(file);
      if (!interpreter) return;
      path = interpreter.startsWith("/")
        ? interpreter
        : `${Deno.readLinkSync(`/proc/${pid}/cwd`)}/${interpreter}`;
      this.#use(path, "run", true);
    }
  }

  #rename(given: string, target: string, readsTarget: boolean): void {
    const [from, to] = [this.#resolve(given, false), this.#resolve(target, false)];
    const is = from ? this.#recordInput(from).is : "file";
    if (!is) return;
    if (is.startsWith("folder") && !this.#isOwn(from!)) this.#doubt ??= `it moved the folder "${from}"`;
    if (to && (readsTarget || is.startsWith("folder") || this.#lstat(to)?.kind === "folder")) {
      this.#recordInput(to);
    }
    for (const path of [from, to]) if (path) this.#markOwn(path);
  }

  observe(call: TracedCall, pid: number): void {
    if (call.kind === "doubt") this.#doubt ??= call.why;
    else if (call.kind === "path") {
      const { path, use, follows } = call;
      this.#use(path, use === "add" && !isShell(pid) ? "alter" : use, follows);
      if (use !== "run") return;
      this.#useInterpreters(path, pid);
      if (!this.#beforeAppend.size) return;
      for (const file of openFilesOf(pid)) if (this.#beforeAppend.has(file)) this.#recordInput(file);
    } else if (call.kind === "rename") this.#rename(call.from, call.to, call.readsTarget);
    else if ("path" in call.address && call.address.path.startsWith("/")) {
      const path = this.#resolve(call.address.path, call.kind === "connect") ?? "";
      if (path && call.kind === "bind") this.#write(path, "make"), this.#sockets.bind(pid, call.fd, { path });
      else if (path ? this.#recordInput(path).is && !this.#isOwn(path) : this.#lstat(call.address.path)) {
        this.#sockets.connect(pid, { path: path || call.address.path });
      }
    } else if (call.kind === "bind") this.#sockets.bind(pid, call.fd, call.address);
    // A sandbox with a network of its own can reach no server but those of its own processes.
    else if (this.sandbox?.hasNetwork !== false) this.#sockets.connect(pid, call.address);
  }

  result(): Footprint {
    const [foreign, { own, visited }] = [this.#sockets.takeForeignAddress(), this.#sockets];
    const changedMeanwhile = this.#stamps.entries().find(([path, stamp]) => {
      if (this.#isOwn(path)) return false;
      const info = this.#lstat(path);
      return !info || info.stamp !== stamp ||
        this.states.fromStat(this.#reach(path), info).is !== this.#inputs.get(path)!.is;
    });
    const left: Footprint["left"] = {};
    for (const path of this.sandbox ? [] : this.#own) {
      const state = this.states.at(path);
      // A socket ends with its server, so it does not count as left behind.
      if (own.has(path)) continue;
      left[path] = state.is.startsWith("folder") ? { ...state, tree: this.states.treeOf(path) } : state;
    }
    return {
      inputs: Object.fromEntries(this.#inputs),
      left,
      doubt: this.#doubt ?? (foreign && `it used the network or a socket: ${foreign}`) ??
        (changedMeanwhile && `"${changedMeanwhile[0]}" changed while it ran`),
      servers: [...own],
      visited: [...visited],
    };
  }
}
