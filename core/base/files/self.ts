import { libraryFlags } from "./node_modules.js";
import { ownFolder, TOP } from "./own_folder.ts";

/** The command that starts a module of this very lp, such as `cli.ts`. */
export function ownCommand(entry: string): string[] {
  const folder = ownFolder();
  // Published code has its imports spelled out.
  const flags = folder ? libraryFlags(folder) : ["--no-config"];
  return [Deno.execPath(), "run", "--quiet", "-A", ...flags, new URL(entry, TOP).href];
}
