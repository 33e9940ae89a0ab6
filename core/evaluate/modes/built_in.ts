/** What lp must know of a built-in mode without loading it. Each is the folder of its name in `plugins/`. */
export interface BuiltIn {
  /** Whether a block in this language only turns its body into markup, and so always renders. Default: never. */
  markupOnly?(lang: string): boolean;
  /** As a plugin's export of this name. Default: none. */
  honours?: readonly string[];
  /** Whether it can keep lp's own thread busy for long. Default: false. */
  mayBlock?: boolean;
  /** A file of each package that it fetches on first use. Default: none. */
  libraries?: readonly string[];
}

const markup: BuiltIn = { markupOnly: () => true };

export const BUILT_IN: Readonly<Record<string, BuiltIn>> = {
  bash: { honours: ["exit", "expect", "stderr"] },
  chart: { ...markup, libraries: ["npm:chart.js@4.6.3/dist/chart.umd.min.js"] },
  chartist: {
    markupOnly: (lang) => !/^py(thon)?3?$/.test(lang),
    libraries: ["npm:chartist@0.11.4/dist/chartist.min.js"],
  },
  column: markup,
  comments: {},
  convert: {},
  coverage: {},
  data_table: {},
  drawio: {},
  exec: { honours: ["exit", "expect", "stderr"] },
  flowchart: {
    ...markup,
    libraries: ["npm:flowchart.js@1.18.1/license", "npm:raphael@2.3.0/raphael.min.js"],
  },
  git_changelog: {},
  graphviz: { mayBlock: true },
  kernel: { honours: ["exit", "stderr"] },
  kroki: {},
  lightbox: markup,
  lprunner: markup,
  make_badges: {},
  make_file: {},
  markmap: {
    ...markup,
    libraries: ["npm:markmap-view@0.18.13/dist/browser/index.js", "npm:d3@7.9.2/dist/d3.min.js"],
  },
  mermaid: { ...markup, libraries: ["npm:@mermaid-js/tiny@12.4.0/dist/mermaid.tiny.js"] },
  project_dependencies: {},
  python: { honours: ["exit", "stderr"] },
  screenshot: {},
  show_file: {},
  show_src: {},
  ts: { honours: ["exit", "stderr"] },
};

/** Other names of built-in modes. */
export const ALIASES: Readonly<Record<string, string>> = { columns: "column", js: "ts" };
