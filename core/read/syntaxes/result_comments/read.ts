/**
 * Reads code with result comments. Each result comment and each assert call becomes an example, and so does each
 * top-level statement that has neither, since an error in it needs a place in the report.
 */
import { type Diagnostic, InputError } from "../../../base/problem.ts";
import {
  type ExampleProgram,
  type NameUse,
  type Probe,
  type ProgramStep,
  PYTHON,
} from "../../../model/result_comment_program.ts";
import type { BodyLocation, CodeText, ReadTranscript, SyntaxContext } from "../../../model/syntax.ts";
import type { Example } from "../../../model/transcript.ts";
import type { Params } from "../../../model/value.ts";
import { statementParams } from "../common/split_examples.ts";
import {
  BodyText,
  findComments,
  type FoundComments,
  type ResultComment,
} from "./attach_comments_to_statements.ts";
import {
  type ExampleLanguage,
  exampleLanguageOf,
  hasArrow,
  hasUnquotedArrow,
  mayStateResult,
  MODE,
} from "./quick_detection.ts";
import type { CodeSite, ParsedCode, ParsedStep, ParseFailure, TextSpan } from "./parsed_code_types.ts";

/** The parameters that an `lp:` comment can give to one statement. */
const STATEMENT_PARAMETERS = ["match", "skip_this", "timeout", "tolerance", "vary"];
const NO_NAMES: NameUse = { reads: [], defines: [], assigns: [], changes: [] };
const STRAY_ARROW = "This result is not checked, because it does not stand behind or right below a statement";
const STRAY_ANNOTATION = 'This "lp:" comment belongs to no statement. Put it behind one, or right below it';

async function parse(
  text: string,
  language: ExampleLanguage,
  context: SyntaxContext,
): Promise<ParsedCode | ParseFailure> {
  if (language === PYTHON) {
    return (await (await import("./parse_python.ts")).parsePython([text], context))[0];
  }
  return (await import("./parse_javascript.ts")).parseJavaScript(text, language === "typescript");
}

/** The names that a sequence of statements shares with the rest of its page. */
function namesOf(steps: readonly ParsedStep[]): NameUse {
  const all = (key: keyof NameUse): string[] => [...new Set(steps.flatMap((step) => step[key]))];
  const known = new Set(steps.filter(({ isHoisted }) => isHoisted).flatMap(({ defines }) => defines));
  const reads = new Set<string>();
  for (const step of steps) {
    for (const name of step.reads) if (!known.has(name)) reads.add(name);
    for (const name of [...step.defines, ...step.assigns]) known.add(name);
  }
  const defines = new Set(all("defines"));
  const outer = (key: keyof NameUse): string[] => all(key).filter((name) => !defines.has(name));
  return { reads: [...reads], defines: [...defines], assigns: outer("assigns"), changes: outer("changes") };
}

/** Whether a comment is certain to be checked, as far as that can be told without running its statement. */
function isCertain({ spelling, isLiteral }: ResultComment, { isPrint }: CodeSite): boolean {
  if (spelling === "may-throw") return false;
  return isLiteral || !!isPrint || spelling === "arrow" || spelling === "throws";
}

function hasResult({ sites }: ParsedCode, { results }: FoundComments): boolean {
  return sites.some(({ isAssert, isInDefinition }) => isAssert && !isInDefinition) ||
    results.entries().some(([site, comment]) => isCertain(comment, site));
}

class ProgramBuilder {
  readonly examples: Example[] = [];
  /** The index of the first comment that does not lie before the current top-level statement. */
  #nextComment = 0;

  constructor(
    readonly body: BodyText,
    readonly parsed: ParsedCode,
    readonly comments: FoundComments,
    readonly language: ExampleLanguage,
    readonly location: BodyLocation,
  ) {}

