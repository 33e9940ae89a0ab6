import { COMMANDS } from "../../../core/commands/cli/flags.ts";
import { assert, type Project, scenario, until } from "../../support/scenario.ts";

/** What is typed, and what a tab makes of it. */
const LINES = [
  ["lp upd", "lp update"],
  ["lp test --jun", "lp test --junit"],
  ["lp build --jun", "lp build --jun"],
  ["lp build --format g", "lp build --format gfm"],
  ["lp plugins fe", "lp plugins fetch"],
  ["lp completions z", "lp completions zsh"],
  ["lp test --strict gui", "lp test --strict guide.md"],
  ["lp test --config gui", "lp test --config guide.md"],
];

const SHELLS = {
  bash: ["bash --norc", "source ./script"],
  zsh: ["zsh -f", "autoload compinit; compinit -uD; source ./script"],
  fish: ["fish --no-config", "set fish_autosuggestion_enabled 0; source ./script"],
};

async function writeScript(p: Project, shell: string) {
  p.write({ script: (await p.lp(["completions", shell])).stdout, "guide.md": "" });
  p.program("lp", 'echo lp "$@" >> typed');
  p.env.HOME = p.dir;
}

for (const [shell, [start, load]] of Object.entries(SHELLS)) {
  scenario(`${shell} completes commands, their own flags, values and files`, async (p) => {
    await writeScript(p, shell);
    await p.tmux("new-session", "-d", "-c", p.dir, `env PATH='${p.env.PATH}' ${start}`);
    await p.tmux("send-keys", `${load}; touch loaded`, "Enter");
    await until("the shell", () => p.has("loaded"));
    const typed = () => p.read("typed").trimEnd().split("\n");
    for (const [i, [line]] of LINES.entries()) {
      await p.tmux("send-keys", line, "Tab", "Enter");
      await until(line, () => typed().length > i);
    }
    assert.deepEqual(typed(), LINES.map(([, completed]) => completed));
  }, [shell, "tmux"]);
}

scenario("every flag of every command is offered", async (p) => {
  await writeScript(p, "bash");
  for (const [name, { flags }] of Object.entries(COMMANDS)) {
    const offered = await p.bash(
      `. ./script; COMP_WORDS=(lp ${name} --) COMP_CWORD=2; _lp; echo "\${COMPREPLY[@]}"`,
    );
    assert.equal(offered.trim(), flags.map((flag) => `--${flag}`).join(" "));
  }
  assert.match((await p.lp(["completions", "csh"])).stderr, /needs one of: bash, zsh, fish/);
});
