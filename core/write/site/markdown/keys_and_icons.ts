/** Keys such as `++ctrl+c++`, `^^inserted^^` text, and icons such as `:material-cat:`. */
import type { MarkdownIt, StateInline } from "markdown-it";
import { ICON_CODE } from "../../../base/install/icon_sets.ts";
import { isDict, type Params } from "../../../model/value.ts";
import { labelOf } from "./key_names.ts";

const KEY = String.raw`(?:[\w-]+|"[^"\n]+"|'[^'\n]+')`;
const KEYS = new RegExp(String.raw`\+\+(${KEY}(?:\+${KEY})*)\+\+`, "y");
const INSERTED = /\^\^(?![\s^])([^^\n]*[^\s^])\^\^/y;
const ICON = new RegExp(ICON_CODE, "y");

function matchAt(state: StateInline, pattern: RegExp): RegExpExecArray | undefined {
  pattern.lastIndex = state.pos;
  const found = pattern.exec(state.src);
  return found && pattern.lastIndex <= state.posMax ? found : undefined;
}

function pushKeys(state: StateInline, pressed: readonly string[]): void {
  state.push("keys_open", "span", 1).attrSet("class", "keys");
  pressed.forEach((key, i) => {
    if (i) state.push("text", "", 0).content = "+";
    state.push("key_open", "kbd", 1);
    state.push("text", "", 0).content = key;
    state.push("key_close", "kbd", -1);
  });
  state.push("keys_close", "span", -1);
}

/**
 * Parses `++ctrl+c++`.
 *
 * @param listed The options of `pymdownx.keys`, if a MkDocs project lists it. In that case, keys may directly follow
 * a word.
 */
export function keys(md: MarkdownIt, listed?: Params): void {
  const labels = listed ? { return: "Enter", ...isDict(listed.key_map) && listed.key_map } : {};
  const own = new Map(Object.entries(labels).map(([name, label]) => [name, String(label)]));
  md.inline.ruler.before("escape", "keys", (state, silent) => {
    const found = matchAt(state, KEYS);
    if (!found) return false;
    const followsKeys = !state.pending && state.tokens.at(-1)?.type === "keys_close";
    if (!listed && !followsKeys && /[\w+]/.test(state.src[state.pos - 1] ?? "")) return false;
    if (!silent) pushKeys(state, found[1].match(new RegExp(KEY, "g"))!.map((key) => labelOf(key, own)));
    state.pos += found[0].length;
    return true;
  });
}

export function inserted(md: MarkdownIt): void {
  md.inline.ruler.before("escape", "inserted", (state, silent) => {
    const found = matchAt(state, INSERTED);
    if (!found) return false;
    const [end, max] = [state.pos + found[0].length, state.posMax];
    if (!silent) {
      [state.pos, state.posMax] = [state.pos + 2, end - 2];
      state.push("ins_open", "ins", 1);
      state.md.inline.tokenize(state);
      state.push("ins_close", "ins", -1);
    }
    [state.pos, state.posMax] = [end, max];
    return true;
  });
}

/**
 * Parses icon codes.
 *
 * @param known The SVG of each icon, by name. Other codes stay text.
 */
export function icons(md: MarkdownIt, known: ReadonlyMap<string, string | undefined>): void {
  md.inline.ruler.before("escape", "icons", (state, silent) => {
    const found = matchAt(state, ICON);
    const svg = found && known.get(found[1]);
    if (!svg) return false;
    if (!silent) {
      // The icon gets a wrapper element, so that an attribute list can follow it.
      state.push("icon_open", "span", 1).attrSet("class", "twemoji");
      state.push("html_inline", "", 0).content = svg.replace(/ (id|role)="[^"]*"|<title>.*?<\/title>/g, "")
        .replace("<svg ", '<svg class="lp-icon" aria-hidden="true" ');
      state.push("icon_close", "span", -1);
    }
    state.pos += found[0].length;
    return true;
  });
}
