/**
 * The part of the plugin contract for modes that keep a helper process, as the script modes do.
 *
 * @module
 */
export { type Channel, type Methods, RemoteError } from "../shell/rpc/channel.ts";
export { connectToParent } from "../shell/rpc/connect_to_parent.ts";
export { Subprocess, type SubprocessOptions } from "../shell/rpc/helper_process.ts";
