// What lp types must not depend on how much processor time lp or the program gets.
import { sendSignal } from "../../../core/shell/platform/common/signal_and_end_processes.ts";
import { platform } from "../../../core/shell/platform/mod.ts";
import { assert, block, type Project, scenario, scenariosOn, until } from "../../support/scenario.ts";
import { holds } from "../../support/transcripts.ts";

/** Runs `lp test`, and in every 50 ms lets its process run for 10 ms and stops it for the rest. */
async function testWhilePaused(p: Project, pages: string[]) {
  pages.forEach((page, i) => p.write({ [`docs/${i}.md`]: page }));
  const { child, done } = p.start(["test", "--json", "--jobs", String(pages.length)]);
  await until("the first dialog", () => p.has("started"));
  let stopping: ReturnType<typeof setTimeout> | undefined;
  const continuing = setInterval(() => {
    sendSignal(child.pid, "SIGCONT");
    stopping = setTimeout(() => sendSignal(child.pid, "SIGSTOP"), 10);
  }, 50);
  await child.status;
  clearInterval(continuing);
  clearTimeout(stopping);
  const { stdout, stderr } = await done;
  const { blocks } = JSON.parse(stdout) as { blocks: { statements: { matches?: boolean }[] }[] };
  return { verdicts: blocks.flatMap(({ statements }) => statements.map(({ matches }) => matches)), stderr };
}

for (const [terminal, count] of [["pty", platform.name === "linux" ? 400 : 20], ["tmux", 20]] as const) {
  const test = scenariosOn(terminal);

  test(`${count} dialogs pass while lp is stopped and continued`, async (p) => {
    // The pause lets lp go back to waiting before the prompt is printed, so that a stop can fall between the two.
    const dialogs = Array.from({ length: count }, (_, i) => [
      `$ : >started; sleep 0.0${i % 3}; read -p 'Name: ' name; echo "Hi $name"`,
      `Name: user${i}`,
      `Hi user${i}`,
    ]);
    // Ten pages run side by side, since each dialog takes several of lp's short turns.
    const pages = Array.from({ length: 10 }, (_, page) =>
      block(
        `console lp session=s${page} terminal=${terminal} timeout=60`,
        ...dialogs.filter((_, i) => i % 10 === page).flat(),
      ));
    const { verdicts, stderr } = await testWhilePaused(p, pages);
    assert.equal(verdicts.filter(Boolean).length, count, stderr.slice(0, 2000));
  });

  test("keys wait for a slow prompt, so that the output holds neither prompt nor echo", (p) =>
    p.expect(
      block("bash lp session=s", `send-keys: "PS1='$(sleep 0.1)$ '" Enter`) +
        block("bash lp session=s", "send-keys: 'echo 1' Enter 'echo 2' Enter"),
      ["", "1\n2"],
    ));

  test("keys wait for a prompt that the page has changed", (p) =>
    p.expect(block("bash lp session=s", "send-keys: PS1=: Enter 'echo 1' Enter 'echo 2' Enter"), ["1\n2"]));

  test("a prompt that passes through a pipeline is answered", (p) =>
    holds(
      p,
      block(
        "console lp session=s",
        `$ for i in 1 2 3; do printf 'Name: '; read name; echo "Hi $name"; done | cat | cat`,
        ...["Ann", "Bob", "Cy"].flatMap((name) => [`Name: ${name}`, `Hi ${name}`]),
      ),
    ));
}

scenario("a transcript of 120 REPL lines passes with the default timeout", (p) => {
  const lines = Array.from({ length: 120 }, (_, i) => [`>>> ${i} + 1`, `${i + 1}`]);
  return holds(p, block("console lp tty", "$ python3 -q", ...lines.flat()));
}, ["python3"]);

scenario("timeout counts for each answer, not for the whole dialog", (p) => {
  const lines = Array.from({ length: 10 }, (_, i) => [`Next: a${i}`, `got a${i}`]);
  const program = `$ for i in {0..9}; do read -p 'Next: ' x; sleep 0.3; echo "got $x"; done`;
  return holds(p, block("console lp tty timeout=2", program, ...lines.flat()));
});

scenario(
  "a program that hangs after an answer still times out",
  (p) =>
    p.refuse(
      block("console lp tty timeout=1", "$ read -p 'Go: '; sleep 60", "Go: yes"),
      /timed out after 1 s/,
    ),
);
