/** `lp lsp`: a language server on standard input and output. */
import process from "node:process";
import type { WatchDog } from "vscode-languageserver";
import { protocol, transport } from "./load_vscode_languageserver.ts";
import { LanguageServer } from "./server.ts";

/** The milliseconds between two checks that the editor's process still exists. */
const EDITOR_CHECK_INTERVAL = 1000;

function exists(pid: number): boolean {
  try {
    Deno.kill(pid, 0 as unknown as Deno.Signal);
    return true;
  } catch (error) {
    return !(error instanceof Deno.errors.NotFound);
  }
}

/** Serves until the editor says `exit` or goes away, ends all runs, and gives the exit code. */
export async function serveEditor(signal: AbortSignal): Promise<number> {
  const { promise: ended, resolve: end } = Promise.withResolvers<void>();
  // This replaces the library's watchdog, which would exit at once and leave the runs' processes behind.
  const lifetime: WatchDog = {
    shutdownReceived: false,
    initialize({ processId: pid }) {
      // An editor in another container names a process that lp cannot see.
      if (pid && pid > 0 && exists(pid)) setInterval(() => exists(pid) || end(), EDITOR_CHECK_INTERVAL);
    },
    exit: () => end(),
  };
  const reader = new transport.StreamMessageReader(process.stdin);
  const writer = new transport.StreamMessageWriter(process.stdout);
  reader.onClose(() => end());
  process.stdin.on("end", end);
  process.stdout.on("error", () => end());
  signal.addEventListener("abort", () => end());
  const connection = protocol.createConnection(
    (logger) => transport.createProtocolConnection(reader, writer, logger),
    lifetime,
  );
  const server = new LanguageServer(connection);
  connection.listen();
  await ended;
  await server.endRuns();
  return lifetime.shutdownReceived ? 0 : 1;
}
