import { relative } from "node:path";

/** The relative path from `folder` to `path`, or undefined if `path` is outside of `folder`. */
export function relativeInside(folder: string, path: string): string | undefined {
  const steps = relative(folder, path);
  return /^\.\.(\/|$)/.test(steps) ? undefined : steps;
}
