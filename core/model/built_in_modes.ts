/** The table of built-in modes. It is the only file of core/ that names a mode; all others ask it for a trait. */
import type { Config } from "./config.ts";
import type { Params, Value } from "./value.ts";

/** What lp must know about a built-in mode without loading it. A trait that is left out is false, or empty. */
export interface BuiltInMode {
  /** Set if this name is an alias of another mode. Every other mode has a folder of its own name in `plugins/`. */
  aliasOf?: string;
  /** Whether the body is code that the mode runs. Such a mode takes `src`, `--8<--` and `stderr`. */
  runsCode?: boolean;
  /**
   * Whether the body is a list of shell statements. Such a mode reads only the parameters that lp defines, and has no
   * use for a block's id.
   */
  isShell?: boolean;
  /** Whether a block without a body does nothing, and so gets a warning. */
  needsBody?: boolean;
  /** Whether the mode gets all of its input from parameters, and ignores the body. */
  ignoresBody?: boolean;
  /** Whether the mode writes its body to a file, so that a block without a body empties that file. */
  writesBody?: boolean;
  /** Whether its result is terminal output, so that `cast`, `speed` and `theme` are lp's parameters. */
  isTerminal?: boolean;
  /** Whether the block's language chooses the program that runs the body. */
  languageChoosesProgram?: boolean;
  /** Gives the settings that choose the program besides the language. They count for the cache key. */
  programSettings?(params: Params, config: Config): Value | undefined;
  /** Whether its blocks share their page's state unless they name a session or set `isolate`. */
  sharesPageByDefault?: boolean;
  /** Whether a block in this language only turns its body into markup, and so is rendered under every policy. */
  markupOnly?(lang: string): boolean;
  /** The checks that the mode applies itself, as in a plugin's export `appliesChecks`. */
  appliesChecks?: readonly string[];
  /** Names that the mode had as its own parameters before lp gave them a meaning. */
  ownParameters?: readonly string[];
  /** Whether a variant, as in `MODE:VARIANT`, is code of the project that may read any parameter. */
  variantsReadParameters?: boolean;
  /** A module on `PYTHONPATH` that extends the mode, if the project has it. Results depend on its files. */
  extensionModule?: string;
  /** Whether its plugin also loads the project's modes and tables of replacements that are Python modules. */
  loadsPythonModules?: boolean;
  /** The prompt and the language with which its commands are shown as a transcript. Default: `$ ` and `console`. */
  transcriptStyle?: { prompt: string; language: string };
  /** Whether its output is the content of a file, which is highlighted in the block's language. */
  showsFile?: boolean;
  /** Whether lp's site also draws plain fences whose language is the mode's name. */
  drawsPlainFences?: boolean;
  /** Whether it can keep lp's own thread busy for a long time. */
  mayBlock?: boolean;
  /** Whether it may import the HTML parser while a block runs. */
  parsesHtml?: boolean;
  /** One file of each package that it fetches on first use. */
  libraries?: readonly string[];
}

/** The mode of a block whose header names none. */
export const DEFAULT_MODE = "bash";

/** The modes of the steps that write a file, apply a diff, and send a request. */
export const STEP_MODES: Readonly<Record<"file" | "diff" | "request", string>> = {
  file: "write_file",
  diff: "apply_diff",
  request: "http",
};

const markup: BuiltInMode = { markupOnly: () => true };
const parametersOnly: BuiltInMode = { ignoresBody: true };
const script: BuiltInMode = { runsCode: true, needsBody: true, appliesChecks: ["exit", "stderr"] };
const chosenProgram: BuiltInMode = { runsCode: true, isTerminal: true, languageChoosesProgram: true };

export const BUILT_IN_MODES: Readonly<Record<string, BuiltInMode>> = {
  [DEFAULT_MODE]: { ...script, isShell: true, isTerminal: true, appliesChecks: ["exit", "expect", "stderr"] },
  apply_diff: { appliesChecks: [] },
  chart: { ...markup, libraries: ["npm:chart.js@4.6.3/dist/chart.umd.min.js"] },
  chartist: {
    markupOnly: (lang) => !/^py(thon)?3?$/.test(lang),
    libraries: ["npm:chartist@0.11.4/dist/chartist.min.js"],
  },
  column: { ...markup, parsesHtml: true },
  columns: { ...markup, parsesHtml: true, aliasOf: "column" },
  comments: parametersOnly,
  convert: parametersOnly,
  coverage: parametersOnly,
  data_table: {},
  drawio: parametersOnly,
  example: {
    runsCode: true,
    languageChoosesProgram: true,
    appliesChecks: ["exit"],
    transcriptStyle: { prompt: "", language: "text" },
  },
  exec: {
    ...chosenProgram,
    programSettings: (params, config) => params.with ?? config.interpreters,
    appliesChecks: ["exit", "expect", "stderr"],
  },
  flowchart: {
    ...markup,
    libraries: ["npm:flowchart.js@1.18.1/license", "npm:raphael@2.3.0/raphael.min.js"],
  },
  git_changelog: parametersOnly,
  graphviz: { mayBlock: true },
  http: { needsBody: true, appliesChecks: [] },
  js: { ...script, parsesHtml: true, aliasOf: "ts" },
  kernel: {
    ...chosenProgram,
    programSettings: (params) => params.name,
    sharesPageByDefault: true,
    parsesHtml: true,
    appliesChecks: ["exit", "stderr"],
  },
  kroki: { parsesHtml: true },
  lightbox: { ...markup, ownParameters: ["match"] },
  lprunner: { ...markup, ...parametersOnly },
  make_badges: {},
  make_file: { writesBody: true, showsFile: true },
  markmap: {
    ...markup,
    libraries: ["npm:markmap-view@0.18.13/dist/browser/index.js", "npm:d3@7.9.2/dist/d3.min.js"],
  },
  mermaid: {
    ...markup,
    drawsPlainFences: true,
    libraries: ["npm:@mermaid-js/tiny@12.4.0/dist/mermaid.tiny.js"],
  },
  project_dependencies: parametersOnly,
  python: {
    ...script,
    isTerminal: true,
    parsesHtml: true,
    variantsReadParameters: true,
    loadsPythonModules: true,
    extensionModule: "lp_python_plugins",
    transcriptStyle: { prompt: ">>> ", language: "pycon" },
  },
  screenshot: parametersOnly,
  show_file: { ...parametersOnly, showsFile: true },
  show_src: parametersOnly,
  ts: { ...script, isTerminal: true, parsesHtml: true },
  write_file: { writesBody: true, appliesChecks: [] },
};

/**
 * The traits of the built-in mode with exactly this name. Undefined for any other text, such as a pipe of modes or a
 * name with a variant. A project's plugin may have taken the name; `Modes` knows whether one has.
 */
export function builtInMode(name: string): BuiltInMode | undefined {
  return Object.hasOwn(BUILT_IN_MODES, name) ? BUILT_IN_MODES[name] : undefined;
}

/** The names of the built-in modes, without aliases. */
export const BUILT_IN_NAMES: readonly string[] = Object.keys(BUILT_IN_MODES).filter((name) =>
  !BUILT_IN_MODES[name].aliasOf
);

/** The names of the built-in modes that have a trait. */
export function builtInModesWith(trait: keyof BuiltInMode): string[] {
  return Object.keys(BUILT_IN_MODES).filter((name) => BUILT_IN_MODES[name][trait]);
}
