import { relative } from "node:path";

/** The path from `folder` down to `path`, or undefined when it lies elsewhere. */
export function relativeInside(folder: string, path: string): string | undefined {
  const steps = relative(folder, path);
  return /^\.\.(\/|$)/.test(steps) ? undefined : steps;
}
