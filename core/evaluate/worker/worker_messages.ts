/**
 * The messages between lp and a worker. A stranger's code may have written the worker's answers, so they are checked
 * here.
 */
import { type Diagnostic, InputError } from "../../base/problem.ts";
import type { Block } from "../../model/block.ts";
import type { Job } from "../../model/block_job.ts";
import type { SideFile } from "../../model/outcome.ts";
import type { Page } from "../../model/page.ts";
import { mayRead, type Project } from "../../model/project.ts";
import { declareMasked, type ResultData } from "../../model/result.ts";
import { isDict, listOf } from "../../model/value.ts";
import { type Binding, variationRulesOf } from "../../model/varying_values.ts";
import { checkStoredResult } from "../cache/file_format.ts";
import type { Execution } from "../run/execute_block.ts";
import type { Hashes } from "../run/executor.ts";

/** A job with the path of its page in place of the page. */
export type SentJob = Omit<Job, "page"> & { page: string };

export interface SentExecution extends Omit<Execution, "hooks" | "verdicts"> {
  /** The numbers by which lp can call the hooks in the worker. */
  hooks: number[];
  hashes?: Hashes;
}

export const sentJob = (job: Job): SentJob => ({
  page: job.page.path,
  block: job.block,
  key: job.key,
  setup: job.setup,
  lane: job.lane,
});

export const receivedJob = (job: SentJob, page: Page): Job => ({ ...job, page });

/** The fields of a page that a worker needs to run its blocks. */
export function sentPage(
  { file, path, docsPath, lines, tempDir, virtual, blocks }: Page,
): Partial<Page> {
  const shared = blocks.filter(({ sharesPage }) => sharesPage);
  return {
    file,
    path,
    docsPath,
    lines,
    tempDir,
    virtual,
    blocks: shared.map(({ isSandboxed, step, params: { tty, cleanup, file, scratch } }) =>
      ({ sharesPage: true, isSandboxed, step, params: { tty, cleanup, file, scratch } }) as unknown as Block
    ),
  };
}

function hashesIn(value: unknown): Record<string, string> | undefined {
  return isDict(value)
    ? Object.fromEntries(Object.entries(value).map(([name, hash]) => [name, hash && String(hash)])) as Record<
      string,
      string
    >
    : undefined;
}

/**
 * Checks the shape of a worker's answer to `run`.
 *
 * @throws {InputError} If the answer is not a valid execution.
 */
export function receivedExecution(given: unknown, { block }: Job, project: Project): SentExecution {
  const sent = given as SentExecution;
  let result: ResultData;
  try {
    checkStoredResult(result = sent.result);
    if (Object.keys(result.files ?? {}).some((name) => /(^|\/)\.(?!\.?\/)|[\0-\x1f\\]/.test(name))) {
      throw new Error();
    }
  } catch {
    throw new InputError("The block's process has answered with something that is no result");
  }
  const diagnosticOf = (diagnostic: Diagnostic): Diagnostic => ({
    line: Number.isInteger(diagnostic?.line) ? diagnostic.line : block.line,
    message: String(diagnostic?.message),
  });
  // A kind may be a regular expression, which lp takes only from the page.
  const kinds = [{}, ...block.transcript?.examples.map(({ params }) => params) ?? []]
    .flatMap((params) => variationRulesOf({ ...block.params, ...params }).vary || []);
  const bindingOf = (binding: Binding): Binding => ({
    sample: String(binding?.sample),
    value: String(binding?.value),
    kind: kinds.includes(binding?.kind) || /^\$?\w+$/.test(binding?.kind) ? String(binding.kind) : "unknown",
    line: Number.isInteger(binding?.line) ? binding.line : block.line,
    isConstant: !!binding?.isConstant,
    isSecret: !!binding?.isSecret,
  });
  const isReadable = (path: unknown): boolean => typeof path === "string" && mayRead(project, path);
  const isSideFile = (file: SideFile): boolean =>
    isReadable(file?.path) && (typeof file.content === "string" || file.content instanceof Uint8Array);
  return {
    result: declareMasked(result),
    failure: sent.failure && diagnosticOf(sent.failure),
    warnings: listOf(sent.warnings).map(diagnosticOf),
    notes: listOf(sent.notes).map(diagnosticOf),
    bindings: sent.bindings && listOf(sent.bindings).map(bindingOf),
    hooks: listOf(sent.hooks).map(Number),
    sideFiles: listOf(sent.sideFiles).filter(isSideFile),
    dependencies: listOf(sent.dependencies).filter(isReadable),
    nocache: !!sent.nocache,
    isCut: !!sent.isCut,
    background: sent.background && {
      output: listOf(sent.background.output).map(diagnosticOf),
      errors: listOf(sent.background.errors).map(diagnosticOf),
    },
    hashes: sent.hashes && { deps: hashesIn(sent.hashes.deps), inputs: hashesIn(sent.hashes.inputs) },
  };
}
