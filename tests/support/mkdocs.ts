import { assert, CHECKOUT, type Project } from "./project.ts";

export const PACKAGE = `${CHECKOUT}/npm/mkdocs`;
export const MATERIAL = "theme: {name: material, font: false}\n";
export const PLUGIN = "plugins: [lp]\n";

/** Writes a project, and makes the plugin known with the entry point that pyproject.toml declares. */
export function setUp(p: Project, config: string, files: Record<string, string>, folder = PACKAGE) {
  const [, entry] = /"mkdocs.plugins"\]\n(.*)/.exec(p.read(`${PACKAGE}/pyproject.toml`))!;
  p.write({
    "py/mkdocs_lp-0.dist-info/METADATA": "Name: mkdocs-lp\nVersion: 0\n",
    "py/mkdocs_lp-0.dist-info/entry_points.txt": `[mkdocs.plugins]\n${entry.replaceAll('"', "")}\n`,
    "mkdocs.yml": `site_name: Test\n${config}`,
    ...files,
  });
  p.env.PYTHONPATH = `${p.at("py")}:${folder}`;
}

/** Runs a strict build, which must pass, and gives its log. */
export async function build(p: Project, ...flags: string[]) {
  const { code, stderr } = await p.run(["mkdocs", "build", "--strict", ...flags]);
  assert.equal(code, 0, stderr);
  return stderr;
}
