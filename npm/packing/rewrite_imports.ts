/**
 * Rewrites what only Deno understands in lp's modules for the bundler: text imports, computed imports and
 * `import.meta`.
 */
import { dirname, join } from "node:path";
import { parseSync, Visitor } from "npm:rolldown@1.5.1/utils";
import { statOf } from "../../core/base/files/fs.ts";

/** The suffix that marks a file as imported as text. */
export const AS_TEXT = "?text";

interface Span {
  start: number;
  end: number;
}

/** The source of an object that has an import function for each module whose path is `before + NAME + after`. */
function importersFor(file: string, before: string, after: string): string {
  const paths = Array.from(
    Deno.readDirSync(join(dirname(file), before)),
    ({ name }) => before + name + after,
  );
  const found = paths.filter((path) => statOf(join(dirname(file), path))).sort();
  return `({ ${found.map((path) => `"${path}": () => import("${path}")`).join()} })`;
}

/**
 * Returns a module's source with only literal imports. Its `import.meta` still refers to the source file.
 *
 * @param fromBundle The module's path, relative to the bundle's folder.
 */
export function forBundle(file: string, fromBundle: string): string {
  const code = Deno.readTextFileSync(file);
  const textOf = ({ start, end }: Span): string => code.slice(start, end);
  const url = `new URL("${fromBundle}", import.meta.url).href`;
  const edits: (Span & { text: string })[] = [];
  const replace = ({ start, end }: Span, text: string): void => {
    if (start >= (edits.at(-1)?.end ?? 0)) edits.push({ start, end, text });
  };
  new Visitor({
    ImportDeclaration({ source, attributes, end }): void {
      if (attributes.some(({ value }) => value.value === "text")) {
        replace({ start: source.start, end }, `"${source.value}${AS_TEXT}";`);
      }
    },
    ImportExpression(call): void {
      if (call.source.type !== "TemplateLiteral") return;
      const [before, after] = call.source.quasis.map(({ value }) => value.raw);
      if (before.startsWith(".")) {
        replace(call, `${importersFor(file, before, after)}[${textOf(call.source)}]()`);
      }
    },
    MetaProperty(meta): void {
      if (textOf(meta) !== "import.meta") return;
      replace(
        meta,
        `({ isBundled: true, url: ${url}, resolve: (path) => import.meta.resolve(new URL(path, ${url}).href) })`,
      );
    },
  }).visit(parseSync(file, code).program);
  return edits.reduceRight(
    (code, { start, end, text }) => code.slice(0, start) + text + code.slice(end),
    code,
  );
}
