/**
 * The part of the plugin contract for modes that keep a helper process, as the script modes do.
 *
 * @module
 */
export { type Channel, type Methods, RemoteError } from "../shell/helper/channel.ts";
export { connectToParent } from "../shell/helper/parent.ts";
export { Subprocess, type SubprocessOptions } from "../shell/helper/subprocess.ts";
