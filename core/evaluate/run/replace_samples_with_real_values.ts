/**
 * Replaces samples and placeholders with real values in the input of a mode. No other file does that. A "sample" is a
 * value on the page, such as an id, that stands for a real value which differs on every run. A "binding" ties a
 * sample to its real value for the rest of the page. A "placeholder" is a text, such as `<your-token>`, that the
 * parameter `values` defines.
 *
 * A command may use a sample that an earlier command of the same transcript prints. The transcript is then split
 * before each such command, the mode is called once for each group of examples, and the samples are bound between the
 * calls.
 */
import type { Result } from "../../contract/types.ts";
import type { Block } from "../../model/block.ts";
import type { ProgramStep } from "../../model/result_comment_program.ts";
import { BlockFailure } from "../../model/failure.ts";
import type { Statement } from "../../model/result.ts";
import type { Example, Verdict } from "../../model/transcript.ts";
import {
  type Binding,
  type Bindings,
  type VariationRules,
  variationRulesOf,
  withBindings,
} from "../../model/varying_values.ts";
import { syntaxOfBlock } from "../../read/syntaxes/table.ts";
import { anyOf, replaceOccurrences, SampleFinder, variableIn } from "../../shell/match/find_sample_values.ts";
import { kindNamed } from "../../shell/match/varying_value_kinds.ts";
import { isStatements } from "../modes/validate_plugin.ts";
import type { BlockContext } from "./block_context.ts";

/** Compares statements, as a mode gave them, with the output that a block expects. */
export type StatementJudge = (
  statements: Statement[],
  block: Block,
  bindings: Bindings,
) => Promise<Verdict[]>;

/** Any character but those that are plain text in a shell's word, in a string literal and in an HTTP header. */
const SPECIAL_CHARACTER = /[^\p{L}\p{N}_.,:=+@%/-]/u;

/**
 * Returns the reason why a value is unsafe to insert, because it could be interpreted as code. Returns undefined for
 * a safe value.
 */
function dangerOf({ sample, value }: Binding): string | undefined {
  if (value === sample) return undefined;
  const [special] = SPECIAL_CHARACTER.exec(value) ?? [];
  if (special) return `holds ${JSON.stringify(special)}, which means something to the shell`;
  const leavesFolder = value.split("/").includes("..") ||
    (value.startsWith("/") && /^[^/]/.test(sample) && !!value);
  return leavesFolder ? "is a path that leads to another folder" : undefined;
}

/** The substitutions for one run of one block. */
export class Substitution {
  /** The bindings of the placeholders for `$NAME`. */
  readonly variables: Binding[] = [];
  /** The block, or the group of its examples, that the mode is working on, as it is written on the page. */
  current: Block;
  /** The bindings from before `current` started. */
  bindings: Bindings;
  /** The page's own text for each line that has been changed. */
  readonly #originals = new Map<string, string>();

  constructor(
    readonly context: BlockContext,
    bindings: Bindings,
    readonly judge: StatementJudge,
  ) {
    [this.current, this.bindings] = [context.block, bindings];
  }

