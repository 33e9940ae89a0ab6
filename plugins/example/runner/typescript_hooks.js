// @ts-check
// Node's module hooks for TypeScript files. They run in a thread of their own. See `enableTypeScript` in modules.js.
import { existsSync, readFileSync, statSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { call, usePrefix } from "./channel.js";

const TYPESCRIPT = /^file:.*\.[cm]?tsx?$/;

// This thread asks lp itself, because a newer Node blocks the main thread while a hook runs.
export const initialize = usePrefix;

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

/** @type {(url: string, context: unknown, next: Function) => unknown} */
export function load(url, context, next) {
  if (!TYPESCRIPT.test(url)) return next(url, context);
  const file = fileURLToPath(url);
  const code = call("withoutTypes", readFileSync(file, "utf8"), file);
  return { format: url.endsWith(".cts") ? "commonjs" : "module", source: code, shortCircuit: true };
}
