/** The parameters that set up a block's folder and environment, and that decide whether and how often it runs. */
import { InputError } from "../base/problem.ts";
import { LENIENT_PARAMETERS, lenientParam } from "./parameters.ts";
import { isDict, type Params } from "./value.ts";

export interface BlockSetup {
  /**
   * The folder that is copied to make the block's scratch folder, relative to the project root. "" gives an empty
   * scratch folder.
   */
  scratch?: string;
  /** Folders for the front of `PATH`, from the project root. */
  path?: string[];
  /** Whether the project's own programs and modules are in reach. */
  project?: boolean;
  /** The environment variables to set. A value of null removes the variable. */
  env?: Record<string, string | null>;
  requires?: string[];
  /** A shell command that must succeed, or a constant. */
  if?: string | boolean;
  /** For how many seconds a failing block is tried again. */
  retry?: number;
  cleanup?: boolean;
  /** The text of each placeholder. */
  values?: Record<string, string>;
}

export const SETUP_PARAMETERS = [
  "scratch",
  "path",
  "project",
  "env",
  "requires",
  "if",
  "retry",
  "cleanup",
  "values",
] as const;

/** Whether an invalid value was clearly meant for lp, and not for a plugin. */
function isClearlyMeantForLp(key: string, value: Params[string]): boolean {
  if (key === "env") return isDict(value) || Array.isArray(value) || /^\{|=/.test(String(value));
  return key === "retry" && !/^(true|false|yes|no|on|off|null|)$/i.test(String(value));
}

/**
 * Checks the values of `LENIENT_PARAMETERS`, and returns a note for each one that lp ignores.
 *
 * @throws {InputError} For an invalid value that was clearly meant for lp.
 */
export function invalidParams(params: Params): string[] {
  return Object.keys(LENIENT_PARAMETERS).filter((key) =>
    key in params && lenientParam(params, key) === undefined
  ).map(
    (key) => {
      const complaint = `${key}=${JSON.stringify(params[key])}`;
      const { wants } = LENIENT_PARAMETERS[key];
      if (isClearlyMeantForLp(key, params[key])) {
        throw new InputError(`Cannot use ${complaint}: expected ${wants}`);
      }
      return `${complaint} means nothing to lp, which expects ${wants}`;
    },
  );
}

export function setupOf(params: Params): BlockSetup {
  const found: Params = {};
  for (const key of SETUP_PARAMETERS) {
    const value = lenientParam(params, key);
    if (value !== undefined && (value !== false || key === "if")) found[key] = value;
  }
  return found;
}

/** A copy of an environment with these variables set, and without those that are `null`. */
export function withChanges(
  env: Record<string, string>,
  changes: BlockSetup["env"] = {},
): Record<string, string> {
  const changed = { ...env };
  for (const [name, value] of Object.entries(changes)) {
    if (value === null) delete changed[name];
    else changed[name] = value;
  }
  return changed;
}
