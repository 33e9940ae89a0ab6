// @ts-check
// Node's module hooks for TypeScript files. They run in a thread of their own. See `enableTypeScript` in modules.js.
import { existsSync, readFileSync, statSync } from "node:fs";
import { fileURLToPath } from "node:url";

const TYPESCRIPT = /^file:.*\.[cm]?tsx?$/;

/** @type {Map<number, (answer: { code?: string, error?: Error }) => void>} */
const waiting = new Map();
/** @type {any} */
let port;
let lastId = 0;

export function initialize(/** @type {any} */ given) {
  port = given.on("message", (/** @type {any} */ answer) => waiting.get(answer.id)?.(answer));
}

/**
 * TypeScript lets an import leave out its ending, or name the `.js` file that will be built.
 * @type {(specifier: string, context: { parentURL?: string }, next: Function) => unknown}
 */
export function resolve(specifier, context, next) {
  if (!/^\.\.?(\/|$)/.test(specifier) || !TYPESCRIPT.test(context.parentURL ?? "")) {
    return next(specifier, context);
  }
  const endings = ["", ".ts", ".tsx", ".js", "/index.ts", "/index.js"];
  const found = [...endings.map((ending) => specifier + ending), specifier.replace(/js(x?)$/, "ts$1")].find(
    (each) => {
      const url = new URL(each, context.parentURL);
      return existsSync(url) && statSync(url).isFile();
    },
  );
  return next(found ?? specifier, context);
}

/** @type {(url: string, context: unknown, next: Function) => Promise<unknown>} */
export async function load(url, context, next) {
  if (!TYPESCRIPT.test(url)) return next(url, context);
  const [id, file] = [++lastId, fileURLToPath(url)];
  port.postMessage({ id, file, source: readFileSync(file, "utf8") });
  const { code, error } = await new Promise((resolve) => waiting.set(id, resolve));
  waiting.delete(id);
  if (error) throw new SyntaxError(error.message);
  return { format: url.endsWith(".cts") ? "commonjs" : "module", source: code, shortCircuit: true };
}
