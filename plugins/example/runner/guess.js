// @ts-check
// Gives a value to a name that no example defines, in the way that a reader of the docs would understand it.
import { builtinModules } from "node:module";
import { basename } from "node:path";

/** @typedef {{ value: unknown, source: string }} Guess */

/** Every function has these, so they are no exports. */
const OF_ANY_FUNCTION = ["name", "length", "prototype", "arguments", "caller"];

/** A name without its case and its punctuation, so that `queryString` and `query-string` are the same. */
const squashed = (/** @type {string} */ name) => name.toLowerCase().replace(/[^a-z\d]/g, "");

/** @type {(holder: any, name: string) => boolean} */
const hasMember = (holder, name) =>
  Object(holder) === holder && name in holder &&
  !(name in Object.prototype && !Object.hasOwn(holder, name)) &&
  !(typeof holder === "function" && OF_ANY_FUNCTION.includes(name));

/** An export of a module. Those of a CommonJS module are the members of its default export. */
function exportOf(/** @type {any} */ module, /** @type {string} */ name, /** @type {string} */ source) {
  const isOwn = Object(module.default) === module.default && Object.hasOwn(module.default, name);
  if (name in module) return { value: module[name], source };
  return isOwn && hasMember(module.default, name) ? { value: module.default[name], source } : undefined;
}

/**
 * Returns the value that docs mean by a module's name. That is its default export, unless only the module itself has
 * the members that the example uses.
 */
export function asOneValue(/** @type {any} */ module, /** @type {string[]} */ members) {
  const countIn = (/** @type {unknown} */ holder) => members.filter((name) => hasMember(holder, name)).length;
  const isDefault = "default" in module &&
    (members.includes("()") || countIn(module.default) >= countIn(module));
  return isDefault ? module.default : module;
}

/** Whether a name's letters occur in this order in another name, as those of `mm` do in `micromatch`. */
function abbreviates(/** @type {string} */ short, /** @type {string} */ long) {
  const letters = [...squashed(short)];
  return new RegExp(`^${letters.map((letter, i) => (i ? `[^${letter}]*` : "") + letter).join("")}`).test(
    long,
  );
}

/** @type {(name: string, module: any, file: string) => Guess | undefined} */
export function inDocumentedFile(name, module, file) {
  const names = [module.default?.name, basename(file).replace(/\..*/, "")].filter((each) =>
    typeof each === "string"
  );
  const isDefault = "default" in module &&
    names.some((each) => each === name || (squashed(name) && squashed(each) === squashed(name)));
  return exportOf(module, name, "file-export") ??
    (isDefault ? { value: module.default, source: "file-export" } : undefined);
}

/**
 * @param {string} name
 * @param {string[]} members What the example reads of the name. A call counts as `()`.
 * @param {any} module
 * @param {string} packageName
 * @returns {Guess | undefined}
 */
export function inPackage(name, members, module, packageName) {
  const value = asOneValue(module, members);
  const ownName = packageName.replace(/^@.*\//, "");
  const isOwnName = [packageName, ownName, ownName.replace(/^node-|[.-]js$/, "")].some((each) =>
    squashed(each) === squashed(name)
  );
  const exported = exportOf(module, name, "package-export");
  const hasMembers = members.some((member) => hasMember(value, member));
  // lodash exports a `_`, but `_.map` does not mean that export.
  if (
    exported &&
    !(hasMembers && !members.some((member) => hasMember(exported.value, member)) &&
      (isOwnName || name.length < 3))
  ) return exported;
  if (isOwnName || (typeof value === "function" && value.name === name)) {
    return { value, source: "package-name" };
  }
  const isCalled = members.includes("()") && typeof value === "function";
  const isLastWord = name.length > 3 && squashed(ownName).endsWith(squashed(name));
  const isShort = isLastWord || abbreviates(name, squashed(ownName))
    ? hasMembers || isCalled
    : name.length < 3 && hasMembers;
  return isShort ? { value, source: "short-name" } : undefined;
}

/** The module of Node that has this name, as in Node's REPL. @type {(name: string) => Promise<Guess | undefined>} */
export async function builtInModule(name) {
  if (!builtinModules.includes(name) || !/^(assert|fs|os|path|util)$/.test(name)) return undefined;
  return { value: (await import(`node:${name}`)).default, source: "built-in-module" };
}
