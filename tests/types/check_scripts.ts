// Type-checks the JavaScript that Deno never runs itself, which is mostly the browser's. It needs the types of the DOM,
// so it has its own config. A file with a "@ts-check" line is left out: the usual "deno check" covers it, strictly.
// So is npm/bin.js, which is a shell script too.
import { CHECKOUT, filesIn } from "../support/project.ts";

const scripts = ["core", "plugins", "npm"].flatMap((folder) => filesIn(`${CHECKOUT}/${folder}`))
  // The extension is checked against the types of VS Code when it is packed.
  .filter((file) => !file.includes("/npm/vscode/") && !file.endsWith("/npm/bin.js"))
  .filter((file) => /\.[cm]?js$/.test(file) && !/^\/\/ @ts-check$/m.test(Deno.readTextFileSync(file)));
const args = ["check", "--quiet", "--config", `${import.meta.dirname}/browser.json`, ...scripts];
Deno.exit((await new Deno.Command(Deno.execPath(), { args }).spawn().status).code);