  #rulesFor(example?: Example): VariationRules {
    return {
      ...variationRulesOf({ ...this.context.block.params, ...example?.params }),
      values: this.context.values,
    };
  }

  /** @throws {BlockFailure} When the block has a placeholder whose variable is not set. */
  #readVariables({ body, transcript, shown, line }: Block): void {
    const text = [body, ...shown?.lines ?? [], ...transcript?.examples.flatMap(({ lines }) => lines) ?? []]
      .join("\n");
    for (const [sample, written] of Object.entries(this.context.values ?? {})) {
      const name = variableIn(written);
      const value = name && this.context.env[name];
      // A block that does not have the placeholder may still print its value.
      if (!name || (!value && !anyOf([sample]).test(text))) continue;
      if (!value) {
        throw new BlockFailure(
          `Cannot replace ${sample}: the environment variable ${name} is not set, or empty`,
        );
      }
      this.variables.push({ sample, value, kind: `$${name}`, line, isSecret: true });
    }
    this.bindings = withBindings(this.bindings, this.variables);
  }

  /**
   * @param line The line number if the text is code, or undefined if it is expected output. In expected output, a
   * sample with an unsafe value is not replaced, because lp may type those lines into a program.
   * @throws {BlockFailure} When the text is code and a value is unsafe to insert.
   */
  #substitute(text: string, finder: SampleFinder, line?: number): string {
    const expanded = finder.expand(text);
    const changed = replaceOccurrences(expanded, finder.inCode(expanded), (found) => {
      const binding = finder.bindingInCode(found);
      const danger = binding && dangerOf(binding);
      if (!danger || line === undefined) return danger ? found.text : binding?.value ?? found.text;
      const source = kindNamed(binding.kind) ? `the output at line ${binding.line}` : binding.kind;
      throw new BlockFailure(`Cannot replace ${found.text}: its value from ${source} ${danger}`, { line });
    });
    if (changed === text || line === undefined) return changed;
    const [before, after] = [text.split("\n"), changed.split("\n")];
    if (before.length === after.length) {
      after.forEach((each, i) => this.#originals.set(each.trim(), before[i].trim()));
    }
    return changed;
  }

  #withValues(block: Block): Block {
    const { transcript, shown, body, bodyLine, line } = block;
    const finder = new SampleFinder(this.#rulesFor(), this.bindings);
    const inLines = (lines: readonly string[]): string[] =>
      lines.map((text) => this.#substitute(text, finder));
    const { program } = transcript ?? {};
    const inStep = (step: ProgramStep): ProgramStep => {
      const inCode = (end?: number): string => this.#substitute(step.code.slice(0, end), finder, step.line);
      const probes = step.probes.map((probe) => ({
        ...probe,
        start: inCode(probe.start).length,
        end: inCode(probe.end).length,
      }));
      return { ...step, code: inCode(), probes };
    };
    const examples = transcript?.examples.map((example): Example => ({
      ...example,
      cmd: example.isIdle ? example.cmd : this.#substitute(example.cmd, finder, example.line),
      lines: inLines(example.lines),
      creates: example.creates &&
        { ...example.creates, text: this.#substitute(example.creates.text, finder, example.line) },
    }));
    return {
      ...block,
      body: examples?.map(({ cmd }) => cmd).join("\n") ??
        this.#substitute(body, finder, Math.max(line, bodyLine)),
      transcript: transcript &&
        {
          ...transcript,
          examples: examples!,
          program: program && { ...program, steps: program.steps.map(inStep) },
        },
      shown: shown && { ...shown, lines: inLines(shown.lines) },
    };
  }

  /** A statement with the command as the page has it. */
  #asWritten(statement: Statement): Statement {
    const restore = (line: string): string =>
      line.replace(/\S.*\S|\S/, (text) => this.#originals.get(text) ?? text);
    return this.#originals.size
      ? { ...statement, cmd: statement.cmd.split("\n").map(restore).join("\n") }
      : statement;
  }

  /** Splits examples before each command that has a sample which the examples above it may bind. */
  #runsOf(examples: readonly Example[]): Example[][] {
    const runs: Example[][] = [[]];
    const [open, seen] = [new Set<string>(), new Set<string>()];
    for (const example of examples) {
      const finder = new SampleFinder(this.#rulesFor(example), this.bindings);
      const code = finder.expand(`${example.cmd}\n${example.creates?.text ?? ""}`);
      const abbreviations = finder.inCode(code).filter(({ kind }) => kind === "hex");
      const isOpen = (sample: string): boolean =>
        code.includes(sample) || abbreviations.some(({ text }) => sample.startsWith(text));
      if (open.values().some(isOpen)) runs.push([]), open.clear();
      runs.at(-1)!.push(example);
      for (const { text, kind } of finder.inOutput(finder.expand(example.lines.join("\n")))) {
        if (kindNamed(kind)?.isBound && !this.bindings.has(text) && !seen.has(text)) {
          open.add(text), seen.add(text);
        }
      }
    }
    return runs;
  }

  /**
   * Calls the block's mode with the real values.
   *
   * @throws {BlockFailure} When the mode fails, or a value cannot be used.
   */
  async run(callMode: () => Promise<Result>): Promise<Result> {
    const { context, context: { block, block: { transcript } } } = this;
    this.#readVariables(block);
    const runs = transcript && syntaxOfBlock(block).isInteractive ? this.#runsOf(transcript.examples) : [];
    const parts = runs.length > 1
      ? runs.map((examples) => ({ ...block, transcript: { ...transcript!, examples } }))
      : [block];
    let done: Statement[] = [];
    try {
      for (const part of parts) {
        this.current = part;
        context.block = this.#withValues(part);
        const result = await callMode();
        const statements = result.res;
        if (!isStatements(statements)) return result;
        done = done.concat(statements.map((statement) => this.#asWritten(statement)));
        if (part === parts.at(-1)) return { ...result, res: done };
        const verdicts = await this.judge(statements, part, this.bindings);
        this.bindings = withBindings(this.bindings, verdicts.flatMap(({ bindings = [] }) => bindings));
      }
    } catch (error) {
      if (!(error instanceof BlockFailure)) throw error;
      // After a failure, lp treats the last statement as unfinished, and does not compare it.
      const unfinished = this.current.transcript?.examples[0]?.cmd;
      const own = error.statements?.map((statement) => this.#asWritten(statement)) ??
        (done.length ? [{ cmd: unfinished!, output: "", exit: null }] : undefined);
      const failure = new BlockFailure(error.message, {
        line: error.line,
        statements: own && done.concat(own),
      });
      throw Object.assign(failure, { cause: error.cause });
    } finally {
      context.block = block;
    }
    throw new TypeError("A block has at least one part");
  }
}
