import assert from "node:assert/strict";
import { dirname, join, relative, resolve } from "node:path";
import { walkFolder } from "../../core/base/files/walk.ts";
import { build, type Options, type Report, test } from "../../mod.ts";

export { assert };
export const CHECKOUT = resolve(import.meta.dirname!, "../..");

/** A fenced block, followed by an empty line. */
export const block = (header: string, ...body: string[]) =>
  ["```" + header, ...body, "```", "", ""].join("\n");
export const sh = (...body: string[]) => block("bash lp", ...body);

/** An HTML page's text, hidden tabs included. */
export const textOf = (html: string) =>
  html.replace(/<(script|style)\b[^]*?<\/\1>/g, "").replace(/<[^>]*>/g, "")
    .replace(
      /&#(\d+);|&(lt|gt|quot|amp);/g,
      (_, code, name) =>
        code ? String.fromCodePoint(Number(code)) : { lt: "<", gt: ">", quot: '"', amp: "&" }[name as "lt"],
    );

export const articleOf = (html: string) =>
  html.slice(html.indexOf("<article"), html.lastIndexOf("</article>"));
/** Every file below a folder. */
export const filesIn = (folder: string): string[] =>
  [...walkFolder(folder)].filter(({ isDirectory }) => !isDirectory).map(({ path }) => path).sort();

export const count = (text: string, part: string) => text.split(part).length - 1;

export async function until(what: string, check: () => unknown, ms = 30_000) {
  for (const end = Date.now() + ms; Date.now() < end; await new Promise((r) => setTimeout(r, 20))) {
    if (await Promise.try(check).catch(() => false)) return;
  }
  assert.fail(`gave up waiting for ${what}`);
}

/** Whether a process exists and is not a zombie. It reads /proc, because not every machine has `ps`. */
export function isAlive(pid: string | number) {
  try {
    return /^State:\s+[^\sZ]/m.test(Deno.readTextFileSync(`/proc/${String(pid).trim()}/status`));
  } catch (error) {
    if (error instanceof Deno.errors.NotFound || (error as { code?: string }).code === "ESRCH") return false;
    throw error;
  }
}

/** A report, together with the lists and texts that tests compare. */
export function viewsOf(report: Report) {
  const problems = [...report.errors, ...report.warnings].map(({ page, line, message }) =>
    `${page}:${line}: ${message}`
  );
  const failures = report.blocks.filter((b) => b.error).map((b) => `${b.page}:${b.errorLine}: ${b.error}`);
  return {
    ...report,
    outputs: report.blocks.map((b) => b.output),
    statuses: report.blocks.map((b) => b.status),
    messages: [...failures, ...problems].join("\n"),
  };
}

export interface Start {
  env?: Record<string, string>;
  cwd?: string;
  allow?: string[];
}

