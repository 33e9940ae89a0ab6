import { BlockFailure } from "../../core/contract/mod.ts";

/**
 * Fills in `%(name)s` if the text has any, else `{name}`. Doubling a sign escapes it, as in Python.
 *
 * @throws {BlockFailure} For a name that has no value.
 */
export function fillPlaceholders(text: string, values: Record<string, string>): string {
  const valueOf = (name: string, placeholder: string): string => {
    if (!Object.hasOwn(values, name)) {
      throw new BlockFailure(
        `Cannot fill in "${placeholder}": no parameter or environment variable is called "${name}"`,
      );
    }
    return values[name];
  };
  if (/%\([\w.-]+\)s/.test(text)) {
    return text.replace(
      /%%|%\(([\w.-]+)\)[sd]/g,
      (found, name?: string) => name ? valueOf(name, found) : "%",
    );
  }
  // Nested JSON ends in `}}` too, so that is an escape only where it closes a `{{`.
  let open = 0;
  return text.replace(/\{\{|\}\}|\{([A-Za-z_]\w*)\}/g, (found, name?: string) => {
    if (name) return valueOf(name, found);
    if (found === "}}" && !open) return found;
    open += found === "{{" ? 1 : -1;
    return found[0];
  });
}
