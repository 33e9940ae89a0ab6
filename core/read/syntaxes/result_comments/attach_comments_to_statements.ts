/**
 * Decides which statement each comment belongs to, and which comment states its result.
 *
 * A "site" is a piece of code that a comment can belong to. A "run" is all the comments that follow one piece of
 * code. An "arrow comment" is one such as `//=> 2`.
 */
import type { StatedResult } from "../../../model/result_comment_program.ts";
import type { CodeSite, ParsedCode, TextSpan } from "./parsed_code_types.ts";
import { arrowLength, type Spelling, spellingOf } from "./classify_comment.ts";

/** Matches an `lp:` comment, on its own or at the end of another comment. Group 1 has the parameters. */
const ANNOTATION = /(?:^|\s(?:\/\/|#))\s?lp:\s+(.*)$/;
/** The most lines of prose that may stand between a statement and its result. */
const MAX_PROSE_LINES = 20;

/** The code of a block, with conversions between offsets and lines. */
export class BodyText {
  readonly text: string;
  readonly #starts: number[] = [0];

  constructor(readonly lines: readonly string[]) {
    this.text = lines.join("\n");
    for (const line of lines) this.#starts.push(this.#starts.at(-1)! + line.length + 1);
  }

  /** The index of the line that has an offset, and the offset in that line. */
  placeOf(offset: number): [index: number, column: number] {
    let [low, high] = [0, this.lines.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      [low, high] = this.#starts[middle] <= offset ? [middle, high] : [low, middle - 1];
    }
    return [low, offset - this.#starts[low]];
  }

  indexOf(offset: number): number {
    return this.placeOf(offset)[0];
  }

  /** The white space at the start of the line that has an offset. */
  indentAt(offset: number): string {
    return /^[ \t]*/.exec(this.lines[this.indexOf(offset)])![0];
  }

  slice({ start, end }: TextSpan): string {
    return this.text.slice(start, end);
  }
}

/** A block comment, or a line comment. */
interface CodeComment extends TextSpan {
  /** Its lines, without the comment signs. */
  content: TextSpan[];
  isBlock: boolean;
  isOnOwnLine: boolean;
  /** Whether an empty line stands between it and the code above. */
  isDetached: boolean;
  /** Whether an empty line stands right above it. */
  startsParagraph: boolean;
}

export interface ResultComment extends Omit<StatedResult, "language">, Pick<Spelling, "isLiteral"> {
  /** The text that states the result, and the comment lines below it. */
  lines: TextSpan[];
  /** The prefix of each continuation line of the result. */
  continuation: string;
}

export interface FoundComments {
  results: Map<CodeSite, ResultComment>;
  /** The parameters in the `lp:` comments of each site. */
  annotations: Map<CodeSite, string[]>;
  /** The offsets of the arrow comments and `lp:` comments that belong to no statement. */
  strays: { offset: number; isAnnotation: boolean }[];
}

function contentOf({ start, end }: TextSpan, { text }: BodyText): TextSpan[] {
  if (text[start] === "#") return [{ start: start + 1, end }];
  if (text[start + 1] === "/") return [{ start: start + 2, end }];
  const lines = text.slice(start + 2, end - 2).trimEnd().split("\n");
  const hasStars = lines.slice(1).every((line) => /^\s*\*/.test(line));
  let at = start + 2;
  return lines.map((line, i) => {
    const margin = i && hasStars ? line.indexOf("*") + 1 : 0;
    const span = { start: at + margin, end: at + line.length };
    at += line.length + 1;
    return span;
  });
}

class CommentFinder {
  readonly found: FoundComments = { results: new Map(), annotations: new Map(), strays: [] };
  /** For the end of each comment, the end of the code above it. */
  readonly #codeEnds = new Map<number, number>();
  /** The comments behind each piece of code, by the offset at which that code ends. */
  readonly #runs = new Map<number, CodeComment[]>();
  readonly #sitesByEnd: Map<number, CodeSite[]>;
  readonly #sitesByStart: Map<number, CodeSite[]>;
  /** The sites whose comment directly above looks like a result, but is really a heading for them. */
  readonly #headed = new Set<CodeSite>();

  constructor(readonly body: BodyText, { sites, comments }: ParsedCode, readonly isPython: boolean) {
    for (const span of comments) this.#addComment(span);
    this.#sitesByEnd = Map.groupBy(sites, ({ end }) => this.#codeEndBefore(end));
    this.#sitesByStart = Map.groupBy(sites, ({ start }) => start);
  }

  /** The end of the last code before an offset. A `;` or `,` does not count. */
  #codeEndBefore(offset: number): number {
    while (offset > 0 && !this.#codeEnds.has(offset) && /[\s;,]/.test(this.body.text[offset - 1])) offset--;
    return this.#codeEnds.get(offset) ?? offset;
  }

  #addComment(span: TextSpan): void {
    const { body } = this;
    const codeEnd = this.#codeEndBefore(span.start);
    this.#codeEnds.set(span.end, codeEnd);
    const run = this.#runs.getOrInsertComputed(codeEnd, () => []);
    const index = body.indexOf(span.start);
    const startsParagraph = !codeEnd && !run.length || index - body.indexOf(run.at(-1)?.end ?? codeEnd) > 1;
    run.push({
      ...span,
      content: contentOf(span, body),
      isBlock: body.text.startsWith("/*", span.start),
      isOnOwnLine: !codeEnd || index > body.indexOf(codeEnd),
      isDetached: startsParagraph || !!run.at(-1)?.isDetached,
      startsParagraph,
    });
  }

  /**
   * Finds the statement that a comment belongs to. Of those that end at `codeEnd`, it is the innermost one that is
   * not indented further than the comment.
   */
  #ownerOf(comment: CodeComment, codeEnd: number): CodeSite | undefined {
    const sites = this.#sitesByEnd.get(codeEnd) ?? [];
    const { length: indent } = this.body.indentAt(comment.start);
    const fits = (site: CodeSite): boolean =>
      !comment.isOnOwnLine || this.body.indentAt(site.start).length <= indent;
    // The body of an arrow function ends where its statement does, and the comment is about the statement.
    const candidates = sites[0]?.expression ? [sites[0]] : sites;
    return candidates.findLast(fits) ?? sites[0];
  }

  /** The statement on the line right below a comment. */
  #siteBelow({ end }: CodeComment): CodeSite | undefined {
    const [gap] = /^[ \t]*\n[ \t;]*/.exec(this.body.text.slice(end, end + 200)) ?? [];
    return gap === undefined ? undefined : this.#sitesByStart.get(end + gap.length)?.[0];
  }

  /** The comments from `first` on that form one text. */
  #paragraph(run: readonly CodeComment[], first: number): CodeComment[] {
    let end = first + 1;
    while (!run[first].isBlock && end < run.length && !run[end].isBlock && !run[end].startsParagraph) end++;
    return run.slice(first, end);
  }

  #resultIn(paragraph: readonly CodeComment[]): ResultComment | undefined {
    const { body, isPython } = this;
    const [first] = paragraph;
    const lines = paragraph.flatMap(({ content }) => content).map((span) => ({ ...span }));
    const arrows = lines.map((span, i) => i ? arrowLength(body.slice(span), isPython) : 0);
    for (const [i, span] of lines.entries()) span.start += arrows[i];
    const spelled = spellingOf(lines.map((span) => body.slice(span)).join("\n"), isPython);
    if (!spelled) return undefined;
    lines[0].start += spelled.offset;
    const isWhole = first.isBlock || lines[0].start === lines[0].end;
    const unmarked = arrows.findIndex((length, i) => i > 0 && !length);
    const marker = body.text.slice(first.start, lines[0].start);
    const sign = spelled.spelling === "arrow" ? marker.trimEnd() : isPython ? "#" : "//";
    return {
      spelling: spelled.spelling,
      isLiteral: spelled.isLiteral,
      lines,
      certainLines: isWhole || unmarked < 0 ? lines.length : unmarked,
      isInBlockComment: first.isBlock,
      continuation: body.indentAt(first.start) + (first.isBlock ? "" : sign),
    };
  }

  /** Takes the `lp:` comments out of a run. They belong to the code above, unless an empty line is in between. */
  #withoutAnnotations(run: readonly CodeComment[], codeEnd: number): CodeComment[] {
    return run.filter((comment) => {
      const [line] = comment.content;
      const found = comment.isBlock ? null : ANNOTATION.exec(this.body.slice(line));
      if (!found) return true;
      const owner = (comment.isDetached ? undefined : this.#ownerOf(comment, codeEnd)) ??
        (comment.isOnOwnLine ? this.#siteBelow(run.at(-1)!) : undefined);
      if (owner) this.found.annotations.getOrInsertComputed(owner, () => []).push(found[1]);
      else this.found.strays.push({ offset: comment.start, isAnnotation: true });
      line.end = line.start + found.index;
      return found.index > 0;
    });
  }

  /** Whether a comment between two statements, with no empty line on either side, is about the one below. */
  #isHeading({ spelling, isLiteral }: ResultComment, above: CodeSite, below: CodeSite): boolean {
    if (this.#headed.has(above)) return true;
    const next = this.#runs.get(this.#codeEndBefore(below.end))?.[0];
    const hasResultBelow = !!next?.isOnOwnLine && !next.isDetached &&
      this.#resultIn([next])?.spelling === spelling;
    if (spelling === "bare") return !above.isPrint && !hasResultBelow;
    if (spelling === "throws" || spelling === "may-throw") return false;
    return !isLiteral && !hasResultBelow;
  }

  #readRun(run: readonly CodeComment[], codeEnd: number): void {
    const { results, strays } = this.found;
    const hasArrow = ({ content }: CodeComment): boolean =>
      arrowLength(this.body.slice(content[0]), this.isPython) > 0;
    for (let i = 0, tries = 0; i < run.length; i++) {
      const comment = run[i];
      const isArrow = hasArrow(comment);
      if (comment.startsParagraph) tries = 0;
      if (!isArrow && tries++ > MAX_PROSE_LINES) continue;
      const paragraph = this.#paragraph(run, i);
      // An arrow comment further down takes precedence over a comment such as `// returns 1` or `// 1` above it.
      const result = isArrow || !paragraph.some(hasArrow) ? this.#resultIn(paragraph) : undefined;
      // Below a line of prose, a literal is more likely a part of that prose.
      if (!result || (result.spelling === "bare" && tries > 1 && run[i - 1].isOnOwnLine)) continue;
      i += paragraph.length - 1;
      const owner = this.#ownerOf(comment, codeEnd);
      const below = comment.isOnOwnLine ? this.#siteBelow(run[i]) : undefined;
      const isAboutAbove = owner && !results.has(owner) &&
        (isArrow
          ? !(comment.isDetached && below)
          : !comment.isDetached && !(below && this.#isHeading(result, owner, below)));
      const fitsOwner = owner?.expression || /^(arrow|printed|throws)$/.test(result.spelling);
      if (isAboutAbove && fitsOwner) results.set(owner, result);
      else if (isArrow) strays.push({ offset: comment.start, isAnnotation: false });
      else if (below) this.#headed.add(below);
    }
  }

  find(): FoundComments {
    for (const [codeEnd, run] of this.#runs) this.#readRun(this.#withoutAnnotations(run, codeEnd), codeEnd);
    return this.found;
  }
}

export function findComments(body: BodyText, parsed: ParsedCode, isPython: boolean): FoundComments {
  return new CommentFinder(body, parsed, isPython).find();
}
