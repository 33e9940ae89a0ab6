import { InputError } from "../../core/base/problem.ts";

/**
 * Runs a program whose errors go to the user, and returns what it printed.
 *
 * @throws {InputError} When it is missing or fails.
 */
export async function runProgram(
  [program, ...args]: string[],
  options: Deno.CommandOptions = {},
): Promise<string> {
  try {
    const { code, stdout } = await new Deno.Command(program, { args, stderr: "inherit", ...options })
      .output();
    if (code) throw new InputError(`"${program} ${args[0]}" ended with exit code ${code}`);
    return new TextDecoder().decode(stdout).trim();
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
    throw new InputError(
      `Cannot start "${program}": it is not on PATH. Install it with your package manager`,
    );
  }
}
