/** Converts the key names in `++ctrl+c++` to the labels on a keyboard. */

/** Each label, with the names that authors have for it. */
const SPELLINGS = {
  Ctrl: "control",
  Cmd: "command",
  Win: "windows",
  Option: "opt",
  AltGr: "altgr alt-graph",
  Fn: "function",
  Esc: "escape",
  Del: "delete",
  Ins: "insert",
  Backspace: "back bksp",
  Space: "spc",
  Tab: "tabulator",
  Menu: "apps context-menu",
  "Page Up": "pg-up prior",
  "Page Down": "page-dn pg-dn",
  "Caps Lock": "capital cplk",
  "Print Screen": "prtsc",
  "↑": "up",
  "↓": "down",
  "←": "left",
  "→": "right",
  "+": "plus",
  "-": "hyphen minus",
  "*": "asterisk",
  "/": "slash",
  "\\": "backslash",
  "|": "bar pipe",
  "=": "equal",
  "<": "less less-than lt",
  ">": "greater greater-than gt",
  "[": "bracket-left open-bracket",
  "]": "bracket-right close-bracket",
  "{": "brace-left open-brace",
  "}": "brace-right close-brace",
  ",": "comma",
  ".": "period",
  ":": "colon",
  ";": "semicolon",
  "!": "exclam exclamation",
  "?": "question question-mark",
  "'": "single-quote",
  '"': "dblquote double-quote",
  "`": "grave grave-accent",
  "~": "tilde",
  "_": "underscore",
};

const LABELS = new Map(
  Object.entries(SPELLINGS).flatMap(([label, names]) => names.split(" ").map((name) => [name, label])),
);

/** The label for a name such as `page-up`, `lctrl` or `num5`, or for a quoted text. */
export function labelOf(key: string, own: ReadonlyMap<string, string>): string {
  if (/^["']/.test(key)) return key.slice(1, -1);
  const name = key.toLowerCase().replace(/^arrow-/, "");
  const known = own.get(name) ?? LABELS.get(name);
  if (known) return known;
  const [, side, modifier] =
    /^(l|r|left-|right-)(alt|cmd|command|control|ctrl|meta|opt|option|shift|super|win|windows)$/
      .exec(name) ?? [];
  if (side) return `${side[0] === "l" ? "Left" : "Right"} ${labelOf(modifier, own)}`;
  const onPad = /^num(?:-|(?=\d))(.+)/.exec(name)?.[1];
  if (onPad) return `Num ${labelOf(onPad, own)}`;
  return key.replace(/(^|-)(.)/g, (_, dash, first) => (dash && " ") + first.toUpperCase());
}
