/** Sessions that outlive the run: a pane of the user's tmux server, streamed through control mode. */
import { InputError } from "../../base/problem.ts";
import { after } from "../../base/timers.ts";
import { PALETTES } from "../output/terminal_colors_to_css.ts";
import { rgb } from "../output/text_style.ts";
import { newTag } from "../platform/common/signal_and_end_processes.ts";
import { platform } from "../platform/mod.ts";
import { BASH_FLAGS, type Launch, launch } from "../platform/common/launch.ts";
import type { OpenTerminal, Terminal, TerminalOptions } from "./terminal_interface.ts";

/** The user option that marks a session as lp's. */
const MARK = "@lp";
/** Variables that tmux sets for each pane itself. */
const PANE_VARIABLES = /^(TMUX|TMUX_PANE|TERM_PROGRAM\w*|_|PWD|SHLVL)$/;

/** The text that tmux is asked to print back, to show that it has handled all earlier commands. */
const ROUND_TRIP = "lp-round-trip";
/** Milliseconds after which lp stops waiting for that, so that a stuck server cannot hold up a timeout. */
const ROUND_TRIP_LIMIT = 5000;

interface Pane {
  session: string;
  id: string;
  pid: number;
}

const encoder = new TextEncoder();

/** Quotes an argument for tmux's own parser. */
function quote(text: string): string {
  return `"${
    text.replace(/["\\$~\0-\x1f\x7f]/g, (c) => "\\" + c.charCodeAt(0).toString(8).padStart(3, "0"))
  }"`;
}

/** Runs tmux commands. They are passed on stdin, because other users could read the environment in arguments. */
async function tmux(from: Launch, args: string[], input = ""): Promise<{ ok: boolean; text: string }> {
  const child = launch("tmux", from, {
    args: ["-u", ...args],
    stdin: "piped",
    stdout: "piped",
    stderr: "piped",
  });
  const writer = child.stdin.getWriter();
  writer.write(encoder.encode(input)).then(() => writer.close()).catch(() => {});
  const { success, stdout, stderr } = await child.output();
  return { ok: success, text: new TextDecoder().decode(success ? stdout : stderr).trim() };
}

/**
 * tmux allows no dots or colons in a session's name, and escapes some other characters. Those are percent-encoded.
 */
