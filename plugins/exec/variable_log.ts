/** Logs the environment variables that a program sets, so that lp can mask the secrets among them. */
import { dirname } from "node:path";
import { type Context, shellQuote } from "../../core/contract/mod.ts";
import { sessionFolder } from "../_program/stderr.ts";
import type { Interpreter } from "./interpreters.ts";
import perl from "./variable_hooks/LpWatch.pm" with { type: "text" };
import python from "./variable_hooks/sitecustomize.py" with { type: "text" };
import node from "./variable_hooks/watch.cjs" with { type: "text" };
import ruby from "./variable_hooks/watch.rb" with { type: "text" };

/** Code that a program loads before the block's. It writes `NAME=value\0` to the file `variables` beside it. */
interface VariableHook {
  name: string;
  code: string;
  /** Changes a built-in command so that it loads the hook from this folder, whose path is already quoted. */
  loadedBy(command: string, folder: string): string;
}

const HOOKS: Record<string, VariableHook> = {
  py: {
    name: "sitecustomize.py",
    code: python,
    loadedBy: (command, folder) => `PYTHONPATH=${folder}\${PYTHONPATH:+:$PYTHONPATH} ${command}`,
  },
  js: {
    name: "watch.cjs",
    code: node,
    loadedBy: (command, folder) => command.replace("{}", () => `-r ${folder}/watch.cjs {}`),
  },
  rb: {
    name: "watch.rb",
    code: ruby,
    loadedBy: (command, folder) => command.replace("{}", () => `-r ${folder}/watch.rb {}`),
  },
  pl: {
    name: "LpWatch.pm",
    code: perl,
    loadedBy: (command, folder) => command.replace("{}", () => `-I ${folder} -mLpWatch {}`),
  },
};

/** A line of shell code that logs, when the shell exits, its environment and the variables that `code` uses. */
function trapFor(code: string, log: string): string {
  const names = new Set(Array.from(code.matchAll(/\$\{?([A-Za-z]\w*)/g), ([, name]) => name));
  const pairs = Array.from(names, (name) => ` ${name} "\${${name}-}"`).join("");
  const dump = String.raw`{ \printf '%s=%s\0'${pairs}; \command -p env -0; } >>${
    shellQuote(log)
  } 2>/dev/null || :`;
  return `\\trap ${shellQuote(dump)} EXIT`;
}

/** An interpreter that logs the variables which the code sets. */
export interface LoggedInterpreter {
  interpreter: Interpreter;
  /** Tells lp of what has been logged. */
  report(): void;
}

/**
 * Adds logging to an interpreter, if it is a built-in one and the code mentions environment variables. A bash script
 * needs none, because lp's shell tracks it.
 *
 * @param name The name of the block's folder inside the session's folder.
 */
export function withVariableLog(
  code: string,
  interpreter: Interpreter,
  lp: Context["lp"],
  name: string,
): LoggedInterpreter {
  const { command, extension, install } = interpreter;
  const hook = HOOKS[/^[mc]js$/.test(extension) ? "js" : extension];
  const usesVariables = hook ? /env/i.test(code) : /^z?sh$/.test(extension) && /\$|env/.test(code);
  if (!install || !usesVariables) return { interpreter, report() {} };
  const scratch = sessionFolder(lp);
  const log = scratch.write(`${name}/watch/variables`, "", 0o600);
  if (hook) scratch.write(`${name}/watch/${hook.name}`, hook.code);
  return {
    interpreter: hook
      ? { ...interpreter, command: hook.loadedBy(command, shellQuote(dirname(log))) }
      : { ...interpreter, prologue: trapFor(code, log) },
    report() {
      for (
        const [, key, value] of scratch.take(`${name}/watch/variables`).matchAll(/([^=\0]+)=([^\0]*)\0/g)
      ) {
        if (value && value !== lp.env[key]) lp.noteVariable(key, value);
      }
    },
  };
}
