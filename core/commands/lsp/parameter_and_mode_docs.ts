/** The descriptions of parameters and modes, from the tables of the manual. The packages of lp include these two pages. */
import modesPage from "../../../docs/modes/index.md" with { type: "text" };
import parametersPage from "../../../docs/reference/parameters.md" with { type: "text" };

/** Maps each name in a row's first cell to the text of its last cell. Links become their text. */
function descriptionsIn(page: string): ReadonlyMap<string, string> {
  const rows = page.split(/\r?\n/).filter((line) => line.startsWith("| "));
  return new Map(rows.flatMap((row) => {
    const cells = row.replace(/\[([^[\]]+)\]\([^()]+\)/g, "$1").split(/(?<!\\)\|/).slice(1, -1);
    const description = cells.at(-1)!.trim().replaceAll("\\|", "|");
    return Array.from(cells[0].matchAll(/`(\w+)`/g), ([, name]) => [name, description] as const);
  }));
}

export const PARAMETER_DESCRIPTIONS: ReadonlyMap<string, string> = descriptionsIn(parametersPage);
export const MODE_DESCRIPTIONS: ReadonlyMap<string, string> = descriptionsIn(modesPage);
