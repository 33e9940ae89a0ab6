/** A page on which no further block runs. */
export type Stopped =
  /** It has an error of its own, such as a bad header. */
  | { name: "broken" }
  /** A page that it waits for did not pass. */
  | { name: "held-up"; by: string }
  /** Another page has failed, under `--fail-fast`. */
  | { name: "halted" }
  | { name: "interrupted" }
  | { name: "failed"; line: number };

/** Where a page stands between two of its blocks. */
export type PageState = { name: "going" } | Stopped;

export const GOING: PageState = { name: "going" };

/** The reason that the report gives for the blocks that are left. */
export function whyStopped(state: Stopped): string {
  switch (state.name) {
    case "broken":
      return "the page has an error";
    case "held-up":
      return `${state.by} did not pass`;
    case "halted":
      return "--fail-fast";
    case "interrupted":
      return "the run was interrupted";
    case "failed":
      return `the block at line ${state.line} failed`;
  }
}
