import { findProgram } from "../../../../core/base/files/fs.ts";
import { assert, block, type Project, scenario, sh } from "../../../support/scenario.ts";

const BASH = findProgram("bash", Deno.env.toObject())!;

/** Puts a bash first on the PATH that reports the version of macOS, and marks the shells that it starts. */
function useOldBash(p: Project) {
  p.program(
    "bash",
    `[ "$1" != --version ] || { echo "GNU bash, version 3.2.57(1)-release"; exit; }\nIS_OLD=yes exec -a bash ${BASH} "$@"`,
  );
  Object.assign(p.env, { LP_PLATFORM: "portable", HOMEBREW_PREFIX: p.at("brew") });
}

/** Leaves no bash on the PATH but the old one. */
function hideOtherBashes(p: Project) {
  for (const name of ["ps", "stty", "cat", "env", "rm", "mkfifo"]) {
    Deno.symlinkSync(findProgram(name, p.env)!, p.at(`bin/${name}`));
  }
  p.env.PATH = p.at("bin");
}

const WHICH = "echo ${IS_OLD-no} $0";

async function run(p: Project, page = sh(WHICH) + block("bash lp session=s", WHICH)) {
  p.write({ "a.md": page });
  const { blocks, notes } = JSON.parse((await p.lp(["test", "--json", "a.md"])).stdout);
  return { outputs: blocks.map(({ output }) => output), notes: notes.map(({ message }) => message) };
}

scenario("an old bash is passed over for a newer one later on the PATH", async (p) => {
  useOldBash(p);
  const { outputs, notes } = await run(p);
  assert.deepEqual(outputs, ["no bash", "no bash"]);
  assert.deepEqual(notes, []);
}, ["ps"]);

scenario("a session in tmux gets the newer bash too", async (p) => {
  useOldBash(p);
  const { outputs } = await run(p, block("bash lp session=s terminal=tmux", "echo ${IS_OLD-no}"));
  assert.deepEqual(outputs, ["no"]);
}, ["ps", "tmux"]);

scenario("Homebrew's bash is found although it is not on the PATH", async (p) => {
  useOldBash(p);
  hideOtherBashes(p);
  Deno.mkdirSync(p.at("brew/bin"), { recursive: true });
  Deno.symlinkSync(BASH, p.at("brew/bin/bash"));
  assert.deepEqual((await run(p)).outputs, ["no bash", "no bash"]);
}, ["ps"]);

scenario("with only an old bash, blocks run, and one note says what does not hold", async (p) => {
  useOldBash(p);
  hideOtherBashes(p);
  const { outputs, notes } = await run(p);
  assert.deepEqual(outputs, ["yes bash", "yes bash"]);
  assert.equal(notes.length, 1);
  assert.match(notes[0], /bash 3\.2.*not masked.*error messages differ.*brew install bash/);
}, ["ps"]);
