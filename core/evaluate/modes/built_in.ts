/** What lp must know of a built-in mode without loading it. Each is the folder of its name in `plugins/`. */
export interface BuiltIn {
  /** Whether a block in this language only turns its body into markup, and so always renders. Default: never. */
  markupOnly?(lang: string): boolean;
  /** As a plugin's export of this name. Default: none. */
  honours?: readonly string[];
  /** Whether it can keep lp's own thread busy for long. Default: false. */
  mayBlock?: boolean;
}

const markup: BuiltIn = { markupOnly: () => true };

export const BUILT_IN: Readonly<Record<string, BuiltIn>> = {
  bash: { honours: ["exit", "expect", "stderr"] },
  chart: markup,
  chartist: { markupOnly: (lang) => !/^py(thon)?3?$/.test(lang) },
  column: markup,
  comments: {},
  convert: {},
  coverage: {},
  data_table: {},
  drawio: {},
  exec: { honours: ["exit", "expect", "stderr"] },
  flowchart: markup,
  git_changelog: {},
  graphviz: { mayBlock: true },
  kernel: { honours: ["exit", "stderr"] },
  kroki: {},
  lightbox: markup,
  lprunner: markup,
  make_badges: {},
  make_file: {},
  markmap: markup,
  mermaid: markup,
  project_dependencies: {},
  python: { honours: ["exit", "stderr"] },
  screenshot: {},
  show_file: {},
  show_src: {},
  ts: { honours: ["exit", "stderr"] },
};

/** Other names of built-in modes. */
export const ALIASES: Readonly<Record<string, string>> = { columns: "column", js: "ts" };
