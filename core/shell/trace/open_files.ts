/** Who may learn a file's size from a descriptor. That takes no path, so the filter does not recordInput it. */

/** Whether a process is a shell that has no way to ask. */
export function isShell(pid: number): boolean {
  try {
    return /\/(bash|dash)$/.test(Deno.readLinkSync(`/proc/${pid}/exe`));
  } catch {
    return false;
  }
}

/** The files that a process has open, besides its standard streams. */
export function openFilesOf(pid: number): string[] {
  return Array.from(Deno.readDirSync(`/proc/${pid}/fd`)).filter(({ name }) => Number(name) > 2).flatMap(
    ({ name }) => {
      try {
        return Deno.readLinkSync(`/proc/${pid}/fd/${name}`);
      } catch (error) {
        if (error instanceof Deno.errors.NotFound) return [];
        throw error;
      }
    },
  );
}
