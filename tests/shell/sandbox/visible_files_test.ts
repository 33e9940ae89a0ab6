import { denoFolder, findProgram } from "../../../core/base/files/fs.ts";
import { assert, block, type Project, scenario, sh, until } from "../../support/scenario.ts";

/** Runs `work/a.md` in the sandbox, with `home/` as the home folder, and returns the blocks' outputs. */
async function outputsWith(p: Project, env: Record<string, string>): Promise<string[]> {
  const report = await p.test({
    sandbox: true,
    cwd: p.at("work"),
    env: { HOME: p.at("home"), DENO_DIR: denoFolder(), ...env },
  });
  assert.ok(report.ok, report.messages);
  return report.outputs;
}

const CONNECT = block(
  "python lp:python",
  "import os, socket",
  "for name in os.environ['SOCKETS'].split():",
  "    if not socket.socket(socket.AF_UNIX).connect_ex(os.path.expanduser('~/' + name)): print(name)",
);

for (const hasOverlays of [true, false]) {
  const title = "the sandbox shows programs and modules in the home folder, and nothing private beside them";
  scenario(`${title}, ${hasOverlays ? "with" : "without"} overlays`, async (p) => {
    if (!hasOverlays) {
      const refusal =
        "[[ $* = *--tmp-overlay* ]] && { echo 'bwrap: Unknown option --overlay-src' >&2; exit 1; }";
      p.program("bwrap", `${refusal}; exec ${findProgram("bwrap", p.env)} "$@"`);
    }
    const secrets = [
      "py/.env",
      "py/notes.txt",
      "py/.git/config",
      "py/config/database.yml",
      "py/package/.env.local",
      ".local/bin/.token",
      ".local/bin/.hidden/token",
      ".local/bin/token.txt",
      ".local/lib/app/deep/.env",
      ".local/lib/app/credentials.json",
      "libs/passwords",
      "plugins/.env",
      "jdk/lib/server.key",
      ".ssh/config",
    ];
    p.write({
      ...Object.fromEntries(secrets.map((file) => [`home/${file}`, "private"])),
      // A folder with this many programs is mounted whole, and its private files are covered.
      ...Object.fromEntries(Array.from({ length: 30 }, (_, i) => [`home/.local/bin/${i}.sh`, ""])),
      "home/.local/bin/.hidden/bin/inner.sh": "echo inner",
      "home/py/module.py": "print('module')",
      "home/py/package/__init__.py": "print(open(__path__[0] + '/data.txt').read())",
      "home/py/package/data.txt": "data",
      "home/py/namespace/inner.py": "print('inner')",
      "home/.local/bin/tool": "#!/bin/sh\n. ~/.local/bin/helper.sh; cat ~/.local/lib/app/text",
      "home/.local/bin/helper.sh": "echo helper",
      "home/.local/lib/app/text": "text",
      "work/a.md": block("python lp:python", "import module, package, namespace.inner") +
        sh("tool", ". inner.sh") +
        sh(
          "grep -Rsl private ~ -D skip || :",
          "find ~ -name pipe -exec test -p {} ';' -print",
          "! touch ~/py/namespace/new 2>/dev/null",
        ) +
        CONNECT,
    });
    await p.bash(`cd home; chmod +x .local/bin/tool; mkfifo .local/bin/pipe .local/lib/pipe
      ln -s ../.ssh/config py/link.py; ln -s ../.ssh py/folder; ln -s .. .local/include`);
    const sockets = [".local/bin/s", ".local/lib/app/s", "py/s.py", "py/package/s", "libs/s"];
    for (const name of sockets) {
      const listener = Deno.listen({ transport: "unix", path: p.at(`home/${name}`) });
      p.cleanups.push(() => listener.close());
    }
    const [modules, tool, readable, reachable] = await outputsWith(p, {
      PATH: `${p.at("home/.local/bin")}:${p.at("home/.local/bin/.hidden/bin")}:${p.env.PATH}`,
      PYTHONPATH: p.at("home/py"),
      LD_LIBRARY_PATH: p.at("home/libs"),
      LP_PLUGIN_PATH: p.at("home/plugins"),
      JAVA_HOME: p.at("home/jdk"),
      SOCKETS: sockets.join(" "),
    });
    assert.equal(modules, "module\ndata\ninner");
    assert.equal(tool, "helper\ntext\ninner");
    assert.equal(readable, "");
    assert.equal(reachable, "");
  }, ["bwrap", "python3"]);
}

scenario("a socket that appears on PATH after the sandbox has started cannot be reached", async (p) => {
  let hasStarted = false;
  let isListening = false;
  const url = p.host(async () => {
    hasStarted = true;
    await until("the socket", () => isListening);
    return new Response("");
  });
  p.write({
    "home/bin/helper.sh": "",
    "work/a.md": block("ts lp:ts", `await (await fetch("${url}")).text()`) + CONNECT,
  });
  p.options.sandboxNet = true;
  const outputs = outputsWith(p, { PATH: `${p.at("home/bin")}:${p.env.PATH}`, SOCKETS: "bin/s" });
  await until("the first block", () => hasStarted);
  using _ = Deno.listen({ transport: "unix", path: p.at("home/bin/s") });
  isListening = true;
  assert.equal((await outputs)[1], "");
}, ["bwrap", "python3"]);
