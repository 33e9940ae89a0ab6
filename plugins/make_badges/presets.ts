import { dirname } from "node:path";
import { type Context, repositoryOf, walkFiles } from "../../core/contract/mod.ts";
import type { Badge } from "./badge.ts";
import { packageOf, type Registry } from "./manifest.ts";

/** Fills in the fields of a badge. Values that the author gave take precedence, and are not looked up. */
type BadgePreset = (badge: Badge, lp: Context["lp"]) => Badge | Promise<Badge>;

function repositoryUrl({ config, project }: Context["lp"]): string {
  const url = repositoryOf(config, project.repo)?.url;
  if (!url) {
    throw new Error('the repository is not known. Set repo_url in the config, or add the remote "origin"');
  }
  return url;
}

async function countPages({ project, dependOn }: Context["lp"]): Promise<string> {
  const files = await walkFiles(project.docs, project.repo, (path) => path === project.site);
  // A folder's fingerprint is the list of its names, so a new page invalidates the cached badge.
  for (const folder of new Set([project.docs, ...files.map(dirname)])) await dependOn(folder);
  return String(files.filter((file) => file.endsWith(".md")).length);
}

const packagePreset = (registry: Registry): BadgePreset => async (badge, lp) => {
  const { version, url } = await packageOf(registry, lp);
  if (!(version ?? badge.value ?? badge.img)) {
    throw new Error("no deno.json, package.json or pyproject.toml gives a version. Add one, or value=");
  }
  return { label: "pkg", value: version, lnk: url, ...badge };
};

const PRESETS: Record<string, BadgePreset> = {
  ruff: (badge) => ({ label: "code_style", value: "ruff", lnk: "https://docs.astral.sh/ruff/", ...badge }),
  docs: async (badge, lp) => ({
    lnk: lp.config.site_url as string | undefined,
    ...badge,
    value: badge.value === "pagecount" ? await countPages(lp) : badge.value ?? "mkdocs-material",
  }),
  pypi: packagePreset("pypi"),
  npm: packagePreset("npm"),
  jsr: packagePreset("jsr"),
  gh_action(badge, lp) {
    if (badge.lnk && badge.img) return badge;
    const { action = "ci" } = badge;
    const file = /\.ya?ml$/.test(action) ? action : `${action}.yml`;
    const lnk = `${repositoryUrl(lp)}/actions/workflows/${file}`;
    const liveImg = badge.value === undefined ? `${lnk}/badge.svg` : undefined;
    return { label: action.replace(/\.ya?ml$/, ""), value: "GitHub Actions", lnk, liveImg, ...badge };
  },
  gl_ci: (badge, lp) => ({ ...badge, lnk: badge.lnk ?? `${repositoryUrl(lp)}/-/pipelines` }),
};

export async function withPreset(badge: Badge, { lp }: Context): Promise<Badge> {
  const name = badge.name.replaceAll("-", "_");
  if (Object.hasOwn(PRESETS, name)) return await PRESETS[name](badge, lp);
  if (badge.lnk) return badge;
  throw new Error(`it needs lnk=, since it is none of ${Object.keys(PRESETS).join(", ")}`);
}
