/**
 * A run locks each of its temporary files, and the system releases the lock however the run ends. So a later run can
 * tell which files were left behind.
 */

/**
 * A file exists for a moment before it is locked. So one that is younger than this many milliseconds never counts as
 * abandoned.
 */
const GRACE_PERIOD = 30;

export function lockTempFile(file: Deno.FsFile): void {
  try {
    file.lockSync(false);
  } catch { /* Some network file systems have no locks. */ }
}

/** Whether no running lp has locked this file or folder. Returns false if that cannot be determined. */
export function isAbandoned(path: string): boolean {
  try {
    using file = Deno.openSync(path);
    return Date.now() - (file.statSync().mtime?.getTime() ?? 0) > GRACE_PERIOD && file.tryLockSync(true);
  } catch {
    return false;
  }
}
