/**
 * Helps to decide whether a process can learn the size of a file that was opened for appending. `fstat` takes a
 * descriptor and no path, so it is not traced.
 */

/** Whether a process is bash or dash, which have no way to ask for the size of an open file. */
export function isShell(pid: number): boolean {
  try {
    return /\/(bash|dash)$/.test(Deno.readLinkSync(`/proc/${pid}/exe`));
  } catch {
    return false;
  }
}

/** Returns the files that a process has open, except for its standard streams. */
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
