/** Copies the project for a bubblewrap that has no overlays. */
import { statOf } from "../../base/files/fs.ts";
import { basename, dirname, join } from "../../base/files/posix_path.ts";
import { ScratchFolder } from "../../base/files/scratch_folder.ts";
import { messageOf, UsageError } from "../../base/problem.ts";
import type { ProjectCopy } from "./bubblewrap.ts";

export interface SandboxCopy extends ProjectCopy {
  /** Holds the copy. The caller disposes of it. */
  folder: ScratchFolder;
}

/** Whether a folder holds dependencies, history or build output. These can be far larger than the rest of a project. */
function isBulky(folder: string, project: string): boolean {
  const name = basename(folder);
  if (name !== "target") return ["node_modules", ".git", ".venv"].includes(name);
  // Deeper in a project, "target" may also be a folder of sources.
  const parent = dirname(folder);
  return parent === project ||
    ["Cargo.toml", "pom.xml", "build.sbt"].some((file) => statOf(join(parent, file)));
}

/** @throws {UsageError} When the project cannot be copied. */
export function copyForSandbox(project: string): SandboxCopy {
  const folder = new ScratchFolder();
  const leftOut: string[] = [];
  const staysEmpty = (path: string): boolean => isBulky(path, project) && !!leftOut.push(path);
  try {
    folder.copy(project, "project", undefined, staysEmpty);
  } catch (error) {
    folder[Symbol.dispose]();
    throw new UsageError(`Cannot copy the project for a sandbox without overlays: ${messageOf(error)}`);
  }
  return { folder, path: join(folder.path, "project"), leftOut };
}
