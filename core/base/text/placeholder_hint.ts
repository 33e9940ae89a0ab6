/** A word in angle brackets that is neither a here-document nor a process substitution. */
const PLACEHOLDER = /(?<!<)<[A-Za-z_][\w.:-]*(?: [\w.:-]+){0,4}>(?!>)/;

/** Text to add to the error for a command that does not parse. It is "" if the command has no `<name>`. */
export function hintOnPlaceholder(command: string): string {
  const [name] = PLACEHOLDER.exec(command) ?? [];
  return name ? `. ${name} looks like a placeholder. Give it a text with values={"${name}": "…"}` : "";
}
