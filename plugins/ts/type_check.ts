/** The `check` parameter: has Deno check a block's types, before any of it runs. */
import { pathToFileURL } from "node:url";
import { BlockFailure, type Context, denoFolder, plainText } from "../../core/contract/mod.ts";
import { ProgramRunner } from "../_program/run.ts";
import { bodyLocation } from "../_script/body_location.ts";
import { BARE_IMPORTS, declaredBy, type TsProgram } from "./program.ts";

/**
 * Only `deno eval` resolves imports as the helper process does. It would run the code after checking it, which this
 * import prevents.
 */
const STOP = 'import "data:text/javascript,Deno.exit(0)";';

/**
 * @param inherited The names of the session's earlier blocks. Their types are not known.
 * @throws {BlockFailure} When Deno finds type errors. The message lists them.
 */
export async function checkTypes(
  program: TsProgram,
  inherited: Set<string>,
  deno: string,
  kw: Context,
): Promise<void> {
  const { page, project } = kw.lp;
  const { path, line } = bodyLocation(page);
  const own = new Set(declaredBy(program));
  const given = [...new Set(["ctx", "show", "__lp", ...inherited])].filter((name) => !own.has(name));
  const code = program.code.replace(/^#!/, "//")
    .replace(BARE_IMPORTS, (_, bare) => JSON.stringify(decodeURIComponent(bare)));
  const prelude = given.map((name) => `declare let ${name}: any; type ${name} = any;`).join(" ");
  const source = `${STOP}${"\n".repeat(line - 1)}${code}\n;${prelude}`;
  const command = [deno, "eval", "--quiet", "--no-lock", "--check", "--ext=ts", source];
  const { code: exit, stderr } = await new ProgramRunner(kw).run(command, project.root, {
    DENO_DIR: kw.lp.env.DENO_DIR ?? denoFolder(),
    DENO_NO_UPDATE_CHECK: "1",
    RUST_BACKTRACE: "0",
    NO_COLOR: "1",
  });
  if (!exit) return;
  const findings = plainText(stderr).split(/^error: Type checking failed/m)[0].trim()
    .replace(/file:\S*\$deno\$eval\.\w+/g, () => path).replaceAll(`${pathToFileURL(project.root).href}/`, "");
  throw new BlockFailure(findings, { line: parseInt(findings.split(`at ${path}:`)[1]) || undefined });
}
