import { libraryText } from "./load_npm_package_file.ts";

/** The icon sets of MkDocs Material. Each maps an icon's name to its file in an npm package. */
const SETS: Record<string, (name: string) => string> = {
  material: (name) => `npm:@mdi/svg@7.4.47/svg/${name}.svg`,
  fontawesome: (name) => `npm:@fortawesome/fontawesome-free@6.7.2/svgs/${name.replace("-", "/")}.svg`,
  octicons: (name) => `npm:@primer/octicons@19.42.0/build/svg/${name}.svg`,
  simple: (name) => `npm:simple-icons@16.37.0/icons/${name}.svg`,
};

/** Matches an icon's code, such as `:material-cat:`. */
export const ICON_CODE = `:((?:${Object.keys(SETS).join("|")})-[a-z\\d-]+):`;

/** The npm specifier of an icon such as `material-cat`, or undefined if there is no such set. */
export function iconFile(name: string): string | undefined {
  const [, set, rest] = /^([a-z]+)-([a-z\d-]+)$/.exec(name) ?? [];
  return Object.hasOwn(SETS, set) ? SETS[set](rest) : undefined;
}

/** The SVG text of an icon, or undefined if there is none. A set is downloaded when a page first uses it. */
export async function iconSvg(name: string): Promise<string | undefined> {
  const file = iconFile(name);
  return file && await libraryText(file).catch(() => undefined);
}
