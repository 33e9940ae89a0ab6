/** Finds the programs and modules that a project itself provides. It only reads files. */
import { readIfExists, statOf } from "../../base/files/fs.ts";
import { basename, join } from "../../base/files/posix_path.ts";
import { textOf } from "../../base/text/decode.ts";
import { isDict } from "../../model/value.ts";

/** Paths are absolute. */
export interface OwnPrograms {
  /** The `bin` of `package.json`: the file of each name. */
  files: Map<string, string>;
  /** The scripts of `pyproject.toml`: the function of each name. */
  entryPoints: Map<string, { module: string; function: string }>;
  /** The folders that hold programs. */
  programFolders: string[];
  /** The folders that hold Python modules, besides the root. */
  moduleFolders: string[];
  virtualEnv?: string;
}

const PROGRAM_FOLDERS = ["bin", "target/release", "target/debug", ".venv/bin"];
const PROGRAM_NAME = /^\w[\w.+-]*$/;
const SCRIPT_TABLE = /^\[(?:project\.(?:gui-)?scripts|tool\.poetry\.scripts)\][^\n]*((?:\n(?!\s*\[).*)*)/gm;
const INLINE_SCRIPTS = /^scripts(?:\s*=\s*\{(.*)\}|\.(.*))/gm;
const ENTRY_POINT = /(?:^|,)\s*["']?(\w[\w.+-]*)["']?\s*=\s*["']([\w.]+)\s*:\s*([\w.]+)/gm;

function textIn(root: string, name: string): string {
  const file = join(root, name);
  return statOf(file)?.isFile ? textOf(readIfExists(file)!).replaceAll("\r\n", "\n") : "";
}

function packageFiles(root: string): OwnPrograms["files"] {
  let manifest: { name?: unknown; bin?: unknown };
  try {
    manifest = JSON.parse(textIn(root, "package.json")) ?? {};
  } catch {
    return new Map();
  }
  const { name, bin } = manifest;
  const entries = isDict(bin) ? Object.entries(bin) : [[basename(String(name)), bin] as const];
  return new Map(
    entries.flatMap(([name, file]) =>
      typeof file === "string" && PROGRAM_NAME.test(name) ? [[name, join(root, file)]] : []
    ),
  );
}

/** The sandbox cannot fetch a TOML parser, and these tables are simple enough to be read without one. */
function entryPoints(root: string): OwnPrograms["entryPoints"] {
  const text = textIn(root, "pyproject.toml");
  const tables = [...text.matchAll(SCRIPT_TABLE), ...text.matchAll(INLINE_SCRIPTS)];
  const entries = tables.flatMap(([, table, dotted]) => [...(table ?? dotted).matchAll(ENTRY_POINT)]);
  return new Map(entries.map(([, name, module, called]) => [name, { module, function: called }]));
}

export function ownProgramsOf(root: string): OwnPrograms {
  const folders = (names: string[]): string[] =>
    names.map((name) => join(root, name)).filter((folder) => statOf(folder)?.isDirectory);
  return {
    files: packageFiles(root),
    entryPoints: entryPoints(root),
    programFolders: folders(PROGRAM_FOLDERS),
    moduleFolders: folders(["src"]),
    virtualEnv: statOf(join(root, ".venv/bin/python")) && join(root, ".venv"),
  };
}
