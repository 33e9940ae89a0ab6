import { filesShownIn } from "../support/manual.ts";
import { assert, block, scenario, textOf } from "../support/scenario.ts";

const OUTPUT = [
  "{{ 1 + 1 }} {% if x %} {# c #} <b>x</b> *z*",
  "{{#include nowhere.md}}",
  '{{< figure src="a" >}} {{% note %}}',
  "```",
  "# {{ last }}",
];

const GENERATORS = {
  mdbook: {
    needs: ["mdbook"],
    page: "public/page.html",
    files: { "docs/SUMMARY.md": "- [Page](page.md)\n" },
  },
  hugo: {
    needs: ["hugo", "perl"],
    page: "public/page/index.html",
    files: { "layouts/page.html": "{{ .Content }}" },
  },
  sphinx: {
    needs: ["sphinx-build"],
    page: "public/page.html",
    files: { "docs/index.md": "# Home\n\n```{toctree}\npage\n```\n" },
  },
  eleventy: { needs: ["npm"], page: "public/page/index.html", files: { "package.json": "{}" } },
};

for (const [name, { needs, page, files }] of Object.entries(GENERATORS)) {
  scenario(`the manual's recipe for ${name} keeps output as text`, async (p) => {
    p.program("lp", `exec ${p.command().join(" ")} "$@"`);
    p.write({
      ...filesShownIn("hosts/recipes.md"),
      ...files,
      ".gitignore": "evaluated\n",
      "output.txt": OUTPUT.join("\n"),
      "docs/page.md": "# Page\n\n" + block("bash lp", "cat output.txt"),
    });
    if (name === "eleventy") await p.bash("npm install --prefer-offline --no-audit @11ty/eleventy@3.1.8");
    await p.bash(`. ./${name}.sh`);
    const text = textOf(p.read(page));
    assert.ok(text.includes(OUTPUT.join("\n")), text);
  }, needs);
}
