import { findProgram } from "../../core/base/files/fs.ts";
import { withoutJavaScript } from "../support/npm.ts";
import { assert, block, CHECKOUT, type Project, scenario, sh, textOf } from "../support/scenario.ts";
import { smoke, SMOKE_NEEDS } from "../support/smoke_test_install.ts";

const NEEDS = ["npm", "hatchling"];
let building: Promise<{ wheel: string; archive: string }> | undefined;

/** Builds the wheel and the archive once for all tests, and then takes Node from the project's PATH. */
async function built(p: Project) {
  building ??= (async () => {
    const out = Deno.makeTempDirSync({ prefix: "lp-built-" });
    addEventListener("unload", () => Deno.removeSync(out, { recursive: true }));
    await p.bash(`${Deno.execPath()} task wheel archive --out ${out}`, { cwd: CHECKOUT });
    const [wheel, archive] = [".whl", ".tar.gz"].map((ending) =>
      p.at(p.list(out).find((file) => file.endsWith(ending))!)
    );
    return { wheel, archive };
  })();
  const files = await building;
  withoutJavaScript(p);
  assert.equal(findProgram("node", p.env), undefined);
  return files;
}

function assertLicences(p: Project, folder: string) {
  const textOf = (name: string) => p.read(p.list(folder).find((file) => file.endsWith(name))!);
  const others = textOf("/LICENSE-THIRD-PARTY");
  assert.match(others, /the Deno authors/);
  const { dependencies } = JSON.parse(p.read(`${CHECKOUT}/package.json`));
  for (const name of [...Object.keys(dependencies), "d3", "@mermaid-js/tiny"]) {
    assert.ok(others.includes(`== ${name}@`), name);
  }
}

const PREFIX_PAGE = block("python lp:python", "import sys; print(sys.prefix)");

/** The folder of the Python environment in which lp runs a Python block. */
async function pythonPrefix(p: Project, lp: string, env = {}, flags = "") {
  p.write({ "work/prefix.md": PREFIX_PAGE, "work/lp.yml": "" });
  return JSON.parse(await p.bash(`${lp} test --json ${flags} prefix.md`, { cwd: "work", env })).blocks[0]
    .output;
}

scenario("every mode, from the archive, with no Node, an empty home folder and no network", async (p) => {
  const { archive } = await built(p);
  await p.bash(`tar -xzf ${archive}; mv lpdoc-* "any place"; ln -s "$PWD/any place/bin/lpdoc" linked`);
  assertLicences(p, "any place");
  await smoke(p, p.at("linked"), { holds: "everything" });

  p.remove("any place/node_modules/@deno");
  const { code, stderr } = await p.run([p.at("any place/bin/lp"), "test"]);
  assert.equal(code, 2);
  assert.equal(stderr, "error: Deno is missing from this install of lp. Install lp again\n");
}, [...NEEDS, ...SMOKE_NEEDS]);

scenario("every mode and a MkDocs site, from the wheel in a virtualenv, with no Node", async (p) => {
  const { wheel } = await built(p);
  assert.match(wheel, /\/lpdoc-[\d.]+-py3-none-(manylinux_2_\d+|macosx_11_0)_\w+\.whl$/);
  // The environment also sees the system's MkDocs and Jupyter, since there is no package index to get them from.
  await p.bash(
    `"\${LP_PYTHON:-python3}" -m venv --system-site-packages env; env/bin/pip install -q --no-index ${wheel}`,
  );
  assertLicences(p, (await p.bash("echo env/lib/*/site-packages/lpdoc-*.dist-info")).trim());
  for (const name of ["LP_PYTHON", "VIRTUAL_ENV"]) delete p.env[name];
  await smoke(p, p.at("env/bin/lp"), { holds: "everything" });

  const lp = p.at("env/bin/lpdoc");
  assert.equal(await pythonPrefix(p, lp), p.at("env"));
  assert.equal(await pythonPrefix(p, lp, {}, "--sandbox"), p.at("env"));
  await p.bash("env/bin/python -m venv --without-pip other");
  assert.equal(await pythonPrefix(p, lp, { VIRTUAL_ENV: p.at("other") }), p.at("other"));
  assert.equal(await pythonPrefix(p, lp, { LP_PYTHON: p.at("other/bin/python") }), p.at("other"));

  p.write({
    "work/mkdocs.yml": "site_name: Wheel\nplugins: [lp]\n",
    "work/docs/index.md": sh("echo $((6 * 7))", "yes | head -n 1") + PREFIX_PAGE,
  });
  p.remove("work/lp.yml");
  await p.bash("bwrap --dev-bind / / --unshare-net ../env/bin/python -m mkdocs build --strict", {
    cwd: "work",
  });
  const html = textOf(p.read("work/site/index.html"));
  assert.match(html, /\b42\b/);
  assert.ok(html.includes(p.at("env")));
  assert.doesNotMatch(html, /Broken pipe/);
}, [...NEEDS, "python:mkdocs", "python:ensurepip", ...SMOKE_NEEDS]);

scenario("uv tool install takes the wheel", async (p) => {
  const { wheel } = await built(p);
  const python = findProgram(p.env.LP_PYTHON ?? "python3", p.env);
  for (const name of ["LP_PYTHON", "VIRTUAL_ENV"]) delete p.env[name];
  Object.assign(p.env, {
    UV_TOOL_DIR: p.at("tools"),
    UV_TOOL_BIN_DIR: p.at("commands"),
    DENO_DIR: p.at(".deno"),
  });
  await p.bash(`uv tool install --quiet --offline --no-cache --python ${python} ${wheel}`);
  assert.equal(await pythonPrefix(p, p.at("commands/lp")), p.at("tools/lpdoc"));
}, [...NEEDS, "uv"]);
