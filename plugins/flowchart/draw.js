(() => {
  const TYPES = "start end operation inputoutput input output subroutine condition parallel".split(" ");

  /**
   * Parses and checks the text. On a mistake, flowchart.js itself throws an obscure TypeError or silently omits the
   * step.
   */
  function parse(source) {
    const defined = new Set();
    for (const line of source.split("\n").map((line) => line.trim())) {
      const names = line.split(/=>|->/).map((part) => part.replace(/\(.*\)/, ""));
      if (line.includes("=>")) defined.add(names[0]);
      else if (line.includes("->")) {
        const unknown = names.find((name) => !defined.has(name));
        if (unknown !== undefined) throw new Error(`"${unknown}" is not defined above "${line}"`);
      }
    }
    const chart = flowchart.parse(source);
    const symbols = Object.values(chart.symbols);
    if (!symbols.length) throw new Error('it defines no step, such as "a=>start: Begin"');
    const odd = symbols.find(({ symbolType }) => !TYPES.includes(symbolType));
    if (odd) throw new Error(`"${odd.symbolType}" is no kind of step. There are: ${TYPES.join(", ")}`);
    chart.start ??= symbols[0];
    return chart;
  }

  lpDiagrams.register("flowchart", {
    themed: true,
    draw({ view, source, settings, dark, offscreen }) {
      const chart = parse(source);
      const [ink, line, fill] = dark ? ["#dde1e8", "#9ca5b4", "#1f232b"] : ["#1f2430", "#596273", "#f5f6f9"];
      const colors = { "font-color": ink, "line-color": line, "element-color": line, fill };
      // Raphaël defines the arrowhead only once per page, so the old drawing that holds it must be removed before the
      // next is made.
      view.replaceChildren();
      return offscreen((stage) => {
        chart.drawSVG(stage, { "line-width": 2, ...colors, ...settings });
        const svg = stage.querySelector("svg");
        svg.style.cssText = "height: auto";
        view.append(svg);
      });
    },
  });
})();
