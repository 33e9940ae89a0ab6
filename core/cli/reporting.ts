import { dirname, relative, resolve } from "node:path";
import { findUpward } from "../files/paths.ts";
import { messageOf, UsageError } from "../problem.ts";
import { CONFIG_NAMES } from "../project/config.ts";
import { type Messages, writeAll } from "../report/messages.ts";
import type { Report } from "../report/report.ts";
import type { Arguments } from "./arguments.ts";

async function annotate(report: Report, { flags }: Arguments): Promise<void> {
  const { annotationsOf } = await import("../report/github.ts");
  const root = dirname(resolve(flags.config ?? findUpward(Deno.cwd(), CONFIG_NAMES) ?? "lp.yml"));
  const workspace = Deno.env.get("GITHUB_WORKSPACE");
  const fileOf = (page: string): string => {
    const path = relative(workspace ?? root, resolve(root, page));
    return path.startsWith("..") ? page : path;
  };
  // The runner reads both streams, and under --json stdout holds one document only.
  writeAll("json" in flags ? Deno.stderr : Deno.stdout, annotationsOf(report, fileOf));
}

/** Gives a report in every form that the flags and the environment ask for, and returns the exit code. */
export async function deliver(report: Report, args: Arguments, messages: Messages): Promise<number> {
  const { junit, json, strict } = args.flags;
  if (junit) {
    const { junitOf } = await import("../report/junit.ts");
    try {
      Deno.mkdirSync(dirname(junit), { recursive: true });
      Deno.writeTextFileSync(junit, junitOf(report, strict !== undefined));
    } catch (error) {
      throw new UsageError(`Cannot write the JUnit report: ${messageOf(error)}`);
    }
  }
  if (Deno.env.get("GITHUB_ACTIONS") === "true") await annotate(report, args);
  if (json !== undefined) writeAll(Deno.stdout, JSON.stringify(report, null, 2) + "\n");
  messages.summarize(report, performance.now());
  return report.ok ? 0 : 1;
}
