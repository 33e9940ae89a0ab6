import { findProgram, realPath, statOf } from "../../core/base/files/fs.ts";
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

/** Leaves a project's PATH without Node, Deno and Bun, as on a machine that has only Python. */
export function withoutJavaScript(p: Project) {
  const isRuntime = (name: string) => /^(node(js|\d*)|np[mx]|corepack|deno|bunx?)$/.test(name);
  const folders = new Set(p.env.PATH.split(":").filter(statOf).map(realPath));
  p.env.PATH = Array.from(folders, (folder, i) => {
    const names = Array.from(Deno.readDirSync(folder), ({ name }) => name);
    if (!names.some(isRuntime)) return folder;
    const links = p.at(`path/${i}`);
    Deno.mkdirSync(links, { recursive: true });
    for (const name of names) if (!isRuntime(name)) Deno.symlinkSync(`${folder}/${name}`, `${links}/${name}`);
    return links;
  }).join(":");
}

let packing: Promise<Uint8Array> | undefined;

/** Puts lp's tarball into the project, and gives its relative path. lp is packed once for each test file. */
export async function addTarball(p: Project) {
  packing ??= p.bash(`npm pack --silent ${CHECKOUT}`).then((name) => {
    const bytes = p.bytes(name.trim());
    p.remove(name.trim());
    return bytes;
  });
  p.write({ "lp.tgz": await packing });
  return "./lp.tgz";
}

/** Installs lp's tarball into the project, with any other packages. */
export async function npmInstall(p: Project, ...packages: string[]) {
  if (!p.has("package.json")) p.write({ "package.json": '{ "private": true, "type": "module" }' });
  const tarball = await addTarball(p);
  await p.bash(`npm install --prefer-offline --no-audit ${tarball} ${packages.join(" ")}; rm ${tarball}`);
}

/** Commits the checkout's files as they are now into a new repository, and gives the commit. */
export async function commitCheckout(p: Project, folder: string) {
  const commit = await p.bash(
    `git init -q --bare ${folder}; export GIT_DIR=$PWD/${folder} GIT_WORK_TREE=${CHECKOUT}; git add -A
    git -c user.name=t -c user.email=t@example.org commit -qm all; git rev-parse HEAD`,
  );
  return commit.trim();
}
