import { dirname, relative, resolve } from "node:path";
import { findUpward } from "../../base/files/paths.ts";
import { messageOf, UsageError } from "../../base/problem.ts";
import { writeAll } from "../../base/streams.ts";
import { CONFIG_NAMES } from "../../model/file_names.ts";
import type { Report } from "../../model/report.ts";
import type { Flags } from "./arguments.ts";

async function annotate(report: Report, flags: Flags): Promise<void> {
  const { annotationsOf } = await import("../../write/report/annotations.ts");
  const root = dirname(resolve(flags.config ?? findUpward(Deno.cwd(), CONFIG_NAMES) ?? "lp.yml"));
  const workspace = Deno.env.get("GITHUB_WORKSPACE");
  const fileOf = (page: string): string => {
    const path = relative(workspace ?? root, resolve(root, page));
    return path.startsWith("..") ? page : path;
  };
  // The runner reads both streams, and under --json stdout holds one document only.
  writeAll("json" in flags ? Deno.stderr : Deno.stdout, annotationsOf(report, fileOf));
}

async function writeJunit(report: Report, file: string, isStrict: boolean): Promise<void> {
  const { junitOf } = await import("../../write/report/junit.ts");
  try {
    Deno.mkdirSync(dirname(file), { recursive: true });
    Deno.writeTextFileSync(file, junitOf(report, isStrict));
  } catch (error) {
    throw new UsageError(`Cannot write the JUnit report: ${messageOf(error)}`);
  }
}

export function printJson(value: unknown): void {
  writeAll(Deno.stdout, JSON.stringify(value, null, 2) + "\n");
}

/** Gives a report to the CI system, in the forms that the flags and the environment ask for. */
export async function reportToCi(report: Report, flags: Flags): Promise<void> {
  if (Deno.env.get("GITHUB_ACTIONS") === "true") await annotate(report, flags);
  if (flags.junit) await writeJunit(report, flags.junit, "strict" in flags);
}
