/**
 * The functions of `node:path` that lp needs, for POSIX paths only. Importing `node:path` makes Deno load much of its
 * Node support, which adds a quarter to the time of a run with one block. A test compares these functions with Node's.
 */

export const sep = "/";
export const delimiter = ":";

/** Matches a path that has an empty, `.` or `..` segment. */
const NEEDS_NORMALIZING = /\/\/|(?:^|\/)\.\.?(?:\/|$)/;

export const isAbsolute = (path: string): boolean => path.startsWith("/");

function segmentsOf(path: string): string[] {
  const segments: string[] = [];
  for (const segment of path.split("/")) {
    if (segment === ".." && segments.length && segments.at(-1) !== "..") segments.pop();
    else if (segment === ".." ? !isAbsolute(path) : segment && segment !== ".") segments.push(segment);
  }
  return segments;
}

/** Removes empty, `.` and `..` segments. A slash at the end is kept. */
export function normalize(path: string): string {
  if (!NEEDS_NORMALIZING.test(path)) return path || ".";
  const plain = (isAbsolute(path) ? "/" : "") + segmentsOf(path).join("/") || ".";
  return path.endsWith("/") && plain !== "/" ? `${plain}/` : plain;
}

export const join = (...parts: string[]): string => normalize(parts.filter(Boolean).join("/"));

/** Returns an absolute path with no slash at its end. If no part is absolute, the path starts at the current folder. */
export function resolve(...parts: string[]): string {
  const first = parts.findLastIndex(isAbsolute);
  const path = first < 0 ? join(Deno.cwd(), ...parts) : join(...parts.slice(first));
  return path.length > 1 && path.endsWith("/") ? path.slice(0, -1) : path;
}

export function relative(from: string, to: string): string {
  const [start, end] = [segmentsOf(resolve(from)), segmentsOf(resolve(to))];
  let shared = 0;
  while (shared < start.length && start[shared] === end[shared]) shared++;
  return [...start.slice(shared).fill(".."), ...end.slice(shared)].join("/");
}

/** Where the last segment starts and ends. */
function lastSegment(path: string): [start: number, end: number] {
  let end = path.length;
  while (path[end - 1] === "/") end--;
  return [end && path.lastIndexOf("/", end - 1) + 1, end];
}

export const basename = (path: string): string => path.slice(...lastSegment(path));

export function dirname(path: string): string {
  const [start] = lastSegment(path);
  return start > 1 ? path.slice(0, start - 1) : isAbsolute(path) ? "/" : ".";
}

export function extname(path: string): string {
  const base = basename(path);
  const dot = base.lastIndexOf(".");
  return dot > 0 && base !== ".." ? base.slice(dot) : "";
}

/** `dir` is empty for a bare name. */
export function parse(path: string): Record<"dir" | "base" | "name" | "ext", string> {
  const [base, ext] = [basename(path), extname(path)];
  const dir = lastSegment(path)[0] || isAbsolute(path) ? dirname(path) : "";
  return { dir, base, name: base.slice(0, base.length - ext.length), ext };
}
