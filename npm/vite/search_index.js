// @ts-check
// Keeps lp's comments out of VitePress's local search. That reads a page's source, and takes a comment to end at its
// first `>`.

/** @typedef {{ frontmatter?: { search?: boolean } }} Env */
/** @typedef {(source: string, env: Env, md: { render(source: string, env: Env): string }) => string | Promise<string>} Render */
/** @typedef {{ provider?: string, options?: { _render?: Render } }} Search */

/** @type {Render} */
function renderUnlessExcluded(source, env, md) {
  const html = md.render(source, env);
  return env.frontmatter?.search === false ? "" : html;
}

/**
 * Keeps hidden blocks and short forms out of the search index. The `options` object is changed in place, because
 * VitePress already holds a reference to it.
 * @param {Search} [search] The theme's setting.
 */
export function excludeCommentsFromSearch({ provider, options } = {}) {
  if (provider !== "local" || !options) return;
  const render = options._render ?? renderUnlessExcluded;
  options._render = async (...page) =>
    (await render(...page)).replace(/<!--\s*lp\b[^]*?-->|<p><code>lp:[^<]*<\/code><\/p>/g, "");
}
