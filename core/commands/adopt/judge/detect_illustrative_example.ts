/** Tells whether an example only illustrates something, so that its author never meant the output to be exact. */
import { statOf } from "../../../base/files/fs.ts";
import { join } from "../../../base/files/posix_path.ts";
import type { Project } from "../../../model/project.ts";
import type { PlacedCommand } from "../trial/example_dependencies.ts";
import type { MeasuredDifference } from "./measure_difference.ts";

/** Text that stands for something else, in a command or in output. */
const PLACEHOLDER =
  /<[A-Za-z.…][\w .-]{0,40}>|\b(?:your|YOUR)[-_ ]\w+|\b(?:my|some)[-_]\w+|\bpath\/to\b|\b[xX]{3,}\b|\b\d+\.[xX]\b|\b[xX]\.[xyXY]\b/g;
/** Text in shown output that stands for lines which the page leaves out. */
const OMISSION =
  /^\W*\[[A-Za-z .…]+\]\W*$|^\W*\([^()]*\b(?:lines|output|more|rest)\b[^()]*\)\W*$|\b(?:snip(?:ped)?|omitted|truncated|elided|etc\b\.?|and so on)\b|(?<!\.)\.\.(?!\.)\s*$|\. \. \.|⋮/gim;
const USAGE_WORD = /(?<!\S)\[[A-Za-z-][\w .|-]*\](?!\S)|(?<!\S)(?:\.\.\.|…)(?!\S)/;
const REMARK = /(?:^|\s)(?:#|\/\/|\/\*)(.*)|\s\(([a-z][^()]* [^()]*)\)\s*$/gm;
const HEDGE =
  /\be\.g\.|\b(?:for (?:example|instance)|something like|or (?:similar|so)|might|may|vary|varies|depend(?:s|ing)|random(?:ly)?|approx\w*|roughly|assum(?:e|es|ing)|suppose|arbitrary|(?:any|no particular) order|not guaranteed|if you|on an? (?:platform|system|machine)|partial (?:output|list\w*)|excerpt|abridged|shortened|(?:not|only(?: \w+)+) shown)\b/i;
/** A comment that stands where the reader is to write something, as in an exercise. */
const BLANK = /(?:^|\s)#.*\byour \w+ (?:goes )?here\b/im;
const OTHER_SYSTEM = Deno.build.os === "darwin"
  ? /\b(?:Windows|PowerShell|Linux|GNU)\b/
  : /\b(?:[Ww]indows|PowerShell|[Mm]ac ?OS|OS ?X|Mac|\w*BSD|Solaris)\b/;

function placeholderIn(
  { command: { facts } }: PlacedCommand,
  difference?: MeasuredDifference,
): string | undefined {
  const { shownLines = "", actualLines = "" } = difference ?? {};
  const inOutput = [...shownLines.match(PLACEHOLDER) ?? [], ...shownLines.match(OMISSION) ?? []]
    .find((text) => !actualLines.includes(text.trim()) && !facts.code.includes(text.trim()));
  // A quoted word, such as a pattern or a piece of HTML, is meant as it stands.
  const unquoted = facts.programs.length ? facts.code.replace(/'[^']*'|"[^"]*"|\s#.*/g, "''") : "";
  return inOutput ?? unquoted.match(PLACEHOLDER)?.[0] ?? USAGE_WORD.exec(unquoted)?.[0];
}

/** The remarks on a command: those in its own lines, right above them and in its output. */
function remarksOn({ run: { candidate: { block, commands } }, command }: PlacedCommand): string {
  const { examples = [], preamble = [], program } = block.transcript ?? {};
  const index = commands.indexOf(command.facts);
  const above = program ? preamble : [...preamble, ...examples[index - 1]?.lines ?? []];
  const lines = [...above, command.facts.code, ...examples[index]?.lines ?? block.shown?.lines ?? []];
  return Array.from(lines.join("\n").matchAll(REMARK), ([, comment, aside]) => comment ?? aside)
    .filter((remark) => !command.output.includes(remark.trim())).join("\n");
}

/** Whether the transcript, down to the end of this command, leaves a blank for the reader to fill in. */
export function hasBlank({ run: { candidate: { block, commands } }, command }: PlacedCommand): boolean {
  const { examples = [], preamble = [] } = block.transcript ?? {};
  const soFar = examples.slice(0, commands.indexOf(command.facts) + 1);
  return BLANK.test([...preamble, ...soFar.flatMap(({ cmd, lines }) => [cmd, ...lines])].join("\n"));
}

/** Whether a listing of the project's root shows in the output, with an entry that the page does not know. */
function showsRoot({ run: { activity }, command }: PlacedCommand, root: string): boolean {
  if (!activity?.listed.includes(root) || command.endedInError) return false;
  const words = new Set(command.output.match(/[\w.-]+/g));
  const stated = command.facts.code + command.verdict?.expected;
  return Deno.readDirSync(root).some(({ name }) => words.has(name) && !stated.includes(name));
}

/** Tells why a shell command's output depends on whatever files happen to be around, if it does. */
function whyAboutSurroundings(placed: PlacedCommand, { repo, root }: Project): string | undefined {
  const { run: { activity }, command: { facts: { programs, words } } } = placed;
  if (!programs.length) return undefined;
  if (activity?.used.includes(join(repo, ".git/HEAD")) ?? programs.includes("git")) {
    return "it is about the reader's own repository";
  }
  if (showsRoot(placed, root)) return "it is about the reader's own folder";
  // Examples use the README because every project has one, and people edit it without thinking of those examples.
  const readsDocs = words.map((word) => word.replace(/^.*[=@%:<]/, "")).some((word) =>
    /^(\.\/)?[A-Z]{4,}(\.\w+)?$/.test(word) && statOf(join(root, word))?.isFile
  );
  return readsDocs ? "it takes one of the project's documents as a sample input" : undefined;
}

/** Returns the reason why a command seems to be only an illustration, if it does. */
export function illustrationOf(
  placed: PlacedCommand,
  difference: MeasuredDifference | undefined,
  project: Project,
): string | undefined {
  if (placeholderIn(placed, difference)) return "it has a placeholder";
  const remarks = remarksOn(placed);
  if (HEDGE.test(remarks)) return "a remark says that the result may differ";
  if (OTHER_SYSTEM.test(`${remarks}\n${placed.run.candidate.introduction}`)) {
    return "it is about another system";
  }
  return whyAboutSurroundings(placed, project);
}
