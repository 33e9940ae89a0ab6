import type { Launch } from "../common/launch.ts";
import { Spawner } from "../common/spawner.ts";
import { findBash } from "./find_bash.ts";

/** Starts the bash that `findBash` chooses, and reports once if that version is too old. */
export class PortableSpawner extends Spawner {
  #hasNoted = false;

  constructor(readonly onNote: (message: string) => void) {
    super();
  }

  override bashProgram({ env }: Launch): string {
    const { program, oldVersion } = findBash(env);
    if (oldVersion && !this.#hasNoted) {
      this.#hasNoted = true;
      this.onNote(
        `Found only bash ${oldVersion}, so secrets in shell variables are not masked, and error messages differ. ` +
          'Install bash 4.4 or newer, for example with "brew install bash"',
      );
    }
    return program;
  }
}
