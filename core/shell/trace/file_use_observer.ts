/** Follows calls, and works out what the processes depend on and what they leave behind. */
import { fastLstat } from "../../base/files/fast_lstat.ts";
import { statOf } from "../../base/files/fs.ts";
import { basename, dirname } from "../../base/files/posix_path.ts";
import type { FileFingerprint, FingerprintReader } from "../../base/files/file_fingerprint.ts";
import type { Footprint } from "../../model/footprint.ts";
import type { Use } from "./syscalls.ts";
import type { Call } from "./decode_syscall.ts";
import { isShell, openFilesOf } from "./open_files.ts";
import { interpreterOf } from "./interpreter.ts";
import { Sockets } from "./socket_tracker.ts";
import type { Unseen } from "./ignored_paths.ts";

/** A path that leaves /proc again, through one of a process's links. */
const THROUGH_PROCESS = /^\/(proc\/[^/]+\/(task\/\d+\/)?(cwd|root|fd\/\d+)|dev\/fd\/\d+)\/.*[^/.]/;
const MAX_LINKS = 40;
/** An interpreter may itself be a script. The kernel gives up before it has followed this many. */
const MAX_INTERPRETERS = 8;

export class FootprintObserver {
  /** Each as it was when it was first used. No path here goes through a link. */
  readonly #inputs = new Map<string, FileFingerprint>();
  readonly #stamps = new Map<string, string>();
  /** The paths whose state is the processes' own doing, with all below them. */
  readonly #own = new Set<string>();
  /** What was in files that a shell has only added to. It counts once they are read. */
  readonly #earlier = new Map<string, FileFingerprint>();
  /** Uses that have nothing new to tell, until a path changes its meaning. */
  readonly #settled = new Set<string>();
  /** The same, for those that meet nothing of the processes' own. Only a new claim can change them. */
  readonly #settledOutside = new Set<string>();
  /** Counts the times that a path has turned out to be their own. */
  #ownMet = 0;
  readonly #sockets = new Sockets();
  #doubt?: string;

  constructor(readonly states: FingerprintReader, readonly unseen: Unseen) {}

  #isOwn(path: string): boolean {
    let isOwn = this.unseen.isTemporary(path);
    for (let at = path; !isOwn && this.#own.size && at !== "/"; at = dirname(at)) isOwn = this.#own.has(at);
    this.#ownMet += Number(isOwn);
    return isOwn;
  }

  /** Notes that the processes depend on what is at a path, and gives that. */
  #see(path: string): FileFingerprint {
    const earlier = this.#earlier.get(path);
    if (earlier && !this.#inputs.has(path)) this.#inputs.set(path, earlier);
    if (this.#isOwn(path)) {
      const info = fastLstat(path);
      return info?.kind === "file" ? { is: "file" } : this.states.fromStat(path, info);
    }
    if (!this.#inputs.has(path)) {
      const info = fastLstat(path);
      if (info?.kind === "file") this.#stamps.set(path, info.stamp);
      this.#inputs.set(path, this.states.fromStat(path, info));
    }
    return this.#inputs.get(path)!;
  }

  /** Walks a path as the kernel will, and sees each folder and link on the way. Undefined where it leads nowhere. */
  #resolve(given: string, follows: boolean): string | undefined {
    const names = given.split("/").reverse();
    let path = "";
    for (let links = 0; names.length;) {
      const name = names.pop()!;
      if (name === "" || name === ".") continue;
      const next = name === ".." ? path.slice(0, path.lastIndexOf("/")) : `${path}/${name}`;
      if (next && this.unseen.isIgnored(next)) {
        const whole = [next, ...names.toReversed()].join("/");
        if (THROUGH_PROCESS.test(whole)) this.#doubt ??= `it reached a file through "${whole}"`;
        if (!names.includes("..")) return undefined;
      }
      const isLast = !names.length;
      const known = this.#own.has(next) ? undefined : this.#inputs.get(next);
      if (
        next &&
        (!isLast || (follows && (known ? known.is.startsWith("link") : fastLstat(next)?.kind === "link")))
      ) {
        const { is } = this.unseen.isIgnored(next) ? { is: "folder" } : this.#see(next);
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

  #claim(path: string): void {
    this.#settled.clear();
    if (this.#isOwn(path)) return;
    this.#own.add(path);
    this.#settledOutside.clear();
  }

  #list(folder: string): void {
    const state = this.#see(folder);
    if (this.#isOwn(folder) || state.names !== undefined) return;
    if (this.states.namesIn(folder).some((name) => name.includes("\ufffd"))) {
      this.#doubt ??= `a name in "${folder}" is not UTF-8`;
    }
    const except = [...this.#own].filter((path) => dirname(path) === folder).map((path) => basename(path));
    this.#inputs.set(folder, {
      ...state,
      names: this.states.listingOf(folder, except),
      ...except.length && { except },
    });
  }

  #write(path: string, use: Use): void {
    const isBlind = (use === "replace" || use === "add") && !this.#isOwn(path);
    const info = isBlind ? fastLstat(path) : undefined;
    if (isBlind && (!info || info.kind === "file")) {
      if (use === "add") this.#earlier.set(path, this.states.fromStat(path, info));
      return this.#claim(path);
    }
    const { is } = this.#see(path);
    if (is.startsWith("special") && use !== "remove") return this.#use(path, "look", false);
    if (is.startsWith("folder") && !this.#isOwn(path)) {
      if (use === "remove") this.#list(path);
      // A folder keeps what is in it, whatever is done to it.
      if (use !== "remove" || this.states.namesIn(path).length) return;
    }
    // Making what is there, or removing what is not, changes nothing.
    if (use === "make" ? !is : use !== "remove" || is) this.#claim(path);
  }

