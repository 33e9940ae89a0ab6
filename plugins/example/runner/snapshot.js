// @ts-check
// Copies a value into a `ValueSnapshot` of core/model/statement_value_snapshots.ts. The copy is bounded, whatever the value is.
import { inspect, types } from "node:util";

/**
 * @typedef {object} Snapshot
 * @property {string} kind
 * @property {string} [value]
 * @property {string} [className]
 * @property {Snapshot[]} [items]
 * @property {[Snapshot, Snapshot][]} [entries]
 * @property {boolean} [isCut]
 * @property {string} [inspected]
 * @property {Snapshot[]} [conversions]
 */

const MAX_DEPTH = 40;
/** What a node counts against the size limit, besides its texts. */
const NODE_SIZE = 20;
const IN_FULL = { depth: MAX_DEPTH, maxArrayLength: null, maxStringLength: null, breakLength: 80 };
/** These classes convert every instance to a text that says nothing, or too little. */
const GENERIC = new Set(["Object", "Array", "TypedArray", "Function"]);

function attempt(/** @type {() => any} */ action) {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** The usual ways to write a date. */
function spellingsOf(/** @type {Date} */ date) {
  if (Number.isNaN(date.getTime())) return [];
  const utc = date.toISOString();
  const local = new Date(date.getTime() - 60_000 * date.getTimezoneOffset()).toISOString().slice(0, -1);
  const text = date.toString();
  const times = [local, local.slice(0, 19), local.slice(0, 16)];
  return [
    ...[
      utc.replace(".000", ""),
      local.slice(0, 10),
      ...times,
      ...times.map((each) => each.replace("T", " ")),
    ],
    ...[text.replace(/ \(.*/, ""), text.replace(/ GMT.*/, ""), date.toDateString(), date.toUTCString()],
  ];
}

/** The results of those of `toJSON`, `toString` and `valueOf` that the value's class defines. */
function conversionsOf(/** @type {any} */ value) {
  const results = ["toJSON", "toString", "valueOf"].flatMap((name) => {
    let owner = value;
    while (owner && !Object.hasOwn(owner, name)) owner = Object.getPrototypeOf(owner);
    // A prototype that was written as an object literal inherits the constructor `Object`, but is not that of `Object`.
    const isGeneric = !owner ||
      (owner.constructor?.prototype === owner && GENERIC.has(owner.constructor.name));
    const result = isGeneric ? undefined : attempt(() => value[name]());
    return result === undefined || result === value ? [] : [result];
  });
  return [...new Set([...results, ...types.isDate(value) ? spellingsOf(value) : []])];
}

class Copier {
  /** @type {Set<unknown>} */
  #ancestors = new Set();
  isComplete = true;

  /** @param {number} room The number of characters that the copy may take. */
  constructor(room) {
    this.room = room;
  }

  #fits(/** @type {string} */ text) {
    const fits = text.length + NODE_SIZE <= this.room;
    this.room -= NODE_SIZE + (fits ? text.length : 0);
    this.isComplete &&= fits;
    return fits;
  }

  /**
   * @template T, U
   * @param {Iterable<T>} items
   * @param {(item: T) => U} copy
   */
  #copyAll(items, copy) {
    const copies = [];
    for (const item of items) {
      if (this.room < 2 * NODE_SIZE) {
        this.isComplete = false;
        return { copies, isCut: true };
      }
      copies.push(copy(item));
    }
    return { copies };
  }

  /** @returns {Snapshot} */
  #content(/** @type {any} */ value) {
    const isList = Array.isArray(value) || types.isTypedArray(value) || types.isArgumentsObject(value);
    if (isList || types.isSet(value)) {
      const { copies, isCut } = this.#copyAll(/** @type {any} */ (value), (item) => this.copy(item));
      return { kind: isList ? "array" : "set", items: copies, isCut };
    }
    const isMap = types.isMap(value);
    const keys = isMap ? [] : Object.keys(value);
    const prototype = Object.getPrototypeOf(value);
    const isPlain = !prototype || prototype === Object.prototype;
    const hasSlots = Object.prototype.toString.call(value) !== "[object Object]";
    const hasTexts = () =>
      conversionsOf(value).length > 0 || /\{\s*[^\s}]/.test(inspect(value, { depth: 0 }));
    if (typeof value === "function" || (!isMap && !isPlain && !keys.length && (hasSlots || hasTexts()))) {
      return { kind: "opaque" };
    }
    /** @type {(key: any) => [Snapshot, Snapshot]} */
    const entryOf = (key) => [this.copy(key), this.copy(isMap ? value.get(key) : attempt(() => value[key]))];
    const { copies, isCut } = this.#copyAll(isMap ? value.keys() : keys, entryOf);
    return { kind: isMap ? "map" : "object", entries: copies, isCut };
  }

  /** @returns {Snapshot} */
  copy(/** @type {any} */ value, isConversion = false) {
    if (Object(value) !== value || types.isRegExp(value)) {
      const text = typeof value === "string" ? value : inspect(value);
      const kind = typeof value === "string" || typeof value === "number" ? typeof value : "scalar";
      if (!this.#fits(text)) return { kind: "omitted", className: typeof value };
      return typeof value === "symbol"
        ? { kind: "opaque", className: "Symbol", inspected: text }
        : { kind, value: text };
    }
    if (this.#ancestors.has(value)) {
      return this.#fits("") ? { kind: "opaque", inspected: "[Circular]" } : { kind: "omitted" };
    }
    const className = attempt(() => String(Object.getPrototypeOf(value).constructor.name)) || undefined;
    if (this.#ancestors.size >= MAX_DEPTH || !this.#fits(className ?? "")) {
      this.isComplete = false;
      return { kind: "omitted", className };
    }
    this.#ancestors.add(value);
    /** @type {Snapshot} */
    const snapshot = { ...attempt(() => this.#content(value)) ?? { kind: "opaque" }, className };
    if (snapshot.kind === "opaque") this.addInspected(snapshot, value);
    // Converting a huge value would take as long as copying all of it.
    const conversions = isConversion || snapshot.isCut ? [] : attempt(() => conversionsOf(value)) ?? [];
    if (conversions.length) {
      snapshot.conversions = conversions.map((/** @type {unknown} */ each) => this.copy(each, true));
    }
    this.#ancestors.delete(value);
    return snapshot;
  }

  addInspected(/** @type {Snapshot} */ snapshot, /** @type {unknown} */ value) {
    const options = snapshot.kind === "opaque" ? { ...IN_FULL, depth: 2 } : IN_FULL;
    const text = attempt(() =>
      types.isNativeError(value)
        ? String(value)
        : inspect(value, typeof value === "string" ? { ...options, breakLength: Infinity } : options)
    );
    if (text !== undefined && this.#fits(text)) snapshot.inspected = text;
  }
}

/**
 * @param {unknown} value
 * @param {number} room The number of characters that the snapshot may take.
 * @returns {{ snapshot: Snapshot, size: number }}
 */
export function snapshotOf(value, room) {
  // Half of the room is kept for the value's text.
  const copier = new Copier(room / 2);
  const snapshot = copier.copy(value);
  copier.room += room / 2;
  if (copier.isComplete && snapshot.inspected === undefined) copier.addInspected(snapshot, value);
  return { snapshot, size: room - copier.room };
}
