import { Buffer } from "node:buffer";
import { pathToFileURL } from "node:url";
import type * as lsp from "vscode-languageserver";
import { assert, type Project, until } from "./project.ts";

// deno-lint-ignore no-explicit-any -- Tests send and read any message.
type Json = any;

/** A client of `lp lsp`. It fails if the server prints anything but messages. */
export class Editor {
  readonly messages: Json[] = [];
  readonly child: Deno.ChildProcess;
  readonly texts = new Map<string, string>();
  readonly #input: WritableStreamDefaultWriter<Uint8Array>;
  readonly #waiting = new Set<() => void>();
  #count = 0;

  constructor(readonly p: Project, [program, ...args] = p.command()) {
    this.child = new Deno.Command(program, {
      args: [...args, "lsp"],
      cwd: p.dir,
      env: p.env,
      clearEnv: true,
      stdin: "piped",
      stdout: "piped",
    }).spawn();
    this.#input = this.child.stdin.getWriter();
    const reading = this.#read();
    p.cleanups.push(() => Promise.all([this.hangUp(), reading]));
  }

  static async start(p: Project, params: Partial<lsp.InitializeParams> = {}, command?: string[]) {
    const editor = new Editor(p, command);
    const rootUri = pathToFileURL(p.dir).href;
    await editor.ask("initialize", { processId: null, rootUri, capabilities: {}, ...params });
    editor.send({ method: "initialized", params: {} });
    return editor;
  }

  async #read() {
    let pending = Buffer.alloc(0);
    for await (const bytes of this.child.stdout) {
      pending = Buffer.concat([pending, bytes]);
      for (let end; (end = pending.indexOf("\r\n\r\n")) >= 0;) {
        const header = pending.toString("latin1", 0, end);
        assert.match(header, /^Content-Length: \d+$/);
        const next = end + 4 + Number(header.split(" ")[1]);
        if (pending.length < next) break;
        const message = JSON.parse(pending.toString("utf8", end + 4, next));
        pending = pending.subarray(next);
        this.messages.push(message);
        if (message.method && "id" in message) this.send({ id: message.id, result: null });
        for (const look of this.#waiting) look();
      }
    }
  }

  /** Waits for the first message from now on that passes the test. */
  async next(what: string, test: (message: Json) => boolean): Promise<Json> {
    const { promise, resolve, reject } = Promise.withResolvers();
    const look = () => test(this.messages.at(-1)) && resolve(this.messages.at(-1));
    const timer = setTimeout(() => reject(new Error(`gave up waiting for ${what}`)), 60_000);
    this.#waiting.add(look);
    return await promise.finally(() => (clearTimeout(timer), this.#waiting.delete(look)));
  }

  sendText(body: string) {
    this.#input.write(Buffer.from(`Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`)).catch(
      () => {},
    );
  }

  send = (message: object) => this.sendText(JSON.stringify({ jsonrpc: "2.0", ...message }));

  /** Gives the whole response, which may be an error. */
  request(method: string, params?: unknown, id = `q${++this.#count}`) {
    this.send({ id, method, params });
    return this.next(method, (message) => message.id === id);
  }

  async ask(method: string, params?: unknown) {
    const { result, error } = await this.request(method, params);
    assert.equal(error, undefined);
    return result;
  }

  uriOf = (file: string) => pathToFileURL(this.p.at(file)).href;

  /** Opens a file with this text, or changes it, and waits for its diagnostics. */
  async type(file: string, text: string) {
    const textDocument = { uri: this.uriOf(file), version: ++this.#count };
    this.send(
      this.texts.has(file)
        ? { method: "textDocument/didChange", params: { textDocument, contentChanges: [{ text }] } }
        : {
          method: "textDocument/didOpen",
          params: { textDocument: { ...textDocument, languageId: "", text } },
        },
    );
    this.texts.set(file, text);
    await this.next("diagnostics", ({ params }) => params?.version === textDocument.version);
    return this.marks(file);
  }

  /** The newest diagnostics of a file, each with the text that it marks. */
  marks(file: string): { line: number; text: string; message: string }[] {
    const { diagnostics } = this.messages.findLast(({ params }) => params?.uri === this.uriOf(file)).params;
    const text = this.texts.get(file)!;
    return diagnostics.map(({ range: { start, end }, message }: lsp.Diagnostic) => (
      { line: start.line + 1, text: text.slice(offsetIn(text, start), offsetIn(text, end)), message }
    ));
  }

  askAbout = (file: string, method: string, params = {}) =>
    this.ask(`textDocument/${method}`, { textDocument: { uri: this.uriOf(file) }, ...params });

  lenses = (file: string): Promise<Required<lsp.CodeLens>[]> => this.askAbout(file, "codeLens");

  /** Runs the command of a lens, and gives the diagnostics afterwards. */
  async click(file: string, title: string, line?: number) {
    const lens = (await this.lenses(file)).find(({ command, range }) =>
      command.title === title && (!line || range.start.line === line - 1)
    );
    assert.ok(lens, `no lens "${title}"`);
    await this.ask("workspace/executeCommand", lens.command);
    return this.marks(file);
  }

  actions(file: string, line: number): Promise<lsp.CodeAction[]> {
    const at = { line: line - 1, character: 0 };
    return this.askAbout(file, "codeAction", { range: { start: at, end: at }, context: { diagnostics: [] } });
  }

  /** Applies a quick fix, and gives the new text. */
  async fix(file: string, line: number, title: string) {
    const action = (await this.actions(file, line)).find((action) => action.title === title);
    assert.ok(action, `no quick fix "${title}"`);
    const old = this.texts.get(file)!;
    const text = action.edit!.changes![this.uriOf(file)]
      .map(({ range, newText }) => ({
        from: offsetIn(old, range.start),
        to: offsetIn(old, range.end),
        newText,
      }))
      .sort((a, b) => a.from - b.from)
      .reduceRight((text, { from, to, newText }) => text.slice(0, from) + newText + text.slice(to), old);
    await this.type(file, text);
    return text;
  }

  /** The last message that the server has shown to the user. */
  get shown(): string | undefined {
    return this.messages.findLast(({ method }) => method === "window/showMessage")?.params.message;
  }

  /** Starts a run of the whole page, and waits until one of its blocks has written a line into this file. */
  async startRun(file: string, sign: string) {
    const params = { command: "lp.runPage", arguments: [this.uriOf(file)] };
    this.send({ id: "run", method: "workspace/executeCommand", params });
    await until(sign, () => this.p.read(sign).endsWith("\n"));
  }

  runEnded = () => until("the run's end", () => this.messages.some(({ id }) => id === "run"));

  /** Closes the server's input, and waits for its end. */
  async hangUp() {
    await this.#input.close().catch(() => {});
    return await this.child.status;
  }
}

function offsetIn(text: string, { line, character }: lsp.Position) {
  return text.split(/(?<=\n)/).slice(0, line).join("").length + character;
}
