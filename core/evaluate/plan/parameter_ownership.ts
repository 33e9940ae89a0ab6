/**
 * Decides whether a lenient parameter belongs to lp or to the block's mode. Lenient parameters were added after the
 * first release, so an older page may use such a name for its own mode. lp then ignores the parameter.
 */
import { type Diagnostic, InputError } from "../../base/problem.ts";
import type { Block } from "../../model/block.ts";
import { builtInMode } from "../../model/built_in_modes.ts";
import { LENIENT_PARAMETERS } from "../../model/parameters.ts";
import { isTerminalMode } from "../../model/picture.ts";
import { type BlockSetup, invalidParams, setupOf } from "../../model/block_setup_parameters.ts";

/** Whether a built-in mode hands the parameter on to the block's own code. */
function isPassedOn(key: string, block: Block): boolean {
  const { mode, body, params } = block;
  if (builtInMode(mode)?.isShell) return false;
  if (key === "match") return !!builtInMode(mode)?.ownParameters?.includes(key);
  if (["cast", "speed", "theme"].includes(key) && !isTerminalMode(block)) return true;
  if (params.replace && body.includes(key)) return true;
  const [name, variant] = mode.split(":");
  if (variant !== undefined && builtInMode(name)?.variantsReadParameters) return true;
  return new RegExp(String.raw`\bctx\W+(get\W+)?${key}\b`).test(body);
}

/** Whether the block's mode reads a lenient parameter for itself, so that lp must not act on it. */
export function modeOwnsParameter(key: string, block: Block, isBuiltIn: boolean): boolean {
  return isBuiltIn ? isPassedOn(key, block) : key in block.headerParams;
}

export interface ParsedSetup {
  setup: BlockSetup;
  notes: Diagnostic[];
  error?: Diagnostic;
}

/**
 * Reads the parameters that set a block up, such as `scratch` and `env`.
 *
 * @param isBuiltIn Whether all of the block's modes are built in. Any other mode owns the parameters in the block's
 * header.
 */
export function readSetup(block: Block, isBuiltIn: boolean): ParsedSetup {
  const { params, line } = block;
  const keys = Object.keys(params).filter((key) =>
    Object.hasOwn(LENIENT_PARAMETERS, key) && !modeOwnsParameter(key, block, isBuiltIn)
  );
  const ours = Object.fromEntries(keys.map((key) => [key, params[key]]));
  const setup = setupOf(ours);
  try {
    return {
      setup,
      notes: isBuiltIn ? invalidParams(ours).map((message) => ({ line, message })) : [],
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { setup, notes: [], error: { line, message: error.message } };
  }
}
