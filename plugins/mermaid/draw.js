lpDiagrams.register("mermaid", {
  themed: true,
  async draw({ view, source, id, dark, offscreen }) {
    mermaid.initialize({
      theme: dark ? "dark" : "default",
      // The default is meant for strangers' text, and a long call flow is beyond it.
      maxTextSize: 1_000_000,
      ...globalThis.mermaidConfig,
      startOnLoad: false,
      suppressErrorRendering: true,
    });
    const { svg, bindFunctions } = await offscreen((stage) => mermaid.render(id, source, stage));
    view.innerHTML = svg;
    bindFunctions?.(view);
  },
});
