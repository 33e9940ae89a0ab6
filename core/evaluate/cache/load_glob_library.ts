/** The glob library, in a module of its own so that only a run with `deps` loads it. */

export { globSync } from "tinyglobby";
