import type { Report } from "../../mod.ts";
import { block, type Project } from "./scenario.ts";

export const shell = (...lines: string[]): string => block("console", ...lines);

/** Runs `lp adopt`, with a timeout that a busy machine does not reach. */
export async function adopt(p: Project, ...args: string[]) {
  const { code, stdout, stderr } = await p.lp(["adopt", "--json", ...args], { env: { LP_TIMEOUT: "60" } });
  return { code, stderr, ...JSON.parse(stdout) as Report };
}