  #lineAt(offset: number): number {
    return this.location.lineOf(this.body.indexOf(offset));
  }

  /**
   * Returns code without its comments. The cache key uses this text, because editing a stated result must not change
   * the key.
   */
  #withoutComments({ start, end }: TextSpan): string {
    const { body: { text }, parsed: { comments } } = this;
    let code = "";
    for (let i = this.#nextComment; comments[i]?.start < end; i++) {
      if (comments[i].start < start) continue;
      code = (code + text.slice(start, comments[i].start)).trimEnd();
      start = comments[i].end;
    }
    return code + text.slice(start, end);
  }

  #paramsOf(site: CodeSite | undefined): Params {
    const annotations = site && this.comments.annotations.get(site);
    if (!annotations) return {};
    try {
      const params = statementParams(annotations, this.location);
      const stray = Object.keys(params).find((key) => !STATEMENT_PARAMETERS.includes(key));
      if (stray) throw new InputError(`"${stray}" has no effect on one statement of an example`);
      return params;
    } catch (error) {
      throw error instanceof InputError ? new InputError(error.message, this.#lineAt(site.start)) : error;
    }
  }

  /** Adds an example, and gives its index. */
  #addExample(span: TextSpan, site?: CodeSite): number {
    const { body, language, location } = this;
    const comment = site && this.comments.results.get(site);
    const { lines = [], spelling = site?.isAssert ? "assert" : "none", certainLines = 0 } = comment ?? {};
    const ranges = lines.map(({ start, end }) => location.rangeOf(body.placeOf(start), body.placeOf(end))!);
    const params = this.#paramsOf(site);
    return this.examples.push({
      cmd: this.#withoutComments(span),
      params,
      typed: [],
      isIdle: !!params.skip_this,
      line: this.#lineAt(span.start),
      start: body.indexOf(lines[0]?.start ?? span.end),
      lines: lines.map((line) => body.slice(line)),
      indent: comment?.continuation ?? "",
      ...ranges[0] && { range: { start: ranges[0].start, end: ranges.at(-1)!.end }, lineRanges: ranges },
      stated: { language, spelling, certainLines, isInBlockComment: comment?.isInBlockComment },
    }) - 1;
  }

  #probeOf(site: CodeSite, example: number, step: TextSpan): Probe {
    const { expression = site, node, awaits, isPrint } = site;
    const { isIdle, stated } = this.examples[example];
    const hasValue = site.expression && !isPrint;
    const role = isIdle ? "skip" : stated!.spelling === "assert" ? "assert" : hasValue ? "value" : "print";
    const [start, end] = site.expression
      ? [expression.start - step.start, expression.end - step.start]
      : [0, 0];
    return { example, start, end, node, awaits, role };
  }

  addStep({ start, end, ...step }: ParsedStep, sites: readonly CodeSite[]): ProgramStep {
    const { results, annotations } = this.comments;
    const span = { start, end };
    while (this.parsed.comments[this.#nextComment]?.start < start) this.#nextComment++;
    const isObserved = (site: CodeSite): boolean =>
      results.has(site) || !!site.isAssert || annotations.has(site);
    const probes = sites.filter((site) => !site.isTopLevel && isObserved(site))
      .sort((a, b) => a.end - b.end || b.start - a.start)
      .map((site) => this.#probeOf(site, this.#addExample(site, site), span));
    const top = sites.find(({ isTopLevel }) => isTopLevel);
    const example = this.#addExample(span, top);
    if (top && isObserved(top)) probes.push(this.#probeOf(top, example, span));
    const [line, column] = [this.#lineAt(start), this.body.placeOf(start)[1]];
    return { ...step, example, code: this.body.slice(span), line, column, probes };
  }
}

/** Represents code that cannot be parsed as one failing statement, so that the other examples of its page still run. */
function unparsed(
  { lines }: CodeText,
  { error, index }: ParseFailure,
  language: ExampleLanguage,
  location: BodyLocation,
): ReadTranscript {
  const line = location.lineOf(Math.min(index, lines.length - 1));
  const cmd = lines.join("\n");
  const stated = { language, spelling: "none", certainLines: 0 } as const;
  const step = { ...NO_NAMES, example: 0, code: cmd, line, column: 0, probes: [], error };
  return {
    prompt: "",
    preamble: lines,
    examples: [{ cmd, params: {}, typed: [], line, start: 0, lines: [], indent: "", stated }],
    program: { ...NO_NAMES, language, steps: [step], statesResult: true },
  };
}

/** Whether a body that does not parse was meant as an example all the same. */
function isMeantAsExample(
  { lines, mode, isMarked }: CodeText,
  { error }: ParseFailure,
  language: ExampleLanguage,
): boolean {
  if (mode !== undefined) return true;
  if (!isMarked || error.cause === "runtime") return hasArrow(lines.join("\n"), language);
  return language !== PYTHON && hasUnquotedArrow(lines);
}

/**
 * Handles a project whose own plugin has the name of the built-in mode. That plugin gets its blocks unchanged. A
 * marked block with an arrow comment and no mode becomes an error, because bash must not run it.
 */
function withOtherPlugin(
  { lines, mode, isMarked }: CodeText,
  language: ExampleLanguage,
  location: BodyLocation,
): ReadTranscript | undefined {
  if (mode !== undefined || !isMarked || language === PYTHON || !hasUnquotedArrow(lines)) return undefined;
  const message = `Cannot check this example, because the project has its own plugin named "${MODE}"`;
  return { prompt: "", preamble: lines, examples: [], error: { line: location.lineOf(0), message } };
}

/**
 * Reads a block's code. Returns undefined if the code is not an example, in which case a marked block runs as a shell
 * script.
 */
export async function read(
  code: CodeText,
  location: BodyLocation,
  context: SyntaxContext,
): Promise<ReadTranscript | undefined> {
  const language = exampleLanguageOf(code.lang)!;
  if (context.isBuiltIn?.(MODE) === false) return withOtherPlugin(code, language, location);
  const body = new BodyText(code.lines);
  const parsed = await parse(body.text, language, context);
  if ("error" in parsed) {
    return isMeantAsExample(code, parsed, language) ? unparsed(code, parsed, language, location) : undefined;
  }
  const comments = findComments(body, parsed, language === PYTHON);
  const statesResult = hasResult(parsed, comments);
  const isExample = code.mode !== undefined || !code.isMarked || statesResult || parsed.declares ||
    comments.strays.some(({ isAnnotation }) => !isAnnotation) ||
    parsed.sites.some(({ isAssert }) => isAssert);
  if (!isExample) return undefined;

  const builder = new ProgramBuilder(body, parsed, comments, language, location);
  const sitesByStep = Map.groupBy(parsed.sites, ({ step }) => step);
  const notes = comments.strays.map(({ offset, isAnnotation }): Diagnostic => ({
    line: location.lineOf(body.indexOf(offset)),
    message: isAnnotation ? STRAY_ANNOTATION : STRAY_ARROW,
  }));
  const asWritten = { prompt: "", preamble: code.lines, notes };
  try {
    const steps = parsed.steps.map((step, i) => builder.addStep(step, sitesByStep.get(i) ?? []));
    const { isStrict } = parsed;
    const program: ExampleProgram = { ...namesOf(parsed.steps), language, steps, isStrict, statesResult };
    return { ...asWritten, examples: builder.examples, program };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { ...asWritten, examples: [], error: { line: error.line!, message: error.message } };
  }
}

/** Parses the Python bodies of a page with one start of Python. */
export async function preload(codes: readonly CodeText[], context: SyntaxContext): Promise<void> {
  const bodies = codes.filter(({ lang }) => exampleLanguageOf(lang) === PYTHON);
  if (bodies.length < 2) return;
  await (await import("./parse_python.ts")).parsePython(bodies.map(({ lines }) => lines.join("\n")), context);
}

/**
 * Whether a body has a result comment or an assert call. One that does not parse counts if it has an arrow comment.
 *
 * @param context Only Python needs it.
 */
export async function statesResult(
  { lines, lang }: Pick<CodeText, "lines" | "lang">,
  context: SyntaxContext = { presets: {}, env: {} },
): Promise<boolean> {
  const [language, body] = [exampleLanguageOf(lang), new BodyText(lines)];
  if (!language || !mayStateResult(body.text, language)) return false;
  const parsed = await parse(body.text, language, context);
  if ("error" in parsed) return hasArrow(body.text, language);
  return hasResult(parsed, findComments(body, parsed, language === PYTHON));
}
