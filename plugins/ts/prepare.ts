/** Parses a block to find the names that it declares, and rewrites its relative imports to be relative to the page. */
import { fileURLToPath, pathToFileURL } from "node:url";
import { parse } from "npm:@babel/parser@7.29.21";
import { BlockFailure, type PageInfo } from "../../core/contract/mod.ts";
import { bodyLocation } from "../_script/body_location.ts";
import { BARE, isBare, isRelative, type TsImport, type TsProgram } from "./program.ts";

/** The fields of a node of Babel's syntax tree that this file uses. */
interface BabelNode {
  type: string;
  start: number;
  end: number;
  // deno-lint-ignore no-explicit-any -- Each type of node has fields of its own.
  [field: string]: any;
}

interface CodeEdit {
  start: number;
  end: number;
  text: string;
}

const NAMED = /^(Function|Class|TSEnum|TSModule)Declaration$/;

function parseBlock(code: string, page: PageInfo): BabelNode {
  const { path, line: bodyLine } = bodyLocation(page);
  try {
    const plugins = [
      "typescript",
      "decorators",
      "decoratorAutoAccessors",
      "explicitResourceManagement",
    ] as const;
    const options = { sourceType: "module", createImportExpressions: true, attachComment: false } as const;
    return parse(code, { ...options, plugins: [...plugins] }).program as unknown as BabelNode;
  } catch (error) {
    const { message, loc } = error as Error & { loc?: { line: number; column: number } };
    if (!loc) throw error;
    const line = bodyLine + loc.line - 1;
    const reason = message.replace(/ \(\d+:\d+\)$/, "");
    throw new BlockFailure(`SyntaxError: ${reason}\n    at ${path}:${line}:${loc.column + 1}`, { line });
  }
}

/** The names that a declaration or a pattern gives values to. */
function namesOf(node?: BabelNode | null): string[] {
  if (!node || node.declare) return [];
  if (node.type === "Identifier") return [node.name];
  if (node.type === "VariableDeclarator" || NAMED.test(node.type)) return namesOf(node.id);
  if (/^Export(Named|Default)/.test(node.type)) {
    return node.declaration?.type.endsWith("Declaration") ? namesOf(node.declaration) : [];
  }
  if (!/^(VariableDeclaration|ObjectProperty|RestElement|\w+Pattern)$/.test(node.type)) return [];
  const parts: BabelNode[] = node.declarations ?? node.properties ?? node.elements ??
    [node.left ?? node.argument ?? node.value];
  return parts.flatMap(namesOf);
}

function* walk(value: unknown): Generator<BabelNode> {
  if (typeof value !== "object" || !value) return;
  if ("type" in value) yield value as BabelNode;
  else if (!Array.isArray(value)) return;
  for (const child of Object.values(value)) yield* walk(child);
}

function importOf({ specifiers, source, end }: BabelNode, code: string, specifier: string): TsImport {
  const names = (specifiers as BabelNode[]).filter(({ importKind }) => importKind !== "type").map((each) => {
    const exported = each.type === "ImportDefaultSpecifier"
      ? "default"
      : each.imported?.name ?? each.imported?.value;
    return { local: each.local.name, exported };
  });
  return { from: JSON.stringify(specifier) + code.slice(source.end, end).replace(/;$/, ""), names };
}

/**
 * @returns The program, and the files that it imports by a relative path.
 * @throws {BlockFailure} For a syntax error.
 */
export function prepare(code: string, page: PageInfo): TsProgram & { files: string[] } {
  const tree = parseBlock(code, page);
  const url = pathToFileURL(bodyLocation(page).file).href;
  const located = (specifier: string): string => {
    if (isBare(specifier)) return BARE + encodeURIComponent(specifier);
    return isRelative(specifier) ? new URL(specifier, url).href : specifier;
  };
  const edits: CodeEdit[] = [];
  const files: string[] = [];
  for (const { type, source } of /\b(im|ex)port\b/.test(code) ? walk(tree) : []) {
    if (!source || !/^(Import|Export)/.test(type)) continue;
    const { start, end, value } = source as BabelNode;
    if (source.type !== "StringLiteral") {
      edits.push({ start, end: start, text: "__lp.locate(" });
      edits.push({ start: end, end, text: ", import.meta.url)" });
    } else if (located(value) !== value) {
      edits.push({ start, end, text: JSON.stringify(located(value)) });
      if (isRelative(value)) files.push(fileURLToPath(located(value)));
    }
  }
  const edited = edits.sort((a, b) => b.start - a.start)
    .reduce((text, edit) => text.slice(0, edit.start) + edit.text + text.slice(edit.end), code);
  const statements = tree.body as BabelNode[];
  const imports = statements
    .filter(({ type, importKind }) => type === "ImportDeclaration" && importKind !== "type")
    .map((node) => importOf(node, code, located(node.source.value)));
  return { code: edited, url, names: [...new Set(statements.flatMap(namesOf))], imports, files };
}
