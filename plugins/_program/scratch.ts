/** A temporary folder, removed with all in it when disposed of. */
export class Scratch implements Disposable {
  readonly dir: string = Deno.makeTempDirSync({ prefix: "lp-" });

  [Symbol.dispose](): void {
    Deno.removeSync(this.dir, { recursive: true });
  }
}
