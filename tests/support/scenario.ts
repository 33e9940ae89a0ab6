import { findProgram, statOf } from "../../core/base/files/fs.ts";
import { Project } from "./project.ts";

export * from "./project.ts";

const env = Deno.env.toObject();

/** A need is a program on the PATH, `python:MODULE` for a module of the Python that lp would use, or `kernel:NAME`. */
function isMet(need: string): boolean {
  if (need === "unshare" && findProgram(need, env)) {
    // Many containers have the program, and forbid what it does.
    return new Deno.Command(need, { args: ["--map-root-user", "--mount", "true"] }).outputSync().success;
  }
  if (need.startsWith("kernel:")) {
    const folders = (env.JUPYTER_PATH ?? "").split(":");
    return isMet("python:jupyter_client") &&
      folders.some((folder) => statOf(`${folder}/kernels/${need.slice(7)}`));
  }
  if (need === "bwrap" && findProgram(need, env)) {
    return new Deno.Command(need, { args: ["--unshare-all", "--ro-bind", "/", "/", "true"] }).outputSync()
      .success;
  }
  if (/^python3\.\d+$/.test(need) && findProgram(need, env)) {
    // pyenv has a shim for each version that is installed, and refuses those that are not chosen.
    return new Deno.Command(need, { args: ["-c", ""] }).outputSync().success;
  }
  if (!need.startsWith("python:")) return findProgram(need, env) !== undefined;
  const python = findProgram(env.LP_PYTHON ?? "python3", env);
  const probe = `import importlib.util as u, sys; sys.exit(not u.find_spec("${need.slice(7)}"))`;
  return python !== undefined && new Deno.Command(python, { args: ["-c", probe] }).outputSync().success;
}

/** A test in a scratch project. It is skipped, by name, where an outside program that it needs is missing. */
export function scenario(name: string, body: (project: Project) => unknown, needs: string[] = []) {
  const missing = needs.filter((need) => !isMet(need));
  Deno.test({
    name: missing.length ? `${name} (needs ${missing.join(", ")})` : name,
    ignore: missing.length > 0,
    async fn() {
      await using project = new Project();
      await body(project);
    },
  });
}

/** Makes scenarios whose sessions run on this kind of terminal. */
export const scenariosOn = (terminal: string): typeof scenario => (name, body, needs = []) =>
  scenario(`${terminal}: ${name}`, (p) => {
    p.options = { params: { terminal, timeout: 30 } };
    p.env.HOME = p.dir;
    return body(p);
  }, terminal === "tmux" ? ["tmux", ...needs] : needs);
