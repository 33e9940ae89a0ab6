// The rules that JSR's server applies to an upload. They follow its source, github.com/jsr-io/jsr at ba17475b:
// api/src/analysis.rs, api/src/tarball.rs and crates/jsr_types/src/ids.rs.
import { dirname, join } from "node:path";
import { parseSync, Visitor } from "npm:rolldown@1.5.1/utils";

const MAX_TOTAL_SIZE = 20 * 1024 * 1024;
const RESERVED_ON_WINDOWS = /^(con|prn|aux|nul|(com|lpt)\d)(\.[^.]*)?$/i;
const OUTSIDE_SPECIFIER = /^(node:|data:|(npm|jsr):\/?(@[^/]+\/)?[^/@]+@[~^]?\d)/;

function isValidPath(path: string): boolean {
  const names = path.split("/").slice(1);
  return path.length <= 155 && names.at(-1)!.length <= 95 && !/^\/(_dist|\.git)\//i.test(path) &&
    names.every((name) => /^[\w$()+.@[\]{}~-]+(?<!\.)$/.test(name) && !RESERVED_ON_WINDOWS.test(name));
}

/** The faults in one module, and the modules of the package that it imports. */
function checkModule(path: string, code: string) {
  const [faults, imported]: string[][] = [[], []];
  if (/\.c[jt]s$/.test(path)) faults.push("it is CommonJS");
  if (/^\/\/\/\s+<reference\s+(no-default-lib|lib)\s*=/m.test(code)) {
    faults.push("it has a triple-slash directive");
  }
  const addImport = (specifier: string, rest: string) => {
    const type = /\btype"?: *"(\w+)"/.exec(rest)?.[1];
    if (type && type !== "json") faults.push(`it imports "${specifier}" with the type "${type}"`);
    if (/^\s*assert\b/.test(rest)) faults.push("it has an import assertion");
    if (specifier.startsWith(".")) imported.push(join(dirname(path), specifier));
    else if (!OUTSIDE_SPECIFIER.test(specifier)) faults.push(`the specifier "${specifier}" is not allowed`);
  };
  const { program } = parseSync(path, code);
  for (const node of program.body) {
    const text = code.slice(node.start, node.end);
    if ("source" in node && node.source) addImport(node.source.value, code.slice(node.source.end, node.end));
    if (/^(declare (global|module ["'])|export (as namespace|=))/.test(text)) {
      faults.push("it changes global types");
    }
    if (/^import \w+ = require\(/.test(text)) faults.push("it is CommonJS");
  }
  new Visitor({
    ImportExpression({ source, end }) {
      if (source.type === "Literal") addImport(String(source.value), code.slice(source.end, end));
    },
  }).visit(program);
  return { faults, imported };
}

/**
 * Lists why JSR would refuse a package. The server checks only the modules that the exports lead to. This checks every
 * TypeScript file, because lp imports its modes by computed names.
 *
 * @param files The text of each file, by its path with a leading slash.
 */
export function brokenJsrRules(files: Record<string, string>): string[] {
  const paths = Object.keys(files);
  const broken = paths.filter((path) => !isValidPath(path)).map((path) => `${path}: the path is not allowed`);
  if (new Set(paths.map((path) => path.toLowerCase())).size < paths.length) {
    broken.push("two paths differ only in case");
  }
  if (new Blob(Object.values(files)).size > MAX_TOTAL_SIZE) broken.push("the package is too large");
  const exported = Object.values<string>(JSON.parse(files["/deno.json"]).exports).map((path) =>
    path.slice(1)
  );
  const modules = new Set([...exported, ...paths.filter((path) => path.endsWith(".ts"))]);
  for (const path of modules) {
    if (!(path in files)) broken.push(`${path}: it is imported, but not published`);
    if (!(path in files) || !/\.[cm]?[jt]s$/.test(path)) continue;
    const { faults, imported } = checkModule(path, files[path]);
    broken.push(...faults.map((fault) => `${path}: ${fault}`));
    for (const other of imported) modules.add(other);
  }
  return broken;
}
