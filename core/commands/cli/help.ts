import manifest from "../../../deno.json" with { type: "json" };
import { type CommandName, COMMANDS, type CommandSpec, type Flag, FLAGS } from "./flags.ts";

export const VERSION: string = manifest.version;

function table(rows: [string, string][]): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`).join("\n");
}

/** The help of one command, or of lp as a whole. */
export function helpText(name?: CommandName): string {
  if (!name) {
    const commands = Object.entries<CommandSpec>(COMMANDS)
      .map(([name, { operands, help }]): [string, string] => [`${name} ${operands}`, help]);
    return `lp ${VERSION}: markdown whose code blocks really run\n\nUsage: lp COMMAND [FLAG…]\n\n${
      table(commands)
    }\n\n` +
      'PATH is a folder or a markdown file. "lp COMMAND --help" lists the flags of a command.\n';
  }
  const { operands, help, flags }: CommandSpec = COMMANDS[name];
  const rows = flags.map((flag): [string, string] => {
    const { value, short, help }: Flag = FLAGS[flag];
    return [`${short ? `-${short},` : "   "} --${flag} ${value ?? ""}`, help];
  });
  return `${help}\n\nUsage: lp ${name} ${operands && operands + " "}[FLAG…]\n\n${table(rows)}\n`;
}
