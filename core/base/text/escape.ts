/** Escapes and quotes text for HTML, markdown, the shell, regular expressions and URLs. */

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/**
 * Makes text safe between HTML tags and in a double-quoted attribute.
 *
 * @example
 * escapeHtml("a < b"); //=> "a &lt; b"
 */
export function escapeHtml(text: string): string {
  return text.replace(/[&<>"]/g, (char) => ENTITIES[char]);
}

/**
 * Like {@link escapeHtml}, but also escapes line breaks and every character that markdown or a template engine would
 * interpret.
 *
 * @example
 * escapeMarkdown("a_b"); //=> "a&#95;b"
 */
export function escapeMarkdown(text: string): string {
  return text.replace(
    /[&<>"\n\t\\`*_{}[\]|~^$@]|[:=+-](?=\S)|'|\.(?=\.)|\((?=(?:c|r|tm)\))|(?<=\d)\/(?=\d)/g,
    (found) => ENTITIES[found] ?? `&#${found.charCodeAt(0)};`,
  );
}

/** A run of `char` that is longer than any in `text`, and at least `least` long. */
export function longerRun(text: string, char: "`" | "~", least: number): string {
  let length = least;
  for (const [run] of text.matchAll(char === "`" ? /`+/g : /~+/g)) length = Math.max(length, run.length + 1);
  return char.repeat(length);
}

/**
 * Wraps any text in a fenced code block, with markers that are longer than any run of backticks in it.
 *
 * @example
 * fence("ls", "sh"); //=> "```sh\nls\n```"
 */
export function fence(text: string, lang = ""): string {
  const marker = longerRun(text, "`", 3);
  return `${marker}${lang.replaceAll("`", "")}\n${text}${text && "\n"}${marker}`;
}

/** Lengthens the markers of a fenced block, so that no line inside it can be taken for its end. */
export function withSafeMarkers(
  lines: readonly string[],
  { marker, closed }: { marker: string; closed: boolean },
): string[] {
  const end = closed ? lines.length - 1 : lines.length;
  const longer = longerRun(lines.slice(1, end).join("\n"), marker[0] as "`" | "~", marker.length);
  return lines.map((line, i) => i === 0 || i === end ? line.replace(/`{3,}|~{3,}/, longer) : line);
}

/**
 * Puts `prefix` before every line. Empty lines get no trailing space.
 *
 * @example
 * indent("a\n\nb", "> "); //=> "> a\n>\n> b"
 */
export function indent(text: string, prefix = "    "): string {
  if (!prefix) return text;
  const bare = prefix.trimEnd();
  return text.split("\n").map((line) => line ? prefix + line : bare).join("\n");
}

/**
 * Quotes a word for a POSIX shell.
 *
 * @example
 * shellQuote("two words"); //=> "'two words'"
 */
export function shellQuote(word: string): string {
  return `'${word.replaceAll("'", `'\\''`)}'`;
}

/**
 * Makes text match itself in a regular expression.
 *
 * @example
 * escapeRegExp("a.b"); //=> "a\\.b"
 */
export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}

/**
 * Encodes one segment of a URL's path, so that it is safe in a markdown link and in an HTML attribute.
 *
 * @example
 * encodeSegment("a (1).png"); //=> "a%20%281%29.png"
 */
export function encodeSegment(name: string): string {
  return encodeURIComponent(name).replace(/[()']/g, (sign) => `%${sign.charCodeAt(0).toString(16)}`);
}
