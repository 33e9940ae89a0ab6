/** Completion scripts, made from the tables of commands and flags. */
import { COMMANDS, type CommandSpec, type Flag, FLAGS } from "./flags.ts";

type NamedFlag = Flag & { name: string };

const commands = Object.entries<CommandSpec>(COMMANDS).map(([name, { operands, help, flags }]) => ({
  name,
  help,
  actions: /^[a-z]+(\|[a-z]+)+/.exec(operands)?.[0].split("|") ?? [],
  takesFiles: /PATH|FILE/.test(operands),
  flags: flags.map((name): NamedFlag => ({ name, ...FLAGS[name] })),
}));
const NAMES = commands.map(({ name }) => name).join(" ");

const quoted = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;
const isPath = ({ value }: Flag): boolean => /^(DIR|FILE|PATH)$/.test(value ?? "");
const spellingsOf = ({ name, short }: NamedFlag): string[] => [`--${name}`, ...short ? [`-${short}`] : []];

function bash(): string[] {
  const values = Object.entries<Flag>(FLAGS).filter(([, { value }]) => value).map(([name, flag]) =>
    `    ${spellingsOf({ name, ...flag }).join("|")}) ${
      isPath(flag) ? "return" : `words='${flag.choices?.join(" ") ?? ""}'`
    } ;;`
  );
  return [
    "_lp() {",
    "  local word=${COMP_WORDS[COMP_CWORD]} words flags actions",
    "  case ${COMP_WORDS[1]} in",
    ...commands.map(({ name, flags, actions }) =>
      `    ${name}) flags='${flags.map(({ name }) => `--${name}`).join(" ")}' actions='${
        actions.join(" ")
      }' ;;`
    ),
    "  esac",
    "  case ${COMP_WORDS[COMP_CWORD-1]} in",
    ...values,
    `    *) if ((COMP_CWORD == 1)); then words='${NAMES} --help --version'`,
    "      elif [[ $word == -* ]]; then words=$flags",
    "      elif ((COMP_CWORD == 2)); then words=$actions; fi ;;",
    "  esac",
    '  COMPREPLY=($(compgen -W "$words" -- "$word"))',
    "}",
    "complete -o default -F _lp lp",
  ];
}

function zsh(): string[] {
  const specsOf = (flag: NamedFlag): string[] => {
    const values = isPath(flag) ? "_files" : flag.choices ? `(${flag.choices.join(" ")})` : " ";
    const rest = `[${flag.help.replace(/[[\]:]/g, "\\$&")}]${flag.value ? `:${flag.value}:${values}` : ""}`;
    return spellingsOf(flag).map((spelling) => `*${spelling}${rest}`);
  };
  return [
    "#compdef lp",
    "_lp() {",
    "  if ((CURRENT == 2)); then",
    `    local -a names=(${commands.map(({ name, help }) => quoted(`${name}:${help}`)).join(" ")})`,
    "    _describe command names",
    "    return",
    "  fi",
    "  shift words",
    "  ((CURRENT--))",
    "  case $words[1] in",
    ...commands.map(({ name, flags, actions, takesFiles }) => {
      const operands = [
        ...actions.length ? [`1:action:(${actions.join(" ")})`] : [],
        ...takesFiles ? ["*:path:_files"] : [],
      ];
      return `    ${name}) _arguments ${[...flags.flatMap(specsOf), ...operands].map(quoted).join(" ")} ;;`;
    }),
    "  esac",
    "}",
    'if [[ $funcstack[1] == _lp ]]; then _lp "$@"; else compdef _lp lp; fi',
  ];
}

function fish(): string[] {
  return [
    "complete -c lp -e",
    ...commands.flatMap(({ name, help, flags, actions, takesFiles }) => {
      const within = `complete -c lp -n '__fish_seen_subcommand_from ${name}'`;
      return [
        `complete -c lp -n __fish_use_subcommand -f -a ${name} -d ${quoted(help)}`,
        ...takesFiles ? [] : [`${within} -f`],
        ...actions.length
          ? [
            `${within} -n 'not __fish_seen_subcommand_from ${actions.join(" ")}' -f -a '${
              actions.join(" ")
            }'`,
          ]
          : [],
        ...flags.map((flag) => {
          const value = isPath(flag)
            ? " -r -F"
            : flag.value
            ? ` -x -a '${flag.choices?.join(" ") ?? ""}'`
            : "";
          return `${within} -l ${flag.name}${flag.short ? ` -s ${flag.short}` : ""}${value} -d ${
            quoted(flag.help)
          }`;
        }),
      ];
    }),
  ];
}

export const completionsFor = (shell: "bash" | "zsh" | "fish"): string =>
  ({ bash, zsh, fish })[shell]().join("\n") + "\n";
