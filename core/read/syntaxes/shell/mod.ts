import type { Syntax } from "../../../model/syntax.ts";
import { withStatusReads } from "./detect_exit_status_reads.ts";
import { adviceOnPrompt, shellPromptOf } from "./prompts.ts";

/** Commands behind a shell prompt such as `$ `, each with its output below it. */
export const shell: Syntax = {
  name: "shell",
  mode: "bash",
  traits: { exitCode: "shell" },
  isInteractive: true,
  recognizes: (code) => shellPromptOf(code) !== undefined,
  reader: () => import("./read.ts"),
  matcher: () => import("./match.ts"),
  adviceOn: adviceOnPrompt,
  link: (blocks) => withStatusReads(blocks, shell.mode),
};