  #use(given: string, use: Use, follows: boolean): void {
    const key = `${use} ${follows} ${given}`;
    if (this.#settledOutside.has(key)) return;
    if (this.#settled.has(key)) return void this.#ownMet++;
    this.#settled.add(key);
    const ownMet = this.#ownMet;
    this.#follow(given, use, follows);
    if (ownMet === this.#ownMet && this.#settled.has(key)) this.#settledOutside.add(key);
  }

  #follow(given: string, use: Use, follows: boolean): void {
    const path = this.#resolve(given, follows);
    if (!path) return;
    if (use === "list") return this.#list(path);
    if (use !== "look" && use !== "run") return this.#write(path, use);
    const { is } = this.#see(path);
    if (is.startsWith("special") && !this.#isOwn(path) && fastLstat(path)?.kind === "pipe") {
      this.#doubt ??= `it used the pipe "${path}", which it did not make`;
    }
  }

  /** Records the interpreters of a program that is being started. They depend on the working directory. */
  #useInterpreters(program: string, pid: number): void {
    for (let path = program, depth = 0; depth < MAX_INTERPRETERS && statOf(path)?.isFile; depth++) {
      const interpreter = interpreterOf(path);
      if (!interpreter) return;
      path = interpreter.startsWith("/")
        ? interpreter
        : `${Deno.readLinkSync(`/proc/${pid}/cwd`)}/${interpreter}`;
      this.#use(path, "run", true);
    }
  }

  #rename(given: string, target: string, looks: boolean): void {
    const [from, to] = [this.#resolve(given, false), this.#resolve(target, false)];
    const is = from ? this.#see(from).is : "file";
    if (!is) return;
    if (is.startsWith("folder") && !this.#isOwn(from!)) this.#doubt ??= `it moved the folder "${from}"`;
    if (to && (looks || is.startsWith("folder") || fastLstat(to)?.kind === "folder")) this.#see(to);
    for (const path of [from, to]) if (path) this.#claim(path);
  }

  hear(call: Call, pid: number): void {
    if (call.kind === "doubt") this.#doubt ??= call.why;
    else if (call.kind === "path") {
      const { path, use, follows } = call;
      this.#use(path, use === "add" && !isShell(pid) ? "alter" : use, follows);
      if (use !== "run") return;
      this.#useInterpreters(path, pid);
      if (!this.#earlier.size) return;
      for (const file of openFilesOf(pid)) if (this.#earlier.has(file)) this.#see(file);
    } else if (call.kind === "rename") this.#rename(call.from, call.to, call.looks);
    else if ("path" in call.address && call.address.path.startsWith("/")) {
      const path = this.#resolve(call.address.path, call.kind === "connect") ?? "";
      if (path && call.kind === "bind") this.#write(path, "make"), this.#sockets.bind(pid, call.fd, { path });
      else if (path ? this.#see(path).is && !this.#isOwn(path) : fastLstat(call.address.path)) {
        this.#sockets.connect(pid, { path: path || call.address.path });
      }
    } else if (call.kind === "bind") this.#sockets.bind(pid, call.fd, call.address);
    else this.#sockets.connect(pid, call.address);
  }

  result(): Footprint {
    const [stranger, { own, visited }] = [this.#sockets.takeStranger(), this.#sockets];
    const raced = this.#stamps.entries().find(([path, stamp]) => {
      if (this.#isOwn(path)) return false;
      const info = fastLstat(path);
      return !info || info.stamp !== stamp ||
        this.states.fromStat(path, info).is !== this.#inputs.get(path)!.is;
    });
    const left: Footprint["left"] = {};
    for (const path of this.#own) {
      const state = this.states.at(path);
      // A socket ends with its server.
      if (own.has(path)) continue;
      left[path] = state.is.startsWith("folder") ? { ...state, tree: this.states.treeOf(path) } : state;
    }
    return {
      inputs: Object.fromEntries(this.#inputs),
      left,
      doubt: this.#doubt ?? (stranger && `it used the network or a socket: ${stranger}`) ??
        (raced && `"${raced[0]}" changed while it ran`),
      servers: [...own],
      visited: [...visited],
    };
  }
}
