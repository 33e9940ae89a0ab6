// @ts-check
// Applies a change of a file's text to its syntax tree, which other plugins may have changed already.

/** @typedef {{ type: string, position?: Record<"start" | "end", { offset?: number }>, children?: Node[] }} Node */
/** @typedef {Node & { children: Node[] }} Root */

/**
 * For each of `before`, its index in `after`, or -1: a longest common subsequence.
 * @param {string[]} before
 * @param {string[]} after
 * @returns {number[]}
 */
function align(before, after) {
  const common = Array.from({ length: before.length + 1 }, () => new Uint32Array(after.length + 1));
  for (let i = before.length; i--;) {
    for (let j = after.length; j--;) {
      common[i][j] = before[i] === after[j]
        ? common[i + 1][j + 1] + 1
        : Math.max(common[i + 1][j], common[i][j + 1]);
    }
  }
  let j = 0;
  return before.map((text, i) => {
    while (j < after.length && text !== after[j] && common[i][j + 1] > common[i + 1][j]) j++;
    return text === after[j] ? j++ : -1;
  });
}

/**
 * Removes a new node's positions. They do not refer to the author's file, so messages of later plugins would name wrong
 * lines.
 * @param {Node} node
 * @returns {Node}
 */
function withoutPositions(node) {
  delete node.position;
  node.children?.forEach(withoutPositions);
  return node;
}

/**
 * Returns the top-level nodes for the text `after`. A node whose source is the same as in `before` is taken from
 * `tree`, with the changes that other plugins made.
 * @param {Root} tree
 * @param {string} before
 * @param {string} after
 * @param {(text: string) => Root} parse
 * @returns {Node[]}
 */
export function merge(tree, before, after, parse) {
  const [old, fresh] = [parse(before).children, parse(after).children];
  /** @type {(nodes: Node[], text: string) => string[]} */
  const sources = (nodes, text) =>
    nodes.map(({ position }) =>
      text.slice(position?.start.offset, position?.end.offset).replaceAll("\r", "")
    );
  const places = align(sources(old, before), sources(fresh, after));
  const kept = new Set(places);
  /** @type {Node[]} */
  const merged = [];
  let next = 0;
  const addResultsUpTo = (/** @type {number} */ end) => {
    for (; next < end; next++) if (!kept.has(next)) merged.push(withoutPositions(fresh[next]));
  };
  for (const node of tree.children) {
    const offset = node.position?.start.offset ?? -1;
    const i = old.findLastIndex(({ position }) => (position?.start.offset ?? 0) <= offset);
    if (i < 0) merged.push(node);
    else if (places[i] < 0) addResultsUpTo(places.slice(i).find((place) => place >= 0) ?? fresh.length);
    else {
      addResultsUpTo(places[i]);
      merged.push(node);
    }
  }
  addResultsUpTo(fresh.length);
  return merged;
}
