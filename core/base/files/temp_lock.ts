/** A run holds a lock on each of its temporary files. The system lifts it however the run ends. */

/** A file is made before it can be locked, so one that is younger than this many milliseconds is left alone. */
const GRACE_PERIOD = 30;

export function lockTempFile(file: Deno.FsFile): void {
  try {
    file.lockSync(false);
  } catch { /* Some network file systems have no locks. */ }
}

/** Whether no run holds this file or folder. Where that cannot be told, one does. */
export function isAbandoned(path: string): boolean {
  try {
    using file = Deno.openSync(path);
    return Date.now() - (file.statSync().mtime?.getTime() ?? 0) > GRACE_PERIOD && file.tryLockSync(true);
  } catch {
    return false;
  }
}
