/** A block's code, as lp sends it to the helper process. */
export interface TsProgram {
  code: string;
  /** The URL of the page, or of the file that holds the code. */
  url: string;
  /** The names that the code declares at its top level, not counting imports. */
  names: string[];
  imports: TsImport[];
}

export interface TsImport {
  /** What follows `from`: the specifier, and any attributes. */
  from: string;
  /** Without `exported`, the name stands for the whole module. */
  names: { local: string; exported?: string }[];
}

/** The prefix that marks a bare specifier in the code, for the helper process to resolve. The rest is URL-encoded. */
export const BARE = "lp-bare-import:";

export function isBare(specifier: string): boolean {
  return !isRelative(specifier) && !URL.canParse(specifier);
}

export function isRelative(specifier: string): boolean {
  return /^\.{0,2}\//.test(specifier);
}

/** Matches such a specifier with its quotes. */
export const BARE_IMPORTS = new RegExp(`"${BARE}([^"]*)"`, "g");

/** The names that a program gives values to, its imports included. */
export function declaredBy({ names, imports }: TsProgram): string[] {
  return [...names, ...imports.flatMap(({ names }) => names.map(({ local }) => local))];
}
