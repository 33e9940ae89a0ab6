import { roughPlainText } from "../../core/shell/output/emulate_terminal.ts";
import { openPty } from "../../core/shell/terminal/pty.ts";
import { platform } from "../../core/shell/platform/mod.ts";
import { shellQuote } from "../../core/base/text/escape.ts";
import { type Project, until } from "./project.ts";

/** Runs lp on a real terminal, as a person would. */
export function onTerminal(p: Project, args: string[], env: Record<string, string> = {}) {
  const spawner = platform.openSpawner();
  const decoder = new TextDecoder();
  let raw = "";
  let seen = 0;
  const terminal = openPty(spawner, {
    cwd: p.dir,
    env: { ...p.env, TERM: "xterm-256color", SHELL: "/bin/sh", ...env },
    size: { cols: 100, rows: 30 },
    onData: (bytes) => raw += decoder.decode(bytes, { stream: true }),
    onExit() {},
  });
  p.cleanups.push(() => spawner[Symbol.asyncDispose](), () => terminal.kill());
  const type = (text: string) => terminal.write(new TextEncoder().encode(text));
  type(`${[...p.command(), ...args].map(shellQuote).join(" ")}; echo "ended with $?"\n`);
  return {
    type,
    raw: () => raw,
    /** Waits for text in the output since the last wait, and returns all of that output. */
    async see(pattern: RegExp) {
      const unseen = () => roughPlainText(raw).slice(seen);
      await until(String(pattern), () => pattern.test(unseen())).catch((error) => {
        throw new Error(`${error.message} in:\n${unseen()}`);
      });
      const found = pattern.exec(unseen())!;
      const text = unseen().slice(0, found.index + found[0].length);
      seen += text.length;
      return text;
    },
  };
}
