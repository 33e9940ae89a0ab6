/**
 * Tells whether a result comes from the clock, from chance or from this machine. A second run misses those that change
 * slowly, and the trace misses them all, since a program reads the clock without a system call.
 */
import { statOf } from "../../../base/files/fs.ts";
import type { Project } from "../../../model/project.ts";
import type { CommandFacts } from "../find/analyze_commands.ts";
import type { MeasuredDifference } from "./measure_difference.ts";

const [CLOCK, CHANCE, MACHINE] = ["the clock", "chance", "this machine"];

/** The standard programs that report the time, random values or facts about the machine. */
const PROGRAMS: [RegExp, string][] = [
  [/^(date|cal|uptime|time)$/, CLOCK],
  [/^(shuf|mktemp|uuidgen)$/, CHANCE],
  [
    /^(uname|arch|hostname|whoami|id|groups|who|w|ps|top|pgrep|df|du|free|nproc|ls(cpu|blk|of|usb|pci|mod|b_release)|mount|env|printenv|locale|which|whereis|type|pwd|stat|ip|ifconfig|netstat|ss|ldd|man|history)$/,
    MACHINE,
  ],
];
/** The calls that do the same, in standard libraries and in the many libraries that use the same names. */
const CALLS: [RegExp, string][] = [
  [
    /\b((utc)?now|today|yesterday|tomorrow|time\.time|perf_counter|monotonic|hrtime)\(|\bDate\(\)|\$(SECONDS|EPOCH)/,
    CLOCK,
  ],
  [
    /\b(\w*[rR]andom\w*|rand\w{0,5}|shuffle\w*|sample\w*|choices?|[ug]uid\w*|unique_?[iI]d|secrets)(\.\w+)*\(|\$RANDOM|\/dev\/u?random/,
    CHANCE,
  ],
  [
    /\b(process\.(argv|env|pid|cwd|platform|arch|versions?)|os\.(environ|get\w+|cpus|hostname)|sys\.(argv|version|platform|path)|platform\.\w+\(|__dirname)|(?<![\w.])(id|hash)\(|\$\{?(PWD|OLDPWD|HOME|HOSTNAME)\b|\s\/(proc|sys|etc)\/|\b(LANG|LC_[A-Z]+)=\W?[a-z]{2}_/,
    MACHINE,
  ],
];
const ABSOLUTE_PATH = /(?<![\w.:/-])(\/[\w.-]+){2,}/g;
const VERSION = /\bv?\d+\.\d+(\.\d+)?[\w.+-]*/g;

/** Texts that only this run would print. */
function signsOfThisRun({ env, root }: Project, now: Date): [text: string, source: string][] {
  const machine = [Deno.hostname(), Deno.osRelease(), Deno.build.arch, root, env.HOME, env.USER, "C.UTF-8"];
  return [
    [String(now.getFullYear()), CLOCK],
    ...machine.flatMap((text): [string, string][] => text?.length > 2 ? [[text, MACHINE]] : []),
  ];
}

function sourceInCode({ code, programs, calls }: CommandFacts): string | undefined {
  const inProgram = PROGRAMS.find(([names]) => programs.some((name) => names.test(name)))?.[1];
  const listsDetails = calls.some(([program, options = ""]) =>
    program === "ls" && /^-\w*[lsi]/.test(options)
  );
  return inProgram ?? (listsDetails ? MACHINE : CALLS.find(([call]) => call.test(code))?.[1]);
}

/** @param commands The command, and the commands that it depends on. */
export function varyingSourceOf(
  commands: readonly CommandFacts[],
  { shownLines, actualLines }: MeasuredDifference,
  project: Project,
): string | undefined {
  const inCode = commands.map(sourceInCode).find(Boolean);
  if (inCode) return inCode;
  const stated = [shownLines, ...commands.map(({ code }) => code)].join("\n");
  const sign = signsOfThisRun(project, new Date()).find(([text]) =>
    actualLines.includes(text) && !stated.includes(text)
  );
  if (sign) return sign[1];
  const isOwnPath = (path: string): boolean => !stated.includes(path) && statOf(path) !== undefined;
  if (shownLines.match(ABSOLUTE_PATH) && actualLines.match(ABSOLUTE_PATH)?.some(isOwnPath)) return MACHINE;
  const namesVersion = /version|\s-[vV]\b/i.test(`${commands[0].code}\n${shownLines}`);
  const [shown, actual] = [shownLines, actualLines].map((text) => text.match(VERSION)?.join());
  return namesVersion && shown && actual && shown !== actual ? "the version that is installed" : undefined;
}
