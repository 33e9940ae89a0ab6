import { join, resolve } from "node:path";
import { BlockFailure, type Context, findProgram, ScratchFolder, statOf } from "../../core/contract/mod.ts";
import { ProgramRunner } from "../_program/run.ts";

const TIMEOUT = 120;
/** draw.io takes the first word that it does not know for its input, so these must come after the source. */
const ELECTRON_SWITCH = /^--(no-sandbox|headless|disable-|ozone-|use-gl|user-data-dir)/;

/** The variable `drawio` names a program, or as in `xvfb-run -a drawio` a program with arguments. */
function commandFor(image: string, { lp: { env }, src, abs_src }: Context): string[] {
  const named = env.drawio?.trim() || "drawio";
  const [name, ...args] = findProgram(named, env) ? [named] : named.split(/\s+/);
  const program = findProgram(name, env);
  if (!program) {
    throw new BlockFailure(
      `Cannot export "${src}": the program "${name}" was not found. Install draw.io Desktop from ` +
        "https://github.com/jgraph/drawio-desktop/releases, or name it in the variable drawio",
    );
  }
  const switches = args.filter((arg) => ELECTRON_SWITCH.test(arg));
  const others = args.filter((arg) => !ELECTRON_SWITCH.test(arg));
  return [resolve(program), ...others, "--output", image, "--export", abs_src!, ...switches];
}

/**
 * Runs the exporter on `src`, and returns the image. The exporter writes to a temporary folder, because it can exit
 * with 0 after a failure. An earlier image must then be neither mistaken for the new one nor lost.
 *
 * @param extension Tells the exporter the format.
 */
export async function exportImage(extension: string, kw: Context): Promise<Uint8Array> {
  using scratch = new ScratchFolder();
  const image = join(scratch.path, `image${extension.toLowerCase()}`);
  const refusal = (why: string): Error => new BlockFailure(`Cannot export "${kw.src}": ${why}`);
  const running = new ProgramRunner(kw, TIMEOUT).run(commandFor(image, kw), await kw.lp.directory());
  const { code, stdout, stderr } = await running.catch((error) => {
    throw error instanceof BlockFailure ? refusal(error.message) : error;
  });
  if (!code && statOf(image)?.size) return Deno.readFileSync(image);
  const reason = code ? `drawio exited with ${code}` : "drawio wrote no image";
  const outputTail = (stdout + stderr).trim().split("\n").slice(-20).join("\n");
  throw refusal(`${reason}\n${outputTail}`.trimEnd());
}
