/**
 * lp: markdown whose code blocks really run. As the main module, this is the command line.
 *
 * ```ts
 * import { evaluate } from "@lp/cli";
 *
 * const { markdown, report } = await evaluate("`lp:bash body='echo hi' asserts=hi`");
 * ```
 *
 * @module
 */
export { build } from "./core/commands/build.ts";
export { evaluate, type Evaluated, type EvaluateOptions } from "./core/commands/evaluate.ts";
export { type ExampleList, list, type ListOptions } from "./core/commands/list.ts";
export { test, type TestOptions } from "./core/commands/test.ts";
export { update, type UpdateOptions } from "./core/commands/update.ts";
export type { ExampleState, ListedExample } from "./core/evaluate/plan/example_check_status.ts";
export type { Options, OutputFormat as Format } from "./core/model/options.ts";
export { type Problem, UsageError } from "./core/base/problem.ts";
export type { BlockReport, Event, Finding, Report, StatementReport, Status } from "./core/model/report.ts";

if (import.meta.main) {
  const { main } = await import("./core/commands/cli/main.ts");
  await main(Deno.args);
}
