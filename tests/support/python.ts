import { type Project, scenario } from "./scenario.ts";

/** The oldest Python that lp supports, the one that the tests use otherwise, and one with the new REPL. */
const PYTHONS = ["python3.9", Deno.env.get("LP_PYTHON") ?? "python3", "python3.13"];

/** The same scenario on each of those versions. */
export function scenarioOnPythons(name: string, body: (p: Project, python: string) => unknown): void {
  for (const python of PYTHONS) {
    scenario(
      `${python}: ${name}`,
      (p) => body(Object.assign(p, { env: { ...p.env, LP_PYTHON: python } }), python),
      [
        python,
      ],
    );
  }
}

/** Runs a script with the Python that lp would use, and parses the JSON on the last line that it prints. */
export async function askPython<T>(p: Project, script: string, ...args: string[]): Promise<T> {
  const { code, stdout, stderr } = await p.run([p.env.LP_PYTHON ?? "python3", "-B", "-c", script, ...args]);
  if (code !== 0) throw new Error(stderr);
  return JSON.parse(stdout.trimEnd().split("\n").at(-1)!);
}
