// The global names that lp's browser scripts share with each other, or get from a library's own script.
// deno-lint-ignore-file no-explicit-any no-var

/** What `plugins/_diagram/diagrams.js` passes to a mode's `draw`. */
interface DrawRequest {
  view: HTMLElement;
  dark: boolean;
  id: string;
  source: string;
  settings: any;
  offscreen<T>(work: (stage: HTMLElement) => T): Promise<Awaited<T>>;
  onRelease(cleanup: () => void): void;
  fail(error: unknown): void;
}

interface Drawer {
  themed?: boolean;
  sized?: boolean;
  draw(request: DrawRequest): unknown;
}

declare var lpDiagrams: { scan(): void; register(kind: string, drawer: Drawer): void };
declare var lpRunScript: (carrier: HTMLElement) => void;
declare var lpSearch: { open(): void; type(text: string): void; ready(): void; fail(): void };
declare var lpSearchIndex: [url: string, title: string, [anchor: string, heading: string, text: string][]][];

// The libraries are fetched only when a page needs them, so their own types are not at hand.
declare var Chart: any;
declare var flowchart: any;
declare var markmap: any;
declare var mermaid: any;
declare var mermaidConfig: object | undefined;
declare var MiniSearch: any;
declare var Raphael: any;

/** The modules of flowchart.js, which `plugins/flowchart/library.ts` defines above `loader.js`. */
declare var modules: Record<
  string,
  (module: object, exports: object, require: (name: string) => any) => void
>;

// The scripts select HTML elements only.
interface ParentNode {
  querySelector<Selector extends string>(selectors: Selector): SelectedElement<Selector>;
  querySelectorAll<Selector extends string>(selectors: Selector): NodeListOf<SelectedElement<Selector>>;
}

type SelectedElement<Selector> = Selector extends keyof HTMLElementTagNameMap
  ? HTMLElementTagNameMap[Selector]
  : HTMLElement;
