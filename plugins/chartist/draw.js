lpDiagrams.register("chartist", {
  sized: true,
  draw({ view, source, settings, id, onRelease, fail }) {
    const box = Object.assign(document.createElement("div"), {
      id,
      className: `ct-chart ${settings.aspect}`,
    });
    view.replaceChildren(box);
    new Function(source.replace(/\b_id_\b/g, `#${id}`))();
    const chart = /** @type {{ __chartist__?: any }} */ (box).__chartist__;
    if (!chart) throw new Error('its code makes no chart in "_id_"');
    onRelease(() => chart.detach());
    // Chartist draws from a timer, where nobody would catch what bad data throws.
    const { createChart } = chart;
    chart.createChart = (options) => {
      try {
        createChart.call(chart, options);
      } catch (error) {
        fail(error);
      }
    };
  },
});
