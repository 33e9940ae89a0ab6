/** Answers an editor's messages. The server itself runs no code of the project: `RunProcess` does, on a command. */
import type * as lsp from "vscode-languageserver";
import { fromFileUrl } from "../../base/files/file_url.js";
import { readIfExists } from "../../base/files/fs.ts";
import { basename } from "../../base/files/posix_path.ts";
import { messageOf } from "../../base/problem.ts";
import { rangeInLine } from "../../base/range.ts";
import { textOf, withUnixLines } from "../../base/text/decode.ts";
import { after } from "../../base/timers.ts";
import { isSourceCode } from "../../model/format.ts";
import { formatOf } from "../../read/formats/table.ts";
import { EditorBuffer } from "./buffer.ts";
import type { CheckedBuffer } from "./check_buffer.ts";
import { exampleStartAt, textForTrial } from "./find_runnable_examples.ts";
import { completionsAt, hoverAt } from "./completion_and_hover.ts";
import { protocol } from "./load_vscode_languageserver.ts";
import { EDITOR_COMMANDS, type EditorCommand, OpenPage } from "./open_page_state.ts";
import { type RunAnswer, RunProcess } from "./run_in_subprocess.ts";

const CAPABILITIES: lsp.ServerCapabilities = {
  textDocumentSync: { openClose: true, change: protocol.TextDocumentSyncKind.Full, save: true },
  completionProvider: { triggerCharacters: [":", "="] },
  hoverProvider: true,
  codeLensProvider: {},
  codeActionProvider: true,
  executeCommandProvider: { commands: Object.keys(EDITOR_COMMANDS), workDoneProgress: true },
};

const isFileUri = (uri: unknown): uri is string => typeof uri === "string" && uri.startsWith("file://");

/**
 * Whether the buffer is source code with unsaved changes. Its examples then come from the buffer, but import the
 * saved file.
 */
function importsOtherText({ page, buffer: { file, text } }: CheckedBuffer): boolean {
  return isSourceCode(page?.format) &&
    withUnixLines(textOf(readIfExists(file) ?? new Uint8Array())) !== withUnixLines(text);
}

function summaryOf({ blocks, findings }: RunAnswer): { type: lsp.MessageType; text: string } {
  const count = (n: number, word: string): string => `${n} ${word}${n === 1 ? "" : "s"}`;
  const errors = findings.filter(({ severity }) => severity === "error").length;
  const ran = blocks.filter(({ status }) => status === "ran").length;
  if (errors) return { type: protocol.MessageType.Warning, text: `Failed, with ${count(errors, "error")}` };
  if (ran) return { type: protocol.MessageType.Info, text: `Passed: ${count(ran, "block")} ran` };
  return {
    type: protocol.MessageType.Warning,
    text: `No block ran${blocks[0] ? `: ${blocks[0].reason}` : ""}`,
  };
}

export class LanguageServer {
  readonly #pages = new Map<string, OpenPage>();
  /** The runs that have not ended yet, also those of pages that have been closed. */
  readonly #runs = new Set<RunProcess>();
  #client: lsp.ClientCapabilities = {};
  #workspace: string[] = [];

