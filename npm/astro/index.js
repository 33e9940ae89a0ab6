// @ts-check
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { UsageError } from "../bridge_client.js";
import { serveFiles } from "../dev_server.js";
import { failure, FRONT_MATTER, Host, writeFiles } from "../host_client.js";
import { FILES, HostSite } from "../host_site.js";

/** @typedef {{ render(content: string, options?: { fileURL?: URL }): Promise<{ code: string }> }} Renderer */
/** @typedef {{ options: object, createRenderer(shared: unknown): Promise<Renderer> }} Processor */
/**
 * The arguments of `astro:config:setup` that lp uses.
 * @typedef {object} Setup
 * @property {{ root: URL, srcDir: URL, base: string, markdown: { processor?: Processor } }} config
 * @property {string} command
 * @property {Record<"info" | "warn" | "error", (text: string) => void>} logger
 * @property {(config: object) => void} updateConfig
 * @property {(stage: string, code: string) => void} injectScript
 */

const PAGE = /\.(mdx?|markdown)$/;
const ROUTER = fileURLToPath(new URL("../browser/router.js", import.meta.url));

/** A restart of the dev server may bring the same processor again. @type {WeakMap<Processor, Processor["createRenderer"]>} */
const originals = new WeakMap();

/**
 * The pages that Astro publishes by itself. Any other file is evaluated when something imports it.
 * @param {string} source
 */
const pagesIn = (source) =>
  ["content", "pages"].map((name) => join(source, name)).filter((folder) => existsSync(folder)).flatMap((
    folder,
  ) =>
    readdirSync(folder, { recursive: true, encoding: "utf8" })
      .filter((path) => PAGE.test(path) && !/(^|\/)([_.]|node_modules\/)/.test(path)).map((path) =>
        join(folder, path)
      )
  );

/**
 * Wraps a markdown processor, so that it renders `.md` files with their results. This works with any parser.
 * @param {Processor} processor
 * @param {HostSite} site
 */
function renderThrough(processor, site) {
  const create = originals.get(processor) ?? processor.createRenderer;
  originals.set(processor, create);
  processor.createRenderer = async function (shared) {
    const renderer = await create.call(this, shared);
    return {
      ...renderer,
      async render(content, options) {
        if (options?.fileURL?.protocol !== "file:") return renderer.render(content, options);
        const file = fileURLToPath(options.fileURL);
        // Astro has removed the front matter, which lp needs for correct line numbers. A content loader may also pass
        // text that is not the file's.
        const whole = existsSync(file) ? readFileSync(file, "utf8") : "";
        const text = whole.includes(content.trim()) ? whole : content;
        const { markdown, errors, hasHooks } = await site.load(file, text);
        if (errors.length) throw failure(errors);
        const body = text === whole ? markdown.replace(FRONT_MATTER, "") : markdown;
        const result = await renderer.render(markdown === text ? content : body, options);
        return hasHooks ? { ...result, code: await site.host.finish(file, result.code) } : result;
      },
    };
  };
}

/**
 * @param {import("./index.d.ts").Options} [options]
 * @returns {{ name: string, hooks: object }}
 */
export default function lp(options = {}) {
  /** @type {HostSite | undefined} */
  let site;

  const mdx = {
    name: "lp",
    enforce: "pre",
    transform: {
      order: "pre",
      /** @type {(text: string, id: string) => Promise<{ code: string, map: null } | undefined>} */
      async handler(text, id) {
        if (!site || !id.endsWith(".mdx") || /[?\0]/.test(id)) return;
        const { markdown, errors } = await site.load(id, text);
        if (errors.length) throw failure(errors);
        return { code: markdown, map: null };
      },
    },
  };

  const hooks = {
    /** @param {Setup} setup */
    async "astro:config:setup"({ config, command, logger, updateConfig, injectScript }) {
      if (command !== "build" && command !== "dev") return;
      const { processor } = config.markdown;
      if (!processor) throw new UsageError("Cannot use lp's integration here: it needs Astro 7 or later");
      const [source, serving] = [fileURLToPath(config.srcDir), command === "dev"];
      const host = Host.for({ cwd: fileURLToPath(config.root), ...options, flavor: "html", serving });
      const base = `${config.base.replace(/^\/*/, "/").replace(/\/*$/, "/")}${FILES}`;
      site = new HostSite(host, {
        logger,
        docsPathOf: (file) => relative(source, file).replace(/^content\/docs\/|^(\.\.\/)+/, ""),
        requestFor: (file) => ({ base, isRouted: true, mdx: file.endsWith(".mdx") ? "astro" : undefined }),
        runsHooks: (file) => !file.endsWith(".mdx"),
      });
      const pages = pagesIn(source);
      const errors = await site.open(pages, !serving);
      if (errors.length && !serving) throw failure(errors);
      for (const error of errors) logger.error(error);

      // Astro caches a rendered page while its file and the config stay the same. So the results are made a part of the
      // config.
      const hash = createHash("sha256");
      for (const file of pages) {
        const { markdown, errors, isLive, hasHooks } = await site.render(file);
        if (isLive || markdown !== readFileSync(file, "utf8")) {
          hash.update(markdown + errors + (hasHooks && Date.now()));
        }
      }
      Object.assign(processor.options, { lpResults: hash.digest("hex") });
      renderThrough(processor, site);
      updateConfig({ vite: { plugins: [mdx] } });
      injectScript("page", `import { onRouteDidUpdate } from ${JSON.stringify(ROUTER)}; onRouteDidUpdate();`);
    },

    /** @param {{ server: import("../dev_server.js").Server & { restart(): Promise<void> }, logger: Setup["logger"] }} setup */
    "astro:server:setup"({ server, logger }) {
      if (!site) return;
      const served = site;
      serveFiles(server, served, new RegExp(`^.*?/${FILES}/`));
      const watch = () => served.results.forEach(({ watch }) => server.watcher.add(watch));
      const follow = async (/** @type {string} */ file) => {
        const isPage = served.results.has(file);
        if (!isPage && !served.dependsOn(file)) return;
        if (!existsSync(file)) served.remove(file);
        const { errors, stale } = await served.update(
          file,
          isPage && existsSync(file) ? readFileSync(file, "utf8") : undefined,
        );
        for (const error of errors) logger.error(error);
        watch();
        // Only a restart makes Astro render a page again whose own file is unchanged.
        if (stale.length) await server.restart();
      };
      watch();
      for (const event of ["add", "change", "unlink"]) {
        server.watcher.on(event, (file) => follow(file).catch((error) => logger.error(String(error))));
      }
    },

    /** @param {{ dir: URL }} done */
    "astro:build:done"({ dir }) {
      writeFiles(join(fileURLToPath(dir), FILES), site?.files.values() ?? []);
    },
  };

  return { name: "lp", hooks };
}
