import { libraryText } from "./npm_asset.ts";

/** The icon sets of MkDocs Material, each as the place of an icon's file. */
const SETS: Record<string, (name: string) => string> = {
  material: (name) => `npm:@mdi/svg@7.4.47/svg/${name}.svg`,
  fontawesome: (name) => `npm:@fortawesome/fontawesome-free@6.7.2/svgs/${name.replace("-", "/")}.svg`,
  octicons: (name) => `npm:@primer/octicons@19.42.0/build/svg/${name}.svg`,
  simple: (name) => `npm:simple-icons@16.37.0/icons/${name}.svg`,
};

/** Matches an icon's code, such as `:material-cat:`. */
export const ICON_CODE = `:((?:${Object.keys(SETS).join("|")})-[a-z\\d-]+):`;

/** The file of an icon such as `material-cat`, if there is such a set. */
export function iconFile(name: string): string | undefined {
  const [, set, rest] = /^([a-z]+)-([a-z\d-]+)$/.exec(name) ?? [];
  return Object.hasOwn(SETS, set) ? SETS[set](rest) : undefined;
}

/** An icon by its name. A set is fetched when a page first uses it. */
export async function iconSvg(name: string): Promise<string | undefined> {
  const file = iconFile(name);
  return file && await libraryText(file).catch(() => undefined);
}
