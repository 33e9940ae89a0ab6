/**
 * What `--changed` needs from the sandbox.
 *
 * Each traced group of pages gets a new sandbox. If groups shared one, a page could depend on a file that another page
 * wrote there, and that file would be missing whenever the other page is reused.
 */
import { isSameFingerprint } from "../../base/files/file_fingerprint.ts";
import type { Footprint } from "../../model/traced_inputs.ts";
import type { OnDemandExecutor } from "../run/sandbox_routing_executor.ts";

/** The sandbox of one group. It starts when the group's first sandboxed block has to run. */
export interface GroupSandbox extends OnDemandExecutor, AsyncDisposable {
  /** Whether the sandbox still has a running process that other pages can reach over the network. */
  mayServeOthers(): Promise<boolean>;
  /** Returns the files of the machine that its processes have used, or undefined if the trace was lost. */
  takeFootprint(): Promise<Footprint | undefined>;
}

export interface GroupSandboxes {
  /** A text that changes whenever a new sandbox would show other paths or allow other things. */
  readonly description: string;
  /** Why sandboxed blocks cannot be traced, if that is known before they run. */
  readonly whyUntraced: string | undefined;
  create(): GroupSandbox;
}

/** Combines what a group has used outside the sandbox with what it has used inside. */
export function mergeFootprints(outside: Footprint, inside: Footprint): Footprint {
  const inputs = { ...outside.inputs };
  let doubt = outside.doubt ?? inside.doubt;
  for (const [path, state] of Object.entries(inside.inputs)) {
    const other = inputs[path] ?? state;
    const areBothListed = other.names !== undefined && state.names !== undefined;
    const isSame = areBothListed
      ? isSameFingerprint(other, state) && String(other.except) === String(state.except)
      : other.is === state.is;
    if (isSame) inputs[path] = { ...other, ...state };
    else doubt ??= `"${path}" was not the same inside the sandbox and outside it`;
  }
  return {
    inputs,
    left: outside.left,
    doubt,
    servers: [...outside.servers, ...inside.servers],
    visited: [...outside.visited, ...inside.visited],
  };
}
