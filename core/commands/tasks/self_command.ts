/** The command that starts this very lp. */
export function selfCommand(): string[] {
  const [entry, config] = ["../../../cli.ts", "../../../deno.json"].map((path) =>
    new URL(path, import.meta.url)
  );
  // Published code has its imports spelled out. A checkout needs its import map.
  const flags = entry.protocol === "file:"
    ? ["--config", decodeURIComponent(config.pathname)]
    : ["--no-config"];
  return [Deno.execPath(), "run", "--quiet", "-A", ...flags, entry.href];
}
