/**
 * The part of the plugin contract for modes that read shell code. Importing it loads a parser for bash.
 *
 * @module
 */
export { type Lines, type Outline, outline } from "../shell/syntax/statement_boundaries.ts";
