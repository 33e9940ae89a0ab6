// Runs Mermaid's browser bundle in a thread whose globals are its own, and answers each text with its fault.
const { parentPort, workerData } = require("node:worker_threads");

// A diagram's own `logLevel` would print into lp's report.
for (const name of Object.keys(console)) console[name] = () => {};
require("node:vm").runInThisContext(workerData);

// Without a DOM, the bundle's DOMPurify is a function that has no methods. Nothing is shown here, so labels stay as they are.
Object.assign(Function.prototype, { addHook() {}, sanitize: (text) => text });
// Sequence diagrams ask whether a box's first word is a colour. It parses either way.
Object.assign(globalThis, { window: { CSS: { supports: () => false } } });
// A site's `mermaidConfig` may raise these limits.
mermaid.initialize({ maxEdges: Infinity, maxTextSize: Infinity });

async function parseErrorOf(text) {
  try {
    await mermaid.parse(text);
  } catch (error) {
    return { name: String(error?.name), message: String(error?.message ?? error?.str ?? error) };
  }
}

/** What stays the same in a message when the text after the fault is cut off. */
function stablePart({ message }) {
  const place = /on line \d+(, column \d+)?/.exec(message)?.[0];
  return place ? place + (/, got '.*'$/.exec(message)?.[0] ?? "") : message;
}

/**
 * Mermaid counts lines after it has taken out front matter, directives, comments and some empty lines, and many of its
 * messages name none. So this looks for the shortest start of the text that has the same fault.
 */
async function lineOf(parseError, text) {
  const lines = text.split("\n");
  let [low, high] = [1, lines.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    const other = await parseErrorOf(lines.slice(0, middle).join("\n"));
    if (other && stablePart(other) === stablePart(parseError)) high = middle;
    else low = middle + 1;
  }
  return low;
}

parentPort.on("message", async (text) => {
  const parseError = await parseErrorOf(text);
  parentPort.postMessage(parseError ? { ...parseError, line: await lineOf(parseError, text) } : null);
});
parentPort.postMessage("ready");
