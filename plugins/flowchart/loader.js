// library.ts appends this file to the script that it generates, below the definition of `modules`.
const loaded = { raphael: { exports: Raphael } };
const require = (name) => {
  if (!loaded[name]) {
    const module = loaded[name] = { exports: {} };
    modules[name](module, module.exports, require);
  }
  return loaded[name].exports;
};
// Only drawing a line sets this, and without it a chart of one step has no width.
require("./flowchart.chart").prototype.maxXFromLine = 0;
globalThis.flowchart = { parse: require("./flowchart.parse") };
