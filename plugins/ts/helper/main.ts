/** The entry point of the helper process in which ts blocks run. */
import { type Channel, connectToParent } from "../../../core/contract/process.ts";
import { sendInChunks } from "../../_script/message_chunks.ts";
import { BlockEvaluator } from "./block_evaluator.ts";
import { ChannelInput } from "./input.ts";
import { SharedScope } from "./shared_scope.ts";

/**
 * `connectToParent` uses Deno's stdin and stdout, so those are briefly replaced by descriptors 3 and 4, which carry
 * lp's channel.
 */
function connect(input: ChannelInput): Channel {
  const { stdin, stdout } = Deno;
  const output = Deno.openSync("/dev/fd/4", { write: true });
  Object.assign(Deno, { stdin: input, stdout: output });
  try {
    return connectToParent();
  } finally {
    Object.assign(Deno, { stdin, stdout });
  }
}

/** @param resolve Resolves a specifier as a module in the project root would. */
export function serve(resolve: (specifier: string) => string): void {
  const { exit } = Deno;
  const input = new ChannelInput(Deno.openSync("/dev/fd/3"));
  const channel = connect(input);
  const chunked = (value: unknown): unknown => sendInChunks(value, (chunk) => channel.notify("chunk", chunk));
  const blocks = new BlockEvaluator(
    (method, ...params) => input.awaiting(channel.call(method, chunked(params))),
    new SharedScope(resolve),
  );
  // lp is told of each variable as it is set, since a block that hangs or dies cannot be asked.
  const { set } = Deno.env;
  Deno.env.set = (name, value) => {
    set(name, value);
    channel.notify("noteVariable", chunked([name, String(value)]));
  };
  // A block may not close the standard streams, since Deno could not open them again for the next block.
  for (const stream of [Deno.stdin, Deno.stdout, Deno.stderr]) stream.close = () => {};
  channel.closed.then(() => exit());
  channel.methods = {
    start() {},
    run: async (block, request) => chunked(await input.whilePaused(() => blocks.run(block, request))),
    hook: async (number: number, html: string) => chunked(await blocks.hooks[number](html)),
  };
}
