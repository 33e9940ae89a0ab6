const NAMED = new Map(Object.entries({
  enter: "\r",
  tab: "\t",
  btab: "\x1b[Z",
  space: " ",
  bspace: "\x7f",
  escape: "\x1b",
  ic: "\x1b[2~",
  insert: "\x1b[2~",
  dc: "\x1b[3~",
  delete: "\x1b[3~",
  ppage: "\x1b[5~",
  pageup: "\x1b[5~",
  pgup: "\x1b[5~",
  npage: "\x1b[6~",
  pagedown: "\x1b[6~",
  pgdn: "\x1b[6~",
  ...Object.fromEntries([..."PQRS"].map((letter, i) => [`f${i + 1}`, `\x1bO${letter}`])),
  ...Object.fromEntries([15, 17, 18, 19, 20, 21, 23, 24].map((code, i) => [`f${i + 5}`, `\x1b[${code}~`])),
}));
const CURSOR = new Map(Object.entries({ up: "A", down: "B", right: "C", left: "D", end: "F", home: "H" }));

/**
 * What a terminal sends for a key with this tmux name. Undefined for anything else.
 *
 * @param applicationCursor Whether a full-screen program has asked for the other form of the cursor keys.
 */
export function keySequence(name: string, applicationCursor = false): string | undefined {
  const [, modifiers, key] = /^((?:[CMS]-|\^(?=.))*)(.+)$/is.exec(name) ?? ["", "", ""];
  const has = (letter: string): boolean => modifiers.toUpperCase().replace("^", "C-").includes(`${letter}-`);
  const cursor = CURSOR.get(key.toLowerCase());
  if (cursor) {
    const code = 1 + Number(has("S")) + 2 * Number(has("M")) + 4 * Number(has("C"));
    return code > 1 ? `\x1b[1;${code}${cursor}` : `\x1b${applicationCursor ? "O" : "["}${cursor}`;
  }
  let sequence = NAMED.get(key.toLowerCase()) ?? (modifiers && key.length === 1 ? key : undefined);
  if (sequence === undefined) return undefined;
  if (has("C") && sequence.length === 1) sequence = String.fromCharCode(sequence.charCodeAt(0) & 31);
  return has("M") ? `\x1b${sequence}` : sequence;
}
