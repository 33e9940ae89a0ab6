/** Where this very lp is. */
const TOP = new URL("../../", import.meta.url);

/** Undefined where it runs from a registry. */
export const ownFolder = (): string | undefined =>
  TOP.protocol === "file:" ? decodeURIComponent(TOP.pathname) : undefined;

/** The command that starts one of its modules, such as `cli.ts`. */
export function ownCommand(entry: string): string[] {
  const folder = ownFolder();
  // Published code has its imports spelled out. A checkout needs its import map.
  const flags = folder ? ["--config", `${folder}deno.json`] : ["--no-config"];
  return [Deno.execPath(), "run", "--quiet", "-A", ...flags, new URL(entry, TOP).href];
}
