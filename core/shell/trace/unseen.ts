/** The places in which a traced call does not count. None of them hides a project that lies in it. */
import { isInside } from "../../base/files/fs.ts";

const SYSTEM = ["/proc", "/sys", "/dev"];
const TEMPORARY = /^.*\/lp-(tmp|kept)-[\da-f]{8,}(?=\/|$)/;

export class Unseen {
  readonly #folders: string[];
  /** The temporary folder of another run, where that holds the project. */
  readonly #around?: string;

  /** @param ignored Folders beside the system's. */
  constructor(readonly project: string, ignored: readonly string[]) {
    this.#folders = [...SYSTEM, ...ignored];
    this.#around = TEMPORARY.exec(project)?.[0];
  }

  isIgnored(path: string): boolean {
    const { project } = this;
    return this.#folders.some((folder) =>
      isInside(folder, path) &&
      !(isInside(folder, project) && (isInside(project, path) || isInside(path, project)))
    );
  }

  /** Whether it is in one of lp's own temporary folders. */
  isTemporary(path: string): boolean {
    const folder = path.includes("/lp-") && TEMPORARY.exec(path)?.[0];
    return !!folder && !(this.#around && isInside(folder, this.#around));
  }
}