  constructor(readonly connection: lsp.Connection) {
    connection.onInitialize(({ capabilities, workspaceFolders, rootUri }) => {
      this.#client = capabilities ?? {};
      this.#workspace = (workspaceFolders?.map(({ uri }) => uri) ?? [rootUri]).filter(isFileUri).map(
        fromFileUrl,
      );
      return { capabilities: CAPABILITIES, serverInfo: { name: "lp" } };
    });
    connection.onShutdown(() => this.endRuns());
    connection.onDidOpenTextDocument(({ textDocument }) => this.#open(textDocument));
    connection.onDidChangeTextDocument((params) => this.#change(params));
    connection.onDidCloseTextDocument(({ textDocument }) => this.#close(textDocument.uri));
    // The saved file may be a config, a plugin or the body of a block.
    connection.onDidSaveTextDocument(() => this.#checkAllAgain());
    connection.onDidChangeWatchedFiles(() => this.#checkAllAgain());
    connection.onCompletion(({ textDocument, position }) =>
      this.#answer(textDocument, (_, checked) => completionsAt(checked, checked.buffer.positionOf(position)))
    );
    connection.onHover(({ textDocument, position }) =>
      this.#answer(textDocument, (_, checked) => hoverAt(checked, checked.buffer.positionOf(position)))
    );
    connection.onCodeLens(({ textDocument }) => this.#answer(textDocument, lensesOf));
    connection.onCodeAction((params) =>
      this.#answer(params.textDocument, (page, checked) => this.#actions(page, checked, params))
    );
    connection.onExecuteCommand((params, token, progress) => this.#execute(params, token, progress));
  }

  async endRuns(): Promise<void> {
    await Promise.allSettled(Array.from(this.#runs, (run) => run.end()));
  }

  /** Answers a request about a page. If the page changes meanwhile, the answer could be wrong, and is discarded. */
  async #answer<T>(
    { uri }: lsp.TextDocumentIdentifier,
    compute: (page: OpenPage, checked: CheckedBuffer) => T | Promise<T>,
  ): Promise<T | undefined> {
    const page = this.#pages.get(uri);
    if (!page) return undefined;
    const { text } = page.buffer;
    const answer = await compute(page, await page.checked());
    if (page.buffer.text === text) return answer;
    throw new protocol.ResponseError(protocol.LSPErrorCodes.ContentModified, "The page has changed");
  }

  #open({ uri, version, text, languageId }: lsp.TextDocumentItem): void {
    if (!isFileUri(uri) || !(formatOf(fromFileUrl(uri)) || languageId === "markdown")) return;
    const page = new OpenPage(new EditorBuffer(uri, fromFileUrl(uri), version, text), this.#workspace);
    this.#pages.get(uri)?.run?.stop();
    this.#pages.set(uri, page);
    this.#publishSoon(page);
  }

  #change({ textDocument: { uri, version }, contentChanges }: lsp.DidChangeTextDocumentParams): void {
    const [page, change] = [this.#pages.get(uri), contentChanges.at(-1)];
    if (!page || !change) return;
    if ("range" in change) throw new Error("Cannot apply a change to a range: lp takes only the whole text");
    page.buffer = new EditorBuffer(uri, page.buffer.file, version, change.text);
    this.#publishSoon(page);
  }

  #close(uri: string): void {
    this.#pages.get(uri)?.run?.stop();
    if (this.#pages.delete(uri)) this.connection.sendDiagnostics({ uri, diagnostics: [] }).catch(() => {});
  }

  #checkAllAgain(): void {
    for (const page of this.#pages.values()) {
      page.forgetCheck();
      this.#publishSoon(page);
    }
    this.#refreshLenses();
  }

  /** Waits for one turn of the event loop, so that of several edits that are queued only the last is checked. */
  #publishSoon(page: OpenPage): void {
    const { buffer } = page;
    after(0, () => page.buffer === buffer && this.#publish(page));
  }

  async #publish(page: OpenPage): Promise<void> {
    const diagnostics = await page.checked().then((checked) => page.diagnostics(checked), (error) => [{
      source: "lp",
      range: protocol.Range.create(0, 0, 0, 0),
      message: `Cannot check the page: ${messageOf(error)}`,
    }]);
    const { uri, version } = page.buffer;
    if (this.#pages.get(uri) !== page) return;
    await this.connection.sendDiagnostics({ uri, version, diagnostics }).catch(() => {});
  }

  #refreshLenses(): void {
    if (!this.#client.workspace?.codeLens?.refreshSupport) return;
    this.connection.sendRequest(protocol.CodeLensRefreshRequest.type).catch(() => {});
  }

  /** Lists the quick fixes, followed by the commands of the code lenses, for editors that do not show code lenses. */
  async #actions(
    page: OpenPage,
    checked: CheckedBuffer,
    { range, context }: lsp.CodeActionParams,
  ): Promise<lsp.CodeAction[]> {
    const { buffer, buffer: { uri, version } } = checked;
    const line = range.start.line + 1;
    const fixes = (await page.quickFixes(checked, line, range.end.line + 1)).map(({ edits, ...fix }) => ({
      ...fix,
      kind: protocol.CodeActionKind.QuickFix,
      // With the version, the editor refuses the edit if the text changes while its menu is open.
      edit: this.#client.workspace?.workspaceEdit?.documentChanges
        ? { documentChanges: [{ textDocument: { uri, version }, edits: buffer.lspEdits(edits) }] }
        : { changes: { [uri]: buffer.lspEdits(edits) } },
    }));
    if (context?.only) return context.only.includes(protocol.CodeActionKind.QuickFix) ? fixes : [];
    const start = exampleStartAt(checked.page, line);
    const isAutomatic = context?.triggerKind === protocol.CodeActionTriggerKind.Automatic;
    const commands = start && !isAutomatic ? page.commands(checked).get(start) ?? [] : [];
    return [...fixes, ...commands.map((command) => ({ title: command.title, command }))];
  }

  #show(type: lsp.MessageType, message: string): void {
    this.connection.sendNotification(protocol.ShowMessageNotification.type, { type, message }).catch(
      () => {},
    );
  }

  async #execute(
    { command, arguments: [uri, line] = [], workDoneToken }: lsp.ExecuteCommandParams,
    token: lsp.CancellationToken,
    givenProgress: lsp.WorkDoneProgressReporter,
  ): Promise<void> {
    const refusal = (message: string): Error =>
      new protocol.ResponseError(protocol.ErrorCodes.InvalidParams, message);
    const page = this.#pages.get(uri);
    if (!Object.hasOwn(EDITOR_COMMANDS, command)) throw refusal(`Unknown command "${command}"`);
    if (!page) throw refusal(`Cannot run "${uri}": it is not open`);
    page.run?.stop();
    if (command === "lp.stop") return;
    // Two runs of one page would compete for its files and ports.
    while (page.run) await page.run.answer.catch(() => {});
    const checked = await page.checked();
    const isWholePage = command === "lp.runPage";
    if (!isWholePage && !page.commands(checked).get(line)?.some((each) => each.command === command)) {
      throw refusal(`Cannot run line ${line}: no such example starts there any more`);
    }
    if (page.run || token.isCancellationRequested || this.#pages.get(uri) !== page) return;

    const { cwd, buffer: { file } } = checked;
    const isTrial = command === "lp.try";
    const text = isTrial ? textForTrial(checked.page!, line) : checked.buffer.text;
    const request = { cwd, file, text, line: isWholePage ? undefined : line, isTrial };
    const run = page.run = new RunProcess(request, (text) => this.connection.console.log(text.trimEnd()));
    this.#runs.add(run);
    const ended = run.answer.finally(() => {
      page.run = undefined;
      this.#runs.delete(run);
      this.#refreshLenses();
    });
    this.#refreshLenses();
    token.onCancellationRequested(() => run.stop());
    const name = `${basename(file)}${isWholePage ? "" : `:${line}`}`;
    const title = `${EDITOR_COMMANDS[command as EditorCommand]}: ${name}`;
    const progress = this.#startProgress(title, run, workDoneToken === undefined ? undefined : givenProgress);
    try {
      const answer = await ended;
      if (answer) await this.#report(page, checked, answer, name);
    } catch (error) {
      this.#show(protocol.MessageType.Error, `${name}: ${messageOf(error)}`);
    } finally {
      progress.then((reporter) => reporter?.done()).catch(() => {});
    }
  }

  /**
   * Shows a progress indicator with a cancel button. The run starts without waiting for the editor to accept the
   * indicator.
   */
  async #startProgress(
    title: string,
    run: RunProcess,
    given?: lsp.WorkDoneProgressReporter,
  ): Promise<lsp.WorkDoneProgressReporter | undefined> {
    const created = given ? undefined : await this.connection.window.createWorkDoneProgress().catch(() => {});
    created?.token.onCancellationRequested(() => run.stop());
    const reporter = given ?? created ?? undefined;
    reporter?.begin(title, undefined, undefined, !given);
    return reporter;
  }

  async #report(page: OpenPage, ran: CheckedBuffer, answer: RunAnswer, name: string): Promise<void> {
    await page.takeFindings(ran, answer.findings, answer.blocks.map(({ line }) => line));
    await this.#publish(page);
    for (const { line, output } of answer.blocks.filter(({ output }) => output)) {
      this.connection.console.info(`${basename(ran.buffer.file)}:${line}:\n${output}`);
    }
    const { type, text } = summaryOf(answer);
    if (!importsOtherText(ran)) return this.#show(type, `${name}: ${text}`);
    this.#show(
      protocol.MessageType.Warning,
      `${name}: ${text}. The examples imported the saved file, which differs`,
    );
  }
}

function lensesOf(page: OpenPage, checked: CheckedBuffer): lsp.CodeLens[] {
  const { buffer } = checked;
  return [...page.commands(checked)].flatMap(([line, commands]) => {
    const range = buffer.lspRange(rangeInLine(line, buffer.lines[line - 1] ?? ""));
    return commands.map((command) => ({ range, command }));
  });
}
