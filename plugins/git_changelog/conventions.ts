/** Sorts commits into the sections of a release, by how their subjects start. */
import type { Commit } from "./history.ts";

export interface ChangelogEntry {
  hash: string;
  scope?: string;
  text: string;
}

interface Convention {
  /** Has the groups `type` and `text`, and may have `scope` and `breaking`. */
  subject: RegExp;
  /** The commit types of each section, in display order. Commits of any other type are left out. */
  sections: Record<string, RegExp>;
}

const angular: Convention = {
  subject: /^(?<type>\w+)(?:\((?<scope>[^)]*)\))?(?<breaking>!)?:\s*(?<text>.+)/,
  sections: {
    "Features": /^feat$/i,
    "Bug Fixes": /^fix$/i,
    "Performance Improvements": /^perf$/i,
    "Code Refactoring": /^ref(actor)?$/i,
    "Reverts": /^revert$/i,
  },
};

export const CONVENTIONS: Readonly<Record<string, Convention>> = {
  angular,
  conventional: angular,
  basic: {
    subject: /^(?<text>(?<type>\w+).*)/,
    sections: {
      Added: /^add(s|ed)?$/i,
      Changed: /^change[sd]?$/i,
      Deprecated: /^deprecate[sd]?$/i,
      Removed: /^remove[sd]?$/i,
      Fixed: /^fix(es|ed)?$/i,
      Security: /^security$/i,
    },
  },
};

const BREAKING = "Breaking Changes";
const BREAKING_NOTE = /^BREAKING[ -]CHANGES?:\s*(.+(?:\n(?![\w-]+: ).+)*)/m;

/** The sections that have changes, by title. */
export function sectionsOf(commits: Commit[], convention: Convention): [string, ChangelogEntry[]][] {
  const titles = Object.keys(convention.sections);
  const sections = new Map([BREAKING, ...titles].map((title) => [title, [] as ChangelogEntry[]]));
  for (const { hash, subject, body } of commits) {
    // `git revert` writes its own subject, which follows no convention.
    const written = subject.replace(/^Revert "(.*)"$/, "revert: $1");
    const { type = "", scope, breaking, text = subject } = convention.subject.exec(written)?.groups ?? {};
    const note = BREAKING_NOTE.exec(body)?.[1].replace(/\s+/g, " ");
    if (note || breaking) sections.get(BREAKING)!.push({ hash, scope, text: note ?? text });
    const title = titles.find((title) => convention.sections[title].test(type));
    if (title) sections.get(title)!.push({ hash, scope, text });
  }
  return [...sections].filter(([, changes]) => changes.length);
}
