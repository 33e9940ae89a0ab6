/** Writes a changelog in the Keep a Changelog layout, from the commits and tags of the current branch. */
import {
  BlockFailure,
  type Context,
  escapeMarkdown,
  repositoryOf,
  type Result,
} from "../../core/contract/mod.ts";
import { type ChangelogEntry, CONVENTIONS, sectionsOf } from "./conventions.ts";
import { readHistory } from "./history.ts";
import { guessScheme, type Release, releasesOf, type VersionScheme } from "./releases.ts";

export const handles_timeout = true;

/** The same changelog is written twice: as markdown, and as plain text for `asserts`. */
interface ChangelogStyle {
  text(text: string): string;
  link(label: string, path: string): string;
}

const PLAIN: ChangelogStyle = { text: (text) => text, link: (label) => label };
const SCHEMES: Record<VersionScheme, string> = {
  semver: "Semantic Versioning",
  calver: "Calendar Versioning",
};

function markdownStyle(repository?: string): ChangelogStyle {
  return {
    // At the start of a list item, "# " and "1. " would open a block of their own.
    text: (text) => escapeMarkdown(text).replace(/(?<=^\d*)[#+.)-](?=[\s#]|$)|#$/g, "\\$&"),
    link: (label, path) => repository ? `[${label}](${repository}/${path})` : label,
  };
}

/** A parameter, else the environment variable of its name, else the first choice. */
function choiceOf(kw: Context, key: string, choices: string[]): string {
  const value = String(kw[key] ?? (kw.lp.env[key] || choices[0]));
  if (choices.includes(value)) return value;
  throw new BlockFailure(`Cannot use ${key}="${value}": expected one of ${choices.join(", ")}`);
}

function headingOf(
  { tag, date }: Release,
  previous: Release | undefined,
  { text, link }: ChangelogStyle,
): string {
  const ref = (name = "HEAD"): string => encodeURIComponent(name);
  const path = previous ? `compare/${ref(previous.tag)}...${ref(tag)}` : `commits/${ref(tag)}`;
  return `## ${link(text(tag ?? "Unreleased"), path)}${date ? ` - ${date}` : ""}`;
}

function itemOf({ hash, scope, text }: ChangelogEntry, style: ChangelogStyle): string {
  const commit = style.link(hash.slice(0, 7), `commit/${hash}`);
  return `- ${style.text(scope ? `${scope}: ${text}` : text)} (${commit})`;
}

export async function run(_: string, kw: Context): Promise<Result> {
  const convention = CONVENTIONS[choiceOf(kw, "commit_style", Object.keys(CONVENTIONS))];
  const versioning = choiceOf(kw, "versioning", [...Object.keys(SCHEMES), "auto"]);
  const { root, commits } = await readHistory(kw);
  const scheme = versioning === "auto" ? guessScheme(commits) : versioning as VersionScheme;
  const releases = releasesOf(commits, scheme);
  const sections = releases.map(({ commits }) => sectionsOf(commits, convention));
  const write = (style: ChangelogStyle): string =>
    [
      `Notable changes, newest first. Releases follow ${SCHEMES[scheme]}.`,
      ...releases.flatMap((release, i) => [
        headingOf(release, releases[i + 1], style),
        ...sections[i].map(([title, changes]) =>
          `### ${title}\n\n${changes.map((change) => itemOf(change, style)).join("\n")}`
        ),
        ...sections[i].length ? [] : ["No notable changes."],
      ]),
    ].join("\n\n");
  // With `cwd`, the history may be another repository's than the one that the config names.
  const isOwn = root === Deno.realPathSync(kw.lp.project.repo);
  const repository = repositoryOf(isOwn ? kw.lp.config : {}, root)?.url;
  return { res: write(PLAIN), formatted: write(markdownStyle(repository)) };
}
