/** The old names of exports of the plugin contract that have been renamed. The old names keep working. */
import { invalidParams, setupOf } from "../model/block_setup_parameters.ts";
import { lenientParam, together as joinParams } from "../model/parameters.ts";
import { endOf as tailOf } from "../shell/statements/shell_interface.ts";

/** @deprecated Use `tailOf`. */
export const endOf: typeof tailOf = tailOf;

/** @deprecated Use `invalidParams`. */
export const misshapenIn: typeof invalidParams = invalidParams;

/** @deprecated Use `lenientParam`. */
export const newer: typeof lenientParam = lenientParam;

/** @deprecated Use `setupOf`. */
export const surroundingsOf: typeof setupOf = setupOf;

/** @deprecated Use `joinParams`. */
export const together: typeof joinParams = joinParams;
