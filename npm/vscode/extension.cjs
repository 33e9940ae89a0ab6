// Starts the project's own `lp lsp`. Everything that the author sees comes from that server.
const { existsSync } = require("node:fs");
const { dirname, join } = require("node:path");
const { commands, window, workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

const PROGRAMS = ["node_modules/.bin/lp", ".venv/bin/lp"];

/** @type {LanguageClient | undefined} */
let client;

/**
 * The lp that is installed in this folder or above it. `PATH` is not searched: on many systems its `lp` sends files to
 * the printer.
 * @param {string} folder
 * @returns {string | undefined}
 */
function installedIn(folder) {
  const program = PROGRAMS.map((path) => join(folder, path)).find(existsSync);
  return program ?? (dirname(folder) === folder ? undefined : installedIn(dirname(folder)));
}

/** @returns {Promise<boolean>} Whether there is an lp to start. */
async function start() {
  if (!workspace.isTrusted) return false;
  const folders = workspace.workspaceFolders?.map(({ uri }) => uri.fsPath) ?? [];
  /** @type {string[]} */
  const configured = workspace.getConfiguration("lp").get("command", []);
  const [command = folders.map(installedIn).find(Boolean), ...args] = configured;
  if (!command) return false;
  client = new LanguageClient("lp", "lp", { command, args: [...args, "lsp"], options: { cwd: folders[0] } }, {
    // The server knows which formats it reads, and ignores other files.
    documentSelector: [{ scheme: "file" }],
  });
  await client.start();
  return true;
}

async function stop() {
  const running = client;
  client = undefined;
  // The server gives `cleanup` blocks some time.
  await running?.dispose(5000).catch(() => {});
}

async function restart() {
  await stop();
  if (await start()) return;
  window.showWarningMessage(
    'Cannot start lp: this project has not installed it, and "lp.command" is not set.',
  );
}

/** @param {import("vscode").ExtensionContext} context */
exports.activate = async function ({ subscriptions }) {
  subscriptions.push(
    commands.registerCommand("lp.restart", restart),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("lp") && restart()),
  );
  await start();
};

exports.deactivate = stop;
