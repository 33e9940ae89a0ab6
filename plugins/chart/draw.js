lpDiagrams.register("chart", {
  themed: true,
  draw({ view, source, dark, onRelease }) {
    // `Chart.defaults.borderColor` stays as it is: changing it turns the automatic dataset colours off.
    const line = dark ? "#ffffff26" : "#0000001a";
    Chart.defaults.color = dark ? "#c3c9d4" : "#596273";
    Chart.defaults.set("scale", {
      grid: { color: line },
      border: { color: line },
      ticks: { backdropColor: "transparent" },
    });
    Chart.defaults.set("scales.radialLinear", { angleLines: { color: line } });

    // `config` is a parameter of the function, so the code may assign it or declare it again, and it never becomes a
    // global.
    const code = /^\s*\{/.test(source) ? `config = ${source}` : source;
    const config = new Function("config", `{${code}\n;return config}`)();
    if (!config || typeof config !== "object") throw new Error('its code does not define "config"');
    if (!config.type && !config.data?.datasets?.some((dataset) => dataset.type)) {
      throw new Error('its config has no "type"');
    }

    const canvas = document.createElement("canvas");
    canvas.setAttribute("role", "img");
    canvas.setAttribute("aria-label", config.options?.plugins?.title?.text ?? "Chart");
    // Chart.js sizes the canvas by its parent, which must be positioned.
    view.style.position = "relative";
    view.replaceChildren(canvas);
    onRelease(() => Chart.getChart(canvas)?.destroy());
    // An unknown type would otherwise surface only when a closed tab is opened.
    if (config.type) Chart.registry.getController(config.type);
    new Chart(canvas, config);
  },
});
