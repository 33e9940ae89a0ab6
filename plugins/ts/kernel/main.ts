/** The process that ts blocks run in. */
import { type Channel, connectToParent } from "../../../core/contract/process.ts";
import { sendAhead } from "../../_script/parts.ts";
import { Blocks } from "./blocks.ts";
import { Input } from "./input.ts";
import { Scope } from "./scope.ts";

/** `connectToParent` takes Deno's standard streams, so it is lent the descriptors that lp has set aside. */
function connect(input: Input): Channel {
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
  const input = new Input(Deno.openSync("/dev/fd/3"));
  const channel = connect(input);
  const small = (value: unknown): unknown => sendAhead(value, (part) => channel.notify("part", part));
  const blocks = new Blocks(
    (method, ...params) => input.awaiting(channel.call(method, small(params))),
    new Scope(resolve),
  );
  // lp is told of each variable as it is set, since a block that hangs or dies cannot be asked.
  const { set } = Deno.env;
  Deno.env.set = (name, value) => {
    set(name, value);
    channel.notify("noteVariable", small([name, String(value)]));
  };
  // Deno cannot open them again for the next block.
  for (const stream of [Deno.stdin, Deno.stdout, Deno.stderr]) stream.close = () => {};
  channel.closed.then(() => exit());
  channel.methods = {
    start() {},
    run: async (block, task) => small(await input.resting(() => blocks.run(block, task))),
    hook: async (number: number, html: string) => small(await blocks.hooks[number](html)),
  };
}
