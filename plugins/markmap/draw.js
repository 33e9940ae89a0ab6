lpDiagrams.register("markmap", {
  sized: true,
  async draw({ view, settings: { root, options, width, height }, id, onRelease }) {
    const svg = document.createElementNS("http://www.w3.org/2000/svg", "svg");
    const isRelative = height.endsWith("%");
    svg.id = id;
    Object.assign(svg.style, { width, height: isRelative ? "20em" : height });
    view.replaceChildren(svg);
    // The wheel scrolls the page. With Ctrl, or as a pinch, it zooms.
    const defaults = { scrollForPan: true, pan: false, maxInitialScale: 1.25 };
    const map = new markmap.Markmap(svg, { ...defaults, ...markmap.deriveOptions(options) });
    onRelease(() => map.destroy());
    const { duration, maxInitialScale } = map.options;
    await map.setData(root, { duration: 0 });
    if (isRelative) {
      // The container has no height that a percentage could refer to, so 100% means the height that the map needs at
      // this width.
      const { x1, x2, y1, y2 } = map.state.rect;
      const needed = (y2 - y1) * Math.min(svg.clientWidth / (x2 - x1), maxInitialScale) + 40;
      svg.style.height = `${Math.max(needed, 160) * parseFloat(height) / 100}px`;
    }
    await map.fit();
    map.setOptions({ duration });
  },
});
