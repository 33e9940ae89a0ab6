/** Classifies an example as true, wrong, or unable to run here. */
import type { Page } from "../../model/page.ts";
import { readable } from "../../model/result.ts";
import type { Attempt } from "./sandbox_run.ts";

export type Finding = { name: "true" } | { name: "wrong" } | { name: "cannot run"; why: string };

/** Error messages that mean the machine lacks something, each with the reason that lp reports for it. */
const MISSING_THING_MESSAGES: [RegExp, (what: string) => string][] = [
  [/(\S+): command not found$|^\S+: \d+: (\S+): not found$/m, (name) => `the program "${name}" is missing`],
  [
    /No module named '?([\w.]+)|Cannot find (?:module|package) '([^']+)'/,
    (name) => `the module "${name}" is missing`,
  ],
  [
    /No such file or directory: ['"](.+?)['"]|['‘"]([^'’"\n]+)['’"]:? (?:\[Errno 2\] )?No such file|([^\s:]+): no such file/i,
    (name) => `"${name}" is missing`,
  ],
  [/['‘"]?([^\s'’"]*[./][^\s'’"]+)['’"]? does not exist/, (name) => `"${name}" is missing`],
  [/No such file or directory|\bENOENT\b/i, () => "a file is missing"],
  [
    /no makefile found|No rule to make target|not a git repository|does not appear to contain|is not installable|Could not locate a/,
    () => "the project that it is about is not in this folder",
  ],
  [/Read-only file system|is(?:n't| not) writ[ae]+ble/, () => "it writes outside the project"],
  [
    /^sudo: |Operation not permitted|Permission denied/m,
    () => "it needs rights that the sandbox does not give",
  ],
];

/** Names the first missing thing that a command complains of, unless the page shows that complaint itself. */
function missingThingOf({ block, result, verdicts = [], failure }: Attempt): string | undefined {
  const wrong = verdicts.find(({ error }) => error)?.statement;
  for (const [i, { output, exit }] of (result?.statements ?? []).entries()) {
    const shown = block.transcript?.examples[i]?.lines.join("\n") ?? "";
    // A later failure may only be a consequence of the first wrong command.
    if (wrong !== undefined && i > wrong) break;
    for (
      const [pattern, words] of failure || exit ? MISSING_THING_MESSAGES : MISSING_THING_MESSAGES.slice(0, 1)
    ) {
      const found = pattern.exec(readable(output));
      if (found && !pattern.test(shown)) return words(found.slice(1).find(Boolean) ?? "");
    }
  }
}

/** The line of an earlier code block that defines this name, but has no prompts and so did not run. */
function definitionOf(name: string, { block }: Attempt, { parts, lineOf }: Page): number | undefined {
  const defines = new RegExp(String.raw`^\s*(?:(?:import|from|def|class)\b.*\b${name}\b|${name}\s*=)`, "m");
  const found = parts.findLast((part) =>
    part.kind === "code" && part.start < block.part.start && defines.test(part.fence.body.join("\n"))
  );
  return found && lineOf(found.start);
}

/** @param earlier The line of the last example above it that cannot run. */
export function findingOn(attempt: Attempt, page: Page, earlier?: number): Finding {
  const { block, status, reason, failure, result, networkAddress } = attempt;
  const cannot = (why: string): Finding => ({ name: "cannot run", why });
  if (status === "skipped") return cannot(reason);
  if (block.transcript?.error) return cannot(block.transcript.error.message.replace(/^The/, "a"));
  const hasFailed = !!failure ||
    !!result?.statements?.some(({ exit }, i) => exit && !block.transcript?.examples[i]?.lines.some(Boolean));
  const missing = missingThingOf(attempt);
  if (missing?.startsWith("the program")) return cannot(missing);
  if (hasFailed && networkAddress) return cannot(`it needs the network (${networkAddress})`);
  if (missing && hasFailed) return cannot(missing);
  if (!failure) return { name: "true" };
  const [, seconds] = /^timed out after (\S+) s/.exec(failure.message) ?? [];
  if (seconds) return cannot(`it has not ended after ${seconds} s. LP_TIMEOUT=60 gives it longer`);
  if (/^Cannot start Python/.test(failure.message)) return cannot('the program "python3" is missing');
  const outputs = result?.statements?.map(({ output }) => output).join("\n") ?? "";
  if (/Could not resolve host|Temporary failure in name resolution|Network is unreachable/.test(outputs)) {
    return cannot("it needs the network");
  }
  const [, name] = /^NameError: name '(\w+)'/m.exec(outputs) ?? [];
  const source = name && definitionOf(name, attempt, page);
  if (source) return cannot(`it needs the code at line ${source}, which has no prompts`);
  if (name && earlier) return cannot(`it needs the example at line ${earlier}`);
  return { name: "wrong" };
}
