/** Recognizes the commands that `lp adopt` never runs, such as package installers. */
import { basename } from "../../../base/files/posix_path.ts";
import type { ShellFacts } from "./analyze_shell_command.ts";

const PACKAGE_MANAGER = new RegExp(
  "^(pip[\\d.]*|pipx|pipenv|uv|poetry|pdm|conda|(micro)?mamba|pixi|easy_install|npm|pnpm|yarn|bun|deno|gem|bundle|cargo|rustup|" +
    "go|composer|cpanm?|cabal|stack|opam|luarocks|nimble|dotnet|asdf|mise|nvm|brew|port|apt|apt-get|aptitude|dnf|yum|" +
    "zypper|apk|pkg|pkgin|pkg_add|snap|flatpak|choco|scoop|winget|guix|nix|g?make|setup\\.py)$",
);
const INSTALLS = /^(b?install|i|ci|add|get|require|sync|reinstall|uninstall|remove|update|upgrade|develop)$/;
/**
 * Programs that always count as installers. They either take their action as an option, or only ever install a
 * package or fetch and run one.
 */
const ALWAYS_INSTALLS = /^(pacman|yay|emerge|nix-env|xbps-install|dpkg|rpm|uvx|pnpx|bunx)$/;
const DOWNLOADER = /^(curl|wget)$/;
const INTERPRETER = /^((ba|z|da|k|fi)?sh|python[\d.]*|ruby|perl|node|php)$/;

function installs([first, ...rest]: readonly string[]): boolean {
  const operands = rest.filter((word) => !word.startsWith("-"));
  // As in `python -m pip install` and `python setup.py install`.
  if (INTERPRETER.test(basename(first))) return operands.length > 0 && installs(operands);
  const program = basename(first);
  return ALWAYS_INSTALLS.test(program) ||
    (PACKAGE_MANAGER.test(program) && operands.slice(0, 2).some((word) => INSTALLS.test(word)));
}

/** Whether an interpreter gets its script from its input or from a substitution, and not from a file or a module. */
const runsInput = ([program, ...words]: readonly string[]): boolean =>
  INTERPRETER.test(basename(program)) &&
  (words.some((word) => /^(-s?|--)$|\((curl|wget) /.test(word)) ||
    words.every((word) => word.startsWith("-")));

/** Why a command must not run, if it must not. */
export function refusalOf({ calls, programs }: ShellFacts): string | undefined {
  const runsDownload = programs.some((name) => DOWNLOADER.test(name)) && calls.some(runsInput);
  if (runsDownload || calls.some(installs)) return "it installs software, which lp never tries";
  return programs.some((name) => /^(sudo|doas)$/.test(name)) ? "it needs the rights of root" : undefined;
}
