/** Asks `lsof` whether processes listen on a TCP port. The answer is no if `lsof` is missing or lp may not run it. */
export function listensOnPort(pids: readonly number[]): boolean {
  const args = ["-a", "-p", pids.join(), "-iTCP", "-sTCP:LISTEN", "-n", "-P", "-t"];
  try {
    return new Deno.Command("lsof", { args, stderr: "null" }).outputSync().stdout.length > 0;
  } catch {
    return false;
  }
}
