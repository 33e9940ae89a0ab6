/** Finds the statements and comments of Python examples with Python's own parser. */
import { InputError, messageOf } from "../../../base/problem.ts";
import type { SyntaxContext } from "../../../model/syntax.ts";
import { parsingPython } from "../common/find_python_for_parsing.ts";
import script from "./find_statements.py" with { type: "text" };
import type { ParsedCode, ParseFailure } from "./parsed_code_types.ts";

const TIME_LIMIT_SECONDS = 30;

type Outline = ParsedCode | ParseFailure;

/** The bodies that have been parsed, by the environment of the run, which chooses the interpreter. */
const known = new WeakMap<SyntaxContext["env"], Map<string, Outline>>();

async function outlinesOf(bodies: readonly string[], context: SyntaxContext): Promise<Outline[]> {
  const found = parsingPython(context);
  if (!found) throw new InputError('"python3" is not on PATH, or only inside the project');
  const child = new Deno.Command(found.python, {
    args: ["-I", "-S", "-c", script],
    cwd: "/",
    env: found.env,
    clearEnv: true,
    stdin: "piped",
    stdout: "piped",
    stderr: "null",
    signal: AbortSignal.timeout(1000 * TIME_LIMIT_SECONDS),
  }).spawn();
  const input = new Blob([JSON.stringify(bodies.map((body) => body.toWellFormed()))]);
  const [{ success, signal, stdout }] = await Promise.all([
    child.output(),
    input.stream().pipeTo(child.stdin).catch(() => {}),
  ]);
  if (success) return JSON.parse(new TextDecoder().decode(stdout));
  throw new InputError(
    signal
      ? `"${found.python}" did not finish parsing it`
      : `"${found.python}" failed. lp needs Python 3.9 or newer`,
  );
}

/** Parses several bodies with one start of Python. */
export async function parsePython(bodies: readonly string[], context: SyntaxContext): Promise<Outline[]> {
  const outlines = known.getOrInsertComputed(context.env, () => new Map());
  const missing = [...new Set(bodies)].filter((body) => !outlines.has(body));
  try {
    const parsed = missing.length ? await outlinesOf(missing, context) : [];
    for (const [i, body] of missing.entries()) outlines.set(body, parsed[i]);
  } catch (cause) {
    if (!(cause instanceof InputError || cause instanceof Deno.errors.NotCapable)) throw cause;
    const error = { cause: "runtime", message: `Cannot read the example: ${messageOf(cause)}` } as const;
    for (const body of missing) outlines.set(body, { error, index: 0 });
  }
  return bodies.map((body) => outlines.get(body)!);
}
