/** The npm package of flowchart.js has no browser build, so its CommonJS files are joined into one here. */
import { libraryText } from "../../core/contract/mod.ts";
import loader from "./loader.js" with { type: "text" };

const PACKAGE = "npm:flowchart.js@1.18.1";
const SYMBOLS = [
  "condition",
  "end",
  "input",
  "inputoutput",
  "operation",
  "output",
  "parallel",
  "start",
  "subroutine",
];
const MODULES = [
  "chart",
  "defaults",
  "functions",
  "helpers",
  "parse",
  "symbol",
  ...SYMBOLS.map((name) => `symbol.${name}`),
];

/** A script that defines the global `flowchart`. It needs the global `Raphael`. */
export async function libraryScript(): Promise<string> {
  const licence = await libraryText(`${PACKAGE}/license`);
  const modules = await Promise.all(MODULES.map(async (name) => {
    const code = await libraryText(`${PACKAGE}/src/flowchart.${name}.js`);
    return `"./flowchart.${name}"(module, exports, require) {\n${code}\n},\n`;
  }));
  return `/*! flowchart.js\n${licence}*/\n{\nconst modules = {\n${modules.join("")}};\n${loader}}\n`;
}
