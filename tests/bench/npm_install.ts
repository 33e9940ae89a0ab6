// The benchmark measures lp as users get it: packed, and installed by npm.
import { npmInstall } from "../support/npm.ts";
import { Project } from "../support/project.ts";

const home = new Project();
addEventListener("unload", () => Deno.removeSync(home.dir, { recursive: true }));
await npmInstall(home);

export const NPM_COMMAND = home.at("node_modules/.bin/lp");

/** The Deno command that `NPM_COMMAND` starts. */
export const DIRECT: string[] = JSON.parse(
  await home.bash(
    `node --input-type=module -e '
      const { program, words } = (await import("./node_modules/@lp/cli/npm/deno_command.js")).lpCommand([]);
      console.log(JSON.stringify([program, ...words]));'`,
  ),
);
