/** Collects the licences of the packages in a `node_modules`. */
import { join } from "node:path";

interface Manifest {
  name: string;
  version: string;
  license?: string | { type: string };
  licenses?: { type: string }[];
  author?: string | { name: string };
  repository?: string | { url: string };
}

const LICENCE_FILE = /^(licen[cs]e|copying|notice)/i;

/** One entry for the package in this folder: its name, its terms, and the text of each licence file that it has. */
function entryFor(folder: string): string {
  const { name, version, license, licenses, author, repository }: Manifest = JSON.parse(
    Deno.readTextFileSync(join(folder, "package.json")),
  );
  const files = [...Deno.readDirSync(folder)].filter(({ name, isFile }) => isFile && LICENCE_FILE.test(name));
  const facts = {
    Licence: typeof license === "string" ? license : (license ?? licenses?.[0])?.type,
    Author: typeof author === "string" ? author : author?.name,
    Source: typeof repository === "string" ? repository : repository?.url,
  };
  if (!facts.Licence && !files.length) throw new Error(`The package ${name} states no licence`);
  return [
    `== ${name}@${version}`,
    ...Object.entries(facts).filter(([, value]) => value).map((fact) => fact.join(": ")),
    ...files.map((file) => `\n${Deno.readTextFileSync(join(folder, file.name)).trim()}`),
  ].join("\n");
}

/** The text of a file that lists these packages with their licences. */
export function licencesOf(folders: string[]): string {
  return ["This build of lp holds the following packages.", ...folders.map(entryFor)].join("\n\n\n") + "\n";
}
