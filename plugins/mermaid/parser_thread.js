// Runs Mermaid's browser bundle in a thread with its own globals. It answers each text with its parse error, or null.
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

/** The part of an error message that stays the same when the text behind the error is cut off. */
function stablePart({ message }) {
  const place = /on line \d+(, column \d+)?/.exec(message)?.[0];
  return place ? place + (/, got '.*'$/.exec(message)?.[0] ?? "") : message;
}

/**
 * Finds the line of an error. Mermaid counts lines only after removing front matter, directives, comments and some
 * empty lines, and many of its messages name no line. So this searches for the shortest prefix of the text that gives
 * the same error.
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
