import { join } from "node:path";

/** A block may have left folders that cannot be written to, as Go's module cache does. */
function openUp(folder: string): void {
  Deno.chmodSync(folder, 0o700);
  for (const { name, isDirectory } of Deno.readDirSync(folder)) if (isDirectory) openUp(join(folder, name));
}

/** A new folder in the system's place for temporary files. Disposing of it removes it, with all that is in it. */
export class ScratchFolder implements Disposable {
  /** Without links. */
  readonly path: string = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "lp-" }));

  /** Makes a folder in it, and gives its path. */
  folder(name: string): string {
    Deno.mkdirSync(join(this.path, name), { recursive: true });
    return join(this.path, name);
  }

  [Symbol.dispose](): void {
    try {
      Deno.removeSync(this.path, { recursive: true });
    } catch (error) {
      if (error instanceof Deno.errors.NotFound) return;
      openUp(this.path);
      Deno.removeSync(this.path, { recursive: true });
    }
  }
}
