import { dirname } from "node:path";
import { findProgram } from "../../core/base/files/fs.ts";
import { featurePage } from "./feature_page.ts";
import { filesShownIn } from "./manual.ts";
import { setUp } from "./mkdocs.ts";
import { npmInstall } from "./npm.ts";
import { block, type Project } from "./project.ts";

export interface Host {
  needs: string[];
  /** The folder of the pages. */
  docs: string;
  /** The ending of the second page. */
  ending: string;
  out: string;
  build: string[];
  /** Starts the dev server on loopback, where this test covers it. */
  serve?(port: string): string[];
  /** Installs it, with the config that the manual shows. */
  install(p: Project): Promise<void> | void;
}

export const HOSTS: Record<string, Host> = {
  Starlight: {
    needs: ["npm", "node24"],
    docs: "src/content/docs",
    ending: "mdx",
    out: "dist",
    build: ["node_modules/.bin/astro", "build"],
    serve: (port) => ["node_modules/.bin/astro", "dev", "--host", "127.0.0.1", "--port", port],
    async install(p) {
      p.env.PATH = `${dirname(Deno.realPathSync(findProgram("node24", p.env)!))}:${p.env.PATH}`;
      p.env.ASTRO_TELEMETRY_DISABLED = "1";
      await npmInstall(p, "astro@7.5.1", "@astrojs/starlight@0.43.1");
      p.write({
        ...filesShownIn("hosts/astro.md"),
        "public/favicon.svg": '<svg xmlns="http://www.w3.org/2000/svg"/>',
        "src/content.config.js": `import { defineCollection } from "astro:content";
          import { docsLoader } from "@astrojs/starlight/loaders";
          import { docsSchema } from "@astrojs/starlight/schema";
          export const collections = { docs: defineCollection({ loader: docsLoader(), schema: docsSchema() }) };`,
      });
    },
  },
  Docusaurus: {
    needs: ["npm"],
    docs: "docs",
    ending: "mdx",
    out: "build",
    build: ["node_modules/.bin/docusaurus", "build", "--no-minify"],
    serve: (
      port,
    ) => ["node_modules/.bin/docusaurus", "start", "--no-open", "--host", "127.0.0.1", "--port", port],
    async install(p) {
      p.env.NO_UPDATE_NOTIFIER = "1";
      p.write({ ...filesShownIn("hosts/docusaurus.md"), "package.json": '{ "private": true }' });
      await npmInstall(
        p,
        "@docusaurus/core@3.10.2",
        "@docusaurus/preset-classic@3.10.2",
        "react@19.3.1",
        "react-dom@19.3.1",
      );
    },
  },
  VitePress: {
    needs: ["npm"],
    docs: "docs",
    ending: "md",
    out: "docs/.vitepress/dist",
    build: ["node_modules/.bin/vitepress", "build", "docs"],
    async install(p) {
      p.write(filesShownIn("hosts/vitepress.md"));
      await npmInstall(p, "vitepress@1.6.4");
    },
  },
  MkDocs: {
    needs: ["mkdocs"],
    docs: "docs",
    ending: "md",
    out: "site",
    build: ["mkdocs", "build"],
    install: (p) => setUp(p, "", filesShownIn("hosts/mkdocs.md")),
  },
};

export const TEXT = '{a} <b>x</b> {{ 1 + 1 }} {% if %} </script> *z* "q" -- <!-- c -->';

/**
 * Writes two pages that share a session, and further pages with every feature. `nav` lists the two in the reverse order
 * of their names.
 */
export function writePages(p: Project, { docs, ending }: Host) {
  const front = (title: string) => `---\ntitle: ${title}\n---\n\n`;
  const flat = (parameters: string, ...body: string[]) => block(`bash lp fmt=xt_flat ${parameters}`, ...body);
  const shared = (name: string) =>
    flat("", String.raw`printf '\e[31m%s\e[0m\n' ${name}-red`) +
    block("bash lp", `echo ${name} tab $((40 + 2))`) +
    block("mermaid lp:mermaid", `graph LR; ${name}_from --> ${name}_to`) +
    block("console lp", "$ seq 7 9", "7", "...") +
    flat("", `cat ${p.at("text.txt")}`) + block("bash lp fmt=mk_console", `cat ${p.at("text.txt")}`) +
    block("bash lp fmt=replay", `echo ${name} {{ replayed }}`) +
    block("bash lp fmt=svg", `echo ${name} still`) +
    block("perl lp:exec fmt=xt_flat", `print "${name} perl ", 6 * 9;`) +
    block("dot lp:graphviz", `digraph { ${name}_dot -> b }`);
  p.write({
    "text.txt": TEXT,
    "data.txt": "good one",
    [`${docs}/features.md`]: featurePage(),
    ...ending === "mdx" && { [`${docs}/features-x.mdx`]: featurePage(true).replace("demo.cast", "x.cast") },
    [`${docs}/index.md`]: front("Start") + `[Onward](${docs === "docs" ? `./a.${ending}` : "./a/"})\n\n` +
      flat("session=s eval=on_change", "N=$((N + 6))") + shared("first") +
      block("bash lp", "nosuch_program | cat"),
    [`${docs}/a.${ending}`]: front("Second") +
      flat(`asserts=good deps=${p.at("data.txt")}`, `cat ${p.at("data.txt")}`) +
      flat("session=s", "N=$((N * 7)); echo total $N.") + shared("second") +
      block("python lp:python", 'show("Shown {a} and a < b, <kbd>key</kbd>")'),
  });
  const nav = `nav: [index.md, a.${ending}]\n`;
  p.write(p.has("mkdocs.yml") ? { "mkdocs.yml": p.read("mkdocs.yml") + nav } : { "lp.yml": nav });
}
