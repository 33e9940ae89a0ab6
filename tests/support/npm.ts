import { findProgram } from "../../core/base/files/fs.ts";
import { CHECKOUT, type Project } from "./project.ts";

/** Leaves a project's PATH without any `deno`, as on a machine that has only Node. */
export function withoutDeno(p: Project) {
  const folders = p.env.PATH.split(":").filter((folder) => !findProgram("deno", { PATH: folder }));
  for (const name of ["node", "npm", "python3"]) {
    const program = findProgram(name, p.env);
    if (program && !findProgram(name, { PATH: folders.join(":") })) p.program(name, `exec ${program} "$@"`);
  }
  p.env.PATH = [p.at("bin"), ...folders].join(":");
}

/** Installs lp's tarball into the project, with any other packages. */
export async function npmInstall(p: Project, ...packages: string[]) {
  if (!p.has("package.json")) p.write({ "package.json": '{ "private": true, "type": "module" }' });
  await p.bash(
    `tarball=$(npm pack --silent ${CHECKOUT}); npm install --prefer-offline --no-audit ./$tarball ${
      packages.join(" ")
    }; rm $tarball`,
  );
}

/** Commits the checkout's files as they are now into a new repository, and gives the commit. */
export async function commitCheckout(p: Project, folder: string) {
  const commit = await p.bash(
    `git init -q --bare ${folder}; export GIT_DIR=$PWD/${folder} GIT_WORK_TREE=${CHECKOUT}; git add -A
    git -c user.name=t -c user.email=t@example.org commit -qm all; git rev-parse HEAD`,
  );
  return commit.trim();
}
