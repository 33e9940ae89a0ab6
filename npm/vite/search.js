// @ts-check
// VitePress's local search reads a page's source, and takes a comment to end at its first `>`.

/** @typedef {{ frontmatter?: { search?: boolean } }} Env */
/** @typedef {(source: string, env: Env, md: { render(source: string, env: Env): string }) => string | Promise<string>} Render */
/** @typedef {{ provider?: string, options?: { _render?: Render } }} Search */

/** @type {Render} */
function renderUnlessExcluded(source, env, md) {
  const html = md.render(source, env);
  return env.frontmatter?.search === false ? "" : html;
}

/**
 * Keeps hidden blocks out of the search index.
 * @param {Search} [search] The theme's setting.
 */
export function keepCommentsOutOf(search) {
  if (search?.provider !== "local") return;
  const render = search.options?._render ?? renderUnlessExcluded;
  search.options = {
    ...search.options,
    _render: async (...page) => (await render(...page)).replace(/<!--\s*lp\b[^]*?-->/g, ""),
  };
}