const tmuxName = (name: string): string =>
  name.replace(/[.:]/g, "_").replace(/^\$|\$(?=[A-Za-z_{])|[\\\p{C}\u2028\u2029]|\s$/gu, encodeURIComponent);

/** @throws {InputError} When the session is the user's own. */
async function findPane(name: string, from: Launch): Promise<Pane | undefined> {
  const format = `#{session_id} #{pane_id} #{pane_pid} #{?${MARK},ours,theirs} #{session_name}`;
  const { ok, text } = await tmux(from, ["list-panes", "-a", "-F", format]);
  for (const line of ok ? text.split("\n") : []) {
    const [session, id, pid, owner, ...rest] = line.split(" ");
    if (rest.join(" ") !== tmuxName(name)) continue;
    if (owner === "ours") return { session, id, pid: Number(pid) };
    throw new InputError(
      `Cannot use the tmux session "${name}": lp did not start it. Choose another name, ` +
        `or hand it over with: tmux set-option -t '${tmuxName(name)}' ${MARK} 1`,
    );
  }
}

async function createPane(name: string, bash: string, options: TerminalOptions): Promise<Pane> {
  const { cwd, env, size } = options;
  const variables = Object.entries(env).filter(([key]) => !PANE_VARIABLES.test(key));
  const target = `-t ${quote(`=${tmuxName(name)}:`)}`;
  const unformatted = (text: string): string => quote(text.replaceAll("#", "##"));
  const script = [
    `new-session -d -s ${unformatted(tmuxName(name))} -c ${unformatted(cwd)} -x ${size.cols} -y ${size.rows}`,
    ...variables.map(([key, value]) => `-e ${quote(`${key}=${value}`)}`),
    // tmux overrides these two, whatever -e says.
    `-- env ${quote(`TERM=${env.TERM}`)} ${quote(`PATH=${env.PATH ?? "/usr/bin:/bin"}`)} ${quote(bash)} ${
      BASH_FLAGS.join(" ")
    }`,
    `; set-option ${target} ${MARK} 1 ; set-option ${target} destroy-unattached off`,
    `; set-option ${target} detach-on-destroy on ; set-option -w ${target} remain-on-exit off`,
    // tmux answers a program's query for the terminal's colours only if the pane has colours set.
    `; set-option -w ${target} window-style ${
      quote(`fg=${rgb(PALETTES.dark.fg)},bg=${rgb(PALETTES.dark.bg)}`)
    }`,
    `; resize-window ${target} -x ${size.cols} -y ${size.rows}\n`,
  ].join(" ");
  // A server that is just shutting down, after its last session ended, refuses the first try.
  for (let tries = 3;; tries--) {
    const { text } = await tmux(options, ["start-server", ";", "source-file", "-"], script);
    const pane = await findPane(name, options);
    if (pane) return pane;
    if (!tries) {
      throw new InputError(`Cannot start the tmux session "${name}": ${text || "its shell ended at once"}`);
    }
  }
}

async function killPane(pane: Pane, from: Launch): Promise<void> {
  // A session that the user started and marked for lp has no tag.
  const tag = platform.tagOf(pane.pid) ?? newTag();
  await tmux(from, ["kill-session", "-t", pane.session]);
  await platform.endTrees([{ pid: pane.pid, tag, since: -Infinity }]);
}

/** Undoes the octal escapes of a `%output` line. */
function unescape(line: Uint8Array): Uint8Array {
  let length = 0;
  for (let i = 0; i < line.length; i++) {
    const escaped = line[i] === 0x5c;
    line[length++] = escaped ? (line[++i] & 7) << 6 | (line[++i] & 7) << 3 | line[++i] & 7 : line[i];
  }
  return line.subarray(0, length);
}

class TmuxTerminal implements Terminal {
  readonly pid: number;
  readonly tag = newTag();
  readonly answersQueries = true;
  /** Settles once the client gets the pane's output. */
  readonly attached = Promise.withResolvers<void>();
  readonly #input: WritableStreamDefaultWriter<Uint8Array>;
  readonly #ended: Promise<void>;
  /** The callbacks of round trips that tmux has not answered yet, oldest first. */
  readonly #roundTrips: (() => void)[] = [];
  #isConnected = true;

  constructor(readonly pane: Pane, readonly reused: boolean, readonly options: TerminalOptions) {
    this.pid = pane.pid;
    const { TMUX: socket, ...env } = options.env;
    // Inside tmux, the client must use the same server, but would refuse to nest.
    const server = socket ? ["-S", socket.split(",")[0]] : [];
    const client = launch("tmux", { cwd: options.cwd, env }, {
      args: [...server, "-u", "-C", "attach-session", "-E", "-t", pane.session],
      stdin: "piped",
      stdout: "piped",
      stderr: "null",
    });
    this.#input = client.stdin.getWriter();
    this.#ended = this.#listen(client);
  }

  async #listen(client: Deno.ChildProcess): Promise<void> {
    const prefix = encoder.encode(`%output ${this.pane.id} `);
    let pending = new Uint8Array(0);
    for await (const chunk of client.stdout) {
      const bytes = new Uint8Array(pending.length + chunk.length);
      bytes.set(pending);
      bytes.set(chunk, pending.length);
      let from = 0;
      for (let end; (end = bytes.indexOf(10, from)) >= 0; from = end + 1) {
        const line = bytes.subarray(from, end);
        if (prefix.every((byte, i) => line[i] === byte)) {
          this.options.onData(unescape(line.subarray(prefix.length)));
          continue;
        }
        const text = new TextDecoder().decode(line);
        if (text.startsWith("%session-changed")) this.attached.resolve();
        else if (text === ROUND_TRIP) this.#roundTrips.shift()?.();
      }
      pending = bytes.subarray(from);
    }
    this.#isConnected = false;
    for (const resolve of this.#roundTrips.splice(0)) resolve();
    await client.status;
    await this.#input.close().catch(() => {});
    this.attached.resolve();
    this.options.onExit(null);
  }

  write(bytes: Uint8Array): void {
    // A buffer is pasted as it is, even while someone has the pane in copy mode.
    const buffer = `-b lp-${this.tag}`;
    const text = quote(new TextDecoder().decode(bytes));
    const command = bytes.includes(0)
      ? `send-keys -t ${this.pane.id} -H ${Array.from(bytes, (byte) => byte.toString(16)).join(" ")}`
      : `set-buffer ${buffer} -- ${text} ; paste-buffer -d -r ${buffer} -t ${this.pane.id}`;
    this.#input.write(encoder.encode(command + "\n")).catch(() => {});
  }

  /** tmux reads and writes its panes once in each pass of its event loop, and two round trips span a whole pass. */
  async flush(): Promise<void> {
    for (let trips = 0; trips < 2 && this.#isConnected; trips++) {
      const { promise, resolve } = Promise.withResolvers<void>();
      this.#roundTrips.push(resolve);
      this.#input.write(encoder.encode(`display-message -p ${ROUND_TRIP}\n`)).catch(() => resolve());
      await promise.finally(after(ROUND_TRIP_LIMIT, resolve));
    }
  }

  async kill(): Promise<void> {
    await killPane(this.pane, this.options);
    if (!this.reused) await platform.endTrees([{ pid: this.pid, tag: this.tag, since: -Infinity }]);
    await this.detach();
  }

  async detach(): Promise<void> {
    await this.#input.close().catch(() => {});
    await this.#ended;
  }
}

/** Opens the tmux session `name`, or joins it if lp made it earlier. */
export function tmuxTerminal(name: string, bash: string): OpenTerminal {
  return async (options) => {
    const kept = await findPane(name, options);
    const terminal = new TmuxTerminal(
      kept ?? await createPane(name, bash, options),
      kept !== undefined,
      options,
    );
    await terminal.attached.promise;
    return terminal;
  };
}

/** Ends the tmux session `name`, if lp made one. */
export async function killKept(name: string, from: Launch): Promise<void> {
  const pane = await findPane(name, from);
  if (pane) await killPane(pane, from);
}
