import ignore, { type Ignore } from "ignore";

/** The rules of a `.gitignore`. */
export function rulesOf(text: string): Ignore {
  return ignore({ allowRelativePaths: true }).add(text);
}