/** A scratch project, with a tmux server of its own. */
export class Project {
  readonly dir = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "lp-test-" }));
  readonly #tmuxDir = Deno.makeTempDirSync({ prefix: "lp-mux-" });
  readonly env: Record<string, string>;
  readonly cleanups: (() => unknown)[] = [];
  /** The default options of every run through the API. */
  options: Options = {};

  constructor() {
    const inherited = Object.entries(Deno.env.toObject()).filter(([name]) =>
      !/^(TMUX|GITHUB_|lp_)/.test(name)
    );
    this.env = {
      ...Object.fromEntries(inherited),
      TMUX_TMPDIR: this.#tmuxDir,
      NO_COLOR: "1",
      LC_ALL: "C.UTF-8",
    };
  }

  at = (file: string) => resolve(this.dir, file);
  read = (file: string) => Deno.readTextFileSync(this.at(file));
  bytes = (file: string) => Deno.readFileSync(this.at(file));
  remove = (file: string) => Deno.removeSync(this.at(file), { recursive: true });
  /** How often a block ran, when it does `echo >> file`. */
  runs = (file: string) => this.has(file) ? this.read(file).length : 0;

  has = (file: string) => {
    try {
      return !!Deno.lstatSync(this.at(file));
    } catch {
      return false;
    }
  };

  list = (folder = ".") => filesIn(this.at(folder)).map((file) => relative(this.dir, file));

  write(files: Record<string, string | Uint8Array>) {
    for (const [file, content] of Object.entries(files)) {
      Deno.mkdirSync(dirname(this.at(file)), { recursive: true });
      Deno.writeFileSync(
        this.at(file),
        typeof content === "string" ? new TextEncoder().encode(content) : content,
      );
    }
  }

  /** Writes a program into `bin/`, which then leads the PATH. */
  program(name: string, script: string) {
    this.write({ [`bin/${name}`]: `#!/bin/bash\n${script}\n` });
    Deno.chmodSync(this.at(`bin/${name}`), 0o755);
    if (!this.env.PATH.startsWith(this.at("bin"))) this.env.PATH = `${this.at("bin")}:${this.env.PATH}`;
  }

  edit(file: string, from: string, to: string) {
    assert.ok(this.read(file).includes(from), `${file} has no ${from}`);
    this.write({ [file]: this.read(file).replace(from, () => to) });
  }

  optionsWith = (options: Options = {}): Options => ({
    cwd: this.dir,
    ...this.options,
    ...options,
    env: { ...this.env, ...options.env },
  });

  test = async (options?: Options) => viewsOf(await test(this.optionsWith(options)));
  tryBuild = async (options?: Options) => viewsOf(await build(this.optionsWith(options)));

  /** Builds, which must pass. */
  async build(options?: Options) {
    const report = await this.tryBuild(options);
    assert.ok(report.ok, report.messages);
    return report;
  }

  /** Tests one page, which must pass with these outputs. */
  async expect(page: string, outputs: (string | RegExp)[], options?: Options) {
    this.write({ "docs/index.md": page });
    const report = await this.test(options);
    assert.ok(report.ok, report.messages);
    const seen = report.outputs.map((text, i) =>
      outputs[i] instanceof RegExp && outputs[i].test(text) ? outputs[i] : text
    );
    assert.deepEqual(seen, outputs);
    return report;
  }

  /** Tests one page, which must fail with this message. */
  async refuse(page: string, message: RegExp, options?: Options) {
    this.write({ "docs/index.md": page });
    const report = await this.test(options);
    assert.ok(!report.ok, `passed with ${JSON.stringify(report.outputs)}`);
    assert.match(report.messages, message);
    return report;
  }

  /** Builds one page and gives its content's HTML. */
  async html(page: string, options?: Options) {
    this.write({ "docs/index.md": page });
    await this.build(options);
    return articleOf(this.read("site/index.html"));
  }

  /** The command that starts lp. */
  command = (allow = ["-A"]) => [
    Deno.execPath(),
    ...[
      "run",
      "--quiet",
      "--no-prompt",
      ...allow,
      "--config",
      join(CHECKOUT, "deno.json"),
      join(CHECKOUT, "cli.ts"),
    ],
  ];

  /** Starts any program in the project. */
  spawn([program, ...args]: string[], { env, cwd = "." }: Start = {}) {
    const child = new Deno.Command(program, {
      args,
      cwd: this.at(cwd),
      env: { ...this.env, ...env },
      clearEnv: true,
      stdin: "null",
      stdout: "piped",
      stderr: "piped",
    }).spawn();
    const seen = { stdout: "", stderr: "" };
    const reading = (["stdout", "stderr"] as const).map(async (name) => {
      for await (const text of child[name].pipeThrough(new TextDecoderStream())) seen[name] += text;
    });
    let isRunning = true;
    const done = Promise.all([child.status.finally(() => isRunning = false), ...reading])
      .then(([{ code }]) => ({ code, ...seen }));
    this.cleanups.push(() => (isRunning && child.kill("SIGTERM"), done));
    return { child, done, seen };
  }

  run = (command: string[], options?: Start) => this.spawn(command, options).done;
  start = (args: string[], options: Start = {}) =>
    this.spawn([...this.command(options.allow), ...args], options);
  lp = (args: string[], options?: Start) => this.start(args, options).done;
  tmux = (...args: string[]) => this.run(["tmux", ...args]);

  /** Runs a shell script, which must pass, and gives what it printed. */
  async bash(script: string, options?: Start) {
    const { code, stdout, stderr } = await this.run(["bash", "-ec", script], options);
    assert.equal(code, 0, stdout + stderr);
    return stdout;
  }

  /** Serves on loopback, and gives the base URL. */
  host(respond: (request: Request) => Response | Promise<Response>) {
    const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, respond);
    this.cleanups.push(() => server.shutdown());
    return `http://127.0.0.1:${server.addr.port}`;
  }

  async [Symbol.asyncDispose]() {
    for (const cleanup of this.cleanups.toReversed()) await cleanup();
    if ([...Deno.readDirSync(this.#tmuxDir)].length) await this.tmux("kill-server");
    // A program in a kept session may still be writing its last file.
    for (const dir of [this.dir, this.#tmuxDir]) {
      await until(
        `the removal of ${dir}`,
        () => Deno.remove(dir, { recursive: true }).then(() => true),
        5000,
      );
    }
  }
}
