/** Reads the parameter `creates`, which says that a transcript's `cat FILE` only shows a file that the reader writes. */
import { InputError } from "../../base/problem.ts";
import type { Block } from "../../model/block.ts";
import { builtInMode } from "../../model/built_in_modes.ts";
import { lenientParam } from "../../model/parameters.ts";
import type { Example } from "../../model/transcript.ts";
import type { Params } from "../../model/value.ts";

const CAT = /^cat\s+(?:"([^"$`\\]+)"|'([^']+)'|([^\s"'$`\\|&;<>*?-][^\s"'$`\\|&;<>*?]*))\s*(?:\s#.*)?$/;

const withoutDot = (name: string): string => name.replace(/^\.\//, "");
const namesIn = (params: Params): string[] => (lenientParam(params, "creates") || []) as string[];

/** The file that a command shows, if the command is a plain `cat FILE`. */
export function fileShownBy(cmd: string): string | undefined {
  return CAT.exec(cmd)?.slice(1).join("");
}

/**
 * Returns the file content that the page shows below a command. An empty line and comments before the next command
 * are not part of it.
 */
function textOf({ lines }: Example, isLast: boolean): string {
  const lastCode = lines.findLastIndex((line) => !/^(#|\s*$)/.test(line));
  const gap = isLast ? -1 : lines.findIndex((line, i) => i > lastCode && !line.trim());
  const kept = gap < 0 ? lines : lines.slice(0, gap);
  return kept.slice(0, kept.findLastIndex((line) => line.trim()) + 1).map((line) => line + "\n").join("");
}

/**
 * The block with `creates` set on the first example that shows each of the named files.
 *
 * @throws {InputError} When no command shows such a file.
 */
export function withCreatedFiles(block: Block): Block {
  const { transcript, headerParams, mode } = block;
  if (!transcript || transcript.error || !builtInMode(mode)?.isShell) return block;
  const examples = [...transcript.examples];
  const wanted = [
    ...namesIn(headerParams).map((name) => ({ name, from: 0 })),
    ...examples.flatMap(({ params }, from) => namesIn(params).map((name) => ({ name, from }))),
  ];
  if (!wanted.length) return block;
  for (const { name, from } of wanted) {
    const at = examples.findIndex(({ cmd }, i) =>
      i >= from && withoutDot(fileShownBy(cmd) ?? "") === withoutDot(name)
    );
    if (at < 0) {
      throw new InputError(`Cannot use creates=${name}: the transcript has no command "cat ${name}"`);
    }
    examples[at] = {
      ...examples[at],
      creates: { name, text: textOf(examples[at], at === examples.length - 1) },
    };
  }
  const creates = examples.map(({ creates }) => creates?.text ?? null);
  return {
    ...block,
    transcript: { ...transcript, examples },
    cacheKeyExtras: { ...block.cacheKeyExtras, creates },
  };
}
