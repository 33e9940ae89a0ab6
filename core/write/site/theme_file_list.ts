import { libraryText } from "../../base/install/load_npm_package_file.ts";
import copy from "../render/copy_button.css" with { type: "text" };
import results from "../render/results.css" with { type: "text" };
import type { OutputFile } from "../target/write_output_folder.ts";
import code from "./theme/code.css" with { type: "text" };
import colors from "./theme/colors.css" with { type: "text" };
import content from "./theme/content.css" with { type: "text" };
import layout from "./theme/layout.css" with { type: "text" };
import search from "./theme/search.js" with { type: "text" };
import script from "./theme/site.js" with { type: "text" };

/** The theme's files, by their name in its folder of the site. */
export const THEME_FILES: Readonly<Record<string, OutputFile>> = {
  "site.css": {
    content: () => [colors, layout, content, code, copy, results].join("\n").replace(/^ +/gm, ""),
  },
  "site.js": { content: () => script },
  "search.js": { content: () => search },
  "minisearch-7.2.0.js": {
    content: () => libraryText("npm:minisearch@7.2.0/dist/umd/index.js"),
    versioned: true,
  },
};
