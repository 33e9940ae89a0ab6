import ignore, { type Ignore } from "ignore";

/** The rules of a `.gitignore`. */
export function rulesOf(text: string, { ignorecase = true } = {}): Ignore {
  return ignore({ allowRelativePaths: true, ignorecase }).add(text);
}
