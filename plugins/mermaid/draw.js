lpDiagrams.register("mermaid", {
  themed: true,
  async draw({ view, source, id, dark, offscreen }) {
    mermaid.initialize({
      theme: dark ? "dark" : "default",
      // Mermaid's default limit is meant for untrusted text, and a long call flow exceeds it.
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
