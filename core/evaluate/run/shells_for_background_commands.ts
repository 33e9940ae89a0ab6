/**
 * Gives a mode control over a command that may not end by itself.
 *
 * A command with the parameter `background` runs in a new shell. Any other command must run in the page's shell,
 * because it may turn out to be `cd` or `export`. If such a command is left running, it keeps that shell. The page
 * then gets a new shell with the state from before the command, just as a reader would open another terminal.
 */
import { ScratchFolder } from "../../base/files/scratch_folder.ts";
import type { CommandControl } from "../../contract/types.ts";
import { pageStateKey } from "../../model/block.ts";
import { OneShotShell } from "../../shell/one_shot/one_shot_shell.ts";
import { sendSignal } from "../../shell/platform/common/signal_and_end_processes.ts";
import { platform } from "../../shell/platform/mod.ts";
import type { NoTtyShell } from "../../shell/session/run_statements_without_tty.ts";
import type { Session } from "../../shell/session/session.ts";
import type { Shell } from "../../shell/statements/shell_interface.ts";
import { restoreState, saveState } from "../../shell/statements/save_and_restore_shell_state.ts";
import { BackgroundCommands } from "./track_background_commands.ts";
import type { BlockContext } from "./block_context.ts";

const sessionOf = (shell: Shell): Session => (shell as NoTtyShell).session ?? shell;
const pidOf = (shell: Shell): number => shell instanceof OneShotShell ? shell.tree.pid : sessionOf(shell).pid;

function backgroundCommandsOf({ runtime, block, page }: BlockContext): BackgroundCommands {
  return runtime.keep(
    `shared ${pageStateKey(block, page.path)}`,
    "background",
    () => new BackgroundCommands(),
  );
}

/** Returns a function that lists a shell and the processes that it has started since now, without those of older jobs. */
function watchProcesses(shellPid: number): () => number[] {
  const older = new Set(platform.parentsOfProcesses().keys());
  return () => {
    const children = Map.groupBy(platform.parentsOfProcesses(), ([, parent]) => parent);
    const found = new Set([shellPid]);
    for (const pid of found) {
      for (const [child] of children.get(pid) ?? []) if (!older.has(child)) found.add(child);
    }
    return [...found];
  };
}

function controlOf(shell: Shell, context: BlockContext, onLeave?: () => Promise<void>): CommandControl {
  const processes = watchProcesses(pidOf(shell));
  return {
    shell,
    listensOnPort: () => platform.listensOnPort(processes()),
    sendInterrupt: () => processes().forEach((pid) => sendSignal(pid, "SIGINT")),
    async leaveRunning(command) {
      backgroundCommandsOf(context).add(command);
      await onLeave?.();
    },
  };
}

/** Opens a shell with the folder and the exported variables of the block's own. It ends with the page. */
export async function openBackgroundShell(context: BlockContext): Promise<CommandControl> {
  const { runtime: { shells }, block: { params }, page, key } = context;
  const own = await context.shell();
  const exported = await own.variables();
  // Without a terminal, Python would hold back the lines that say that its server is ready.
  const env = { PYTHONUNBUFFERED: "1", ...exported.length ? Object.fromEntries(exported) : context.env };
  const launch = { cwd: own.directory, env };
  const commands = backgroundCommandsOf(context);
  const shell = params.tty ? await shells.unnamed(launch, params) : shells.oneShot(launch, page.path, key);
  commands.stopAtEnd(() => shell instanceof OneShotShell ? shell.stop() : shells.release(shell as Session));
  return controlOf(shell, context);
}

/** Takes control of the next command in the block's own shell. */
export async function controlOwnShell(context: BlockContext, mayLeave: boolean): Promise<CommandControl> {
  const shell = await context.shell();
  if (!mayLeave) return controlOf(shell, context);
  const { folder } = context.runtime.keep(context.scope, "shell state", () => {
    const folder = new ScratchFolder();
    return { folder, [Symbol.asyncDispose]: () => Promise.try(() => folder[Symbol.dispose]()) };
  });
  const file = `${folder.path}/state`;
  await saveState(context.existingShell!, file);
  return controlOf(shell, context, async () => {
    backgroundCommandsOf(context).stopAtEnd(context.detachPageShell());
    await context.shell();
    await restoreState(context.existingShell!, file);
  });
}
