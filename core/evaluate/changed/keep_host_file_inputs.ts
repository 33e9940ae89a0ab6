/** Turns the inputs that were seen inside a sandbox into inputs that lp can check later without starting one. */
import { fastLstat } from "../../base/files/fast_lstat.ts";
import { type FingerprintReader, isSameFingerprint } from "../../base/files/file_fingerprint.ts";
import type { Footprint } from "../../model/traced_inputs.ts";
import { type Mount, showsRealFile } from "../../shell/sandbox/bubblewrap.ts";

/**
 * Keeps the inputs that are real files of this machine. The others, such as the empty `/tmp`, are determined by the
 * sandbox's mounts, which are already part of a record's key.
 *
 * @param startedAt When the sandbox started, in milliseconds since 1970.
 */
export function withRealInputs(
  footprint: Footprint,
  mounts: readonly Mount[],
  states: FingerprintReader,
  startedAt: number,
): Footprint {
  const mountPoints = new Set(mounts.map(([path]) => path));
  const inputs: Footprint["inputs"] = {};
  let { doubt } = footprint;
  for (const [path, seen] of Object.entries(footprint.inputs)) {
    if (!showsRealFile(mounts, path)) continue;
    const real = states.refresh(path, seen);
    // The top folder of an overlay or of a copy has permissions of its own.
    const isTopFolder = mountPoints.has(path) && [seen, real].every(({ is }) => is.startsWith("folder"));
    const expected = isTopFolder ? { ...seen, is: real.is } : seen;
    // The real file's size and times are stored, so that the next run need not hash it.
    inputs[path] = real;
    if (isSameFingerprint(expected, real)) continue;
    doubt ??= `"${path}" was not the same inside the sandbox and outside it`;
    // The watcher must see a file that was saved during the run as changed. But a file that always differs inside the
    // sandbox must not trigger endless reruns.
    if ((fastLstat(path)?.changedAt ?? Infinity) >= startedAt) inputs[path] = expected;
  }
  return { ...footprint, inputs, doubt };
}
