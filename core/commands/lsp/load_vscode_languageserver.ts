/**
 * Loads `vscode-languageserver`. It is CommonJS that re-exports other packages, which Deno cannot import through the
 * import map of an lp that npm has installed. `require` can.
 */
import { createRequire } from "node:module";
import type * as Common from "vscode-languageserver";
import type * as ForNode from "vscode-languageserver/node";
import { ownImportMap } from "../../base/install/self_command.ts";

const installed = ownImportMap()?.imports["vscode-languageserver"];
const require = installed ? createRequire(installed) : undefined;

export const protocol: typeof Common = require?.("vscode-languageserver") ??
  await import("vscode-languageserver");
export const transport: typeof ForNode = require?.("vscode-languageserver/node") ??
  await import("vscode-languageserver/node");
