// Finds the diagrams on a page and has each one drawn by its mode's script, and drawn again when the theme changes. A
// theme with instant navigation runs this file again for every page, so the state of the first run is kept.
globalThis.lpDiagrams ??= (() => {
  const root = document.documentElement;
  const drawers = new Map();
  const diagrams = new Map();
  let serial = 0;

  // These are the marks of the dark theme in lp's own site, in VitePress and in MkDocs Material.
  const isDark = () =>
    root.dataset.theme === "dark" || root.classList.contains("dark") ||
    document.body.dataset.mdColorScheme === "slate";

  const create = (tag, className) => Object.assign(document.createElement(tag), { className });

  /** Text has no size inside a closed tab, so `work` gets an element outside of the page's flow to measure in. */
  async function offscreen(width, work) {
    const stage = document.body.appendChild(create("div", "lp-diagram lp-diagram-stage"));
    stage.style.width = `${width || 720}px`;
    try {
      return await work(stage);
    } finally {
      stage.remove();
    }
  }

  function showError({ element, view }, error) {
    const message = create("pre", "lp-diagram-error");
    message.setAttribute("role", "alert");
    message.textContent = `Cannot draw this ${element.dataset.diagram} diagram: ${error?.message ?? error}`;
    view.replaceChildren(message);
    element.dataset.state = "failed";
  }

  function release(diagram) {
    for (const cleanup of diagram.cleanups.splice(0)) cleanup();
  }

  async function draw(diagram) {
    const { element, view, drawer } = diagram;
    const width = element.clientWidth;
    const dark = isDark();
    const conditions = [drawer.themed && dark, drawer.sized && width].join();
    if (conditions === diagram.conditions || (drawer.sized && !width)) return;
    diagram.conditions = conditions;
    try {
      release(diagram);
      await drawer.draw({
        view,
        dark,
        id: `lp-diagram-${++serial}`,
        source: element.querySelector(".lp-diagram-source").textContent,
        settings: JSON.parse(element.dataset.settings ?? "{}"),
        offscreen: (work) => offscreen(width, work),
        onRelease: (cleanup) => diagram.cleanups.push(cleanup),
        fail: (error) => showError(diagram, error),
      });
      element.dataset.state = "drawn";
      element.dispatchEvent(new CustomEvent("lp-diagram-drawn", { bubbles: true }));
    } catch (error) {
      showError(diagram, error);
    }
  }

  // The drawings of one diagram are queued, so that a slow one in the old theme cannot replace a newer one.
  const refresh = (diagram) => diagram.queue = diagram.queue.then(() => draw(diagram));

  const sizes = new ResizeObserver((entries) =>
    // Drawing changes the height, which inside this callback would count as a resize loop.
    requestAnimationFrame(() => {
      for (const { target } of entries) if (diagrams.has(target)) refresh(diagrams.get(target));
    })
  );

  function scan() {
    for (const [element, diagram] of diagrams) {
      if (element.isConnected) continue;
      release(diagram);
      sizes.unobserve(element);
      diagrams.delete(element);
    }
    for (const element of document.querySelectorAll(".lp-diagram[data-diagram]")) {
      const drawer = drawers.get(element.dataset.diagram);
      if (!drawer || diagrams.has(element)) continue;
      const view = create("div", "lp-diagram-view");
      element.querySelector(".lp-diagram-view")?.remove();
      element.prepend(view);
      diagrams.set(element, { element, view, drawer, cleanups: [], queue: Promise.resolve() });
      if (drawer.sized) sizes.observe(element);
    }
    diagrams.forEach(refresh);
  }

  const themes = new MutationObserver(scan);
  // A post-page hook may append diagrams below the scripts, so the page is scanned again once it has loaded.
  document.addEventListener("DOMContentLoaded", scan);

  return {
    scan,
    /**
     * `drawer.draw` fills `view`, or throws. It is called again on a change of theme if the drawer is `themed`.
     * If it is `sized`, it is called only once the diagram is shown, and again on a change of width.
     */
    register(kind, drawer) {
      drawers.set(kind, drawer);
      themes.observe(root, { attributeFilter: ["data-theme", "class"] });
      themes.observe(document.body, { attributeFilter: ["data-md-color-scheme"] });
      scan();
    },
  };
})();
