import { assert, block, type Project, scenariosOn, sh } from "../../support/scenario.ts";

const session = (...body: string[]) => block("bash lp session=s", ...body);
/** A program that ends with this code once the file `stop` exists. */
const server = (exit: number) =>
  `sh -c 'echo $$ >pid; echo listening; until [ -e stop ]; do sleep 0.02; done; exit ${exit}'`;
/** Ends the server, and gives its shell a moment to print the prompt. */
const STOP = sh("touch stop; while kill -0 $(cat pid) 2>/dev/null; do sleep 0.02; done; sleep 0.2");
const NOTE = "2: The program ended with exit code 3 after its expect was met";

async function notesOn(p: Project, page: string) {
  p.write({ "docs/index.md": page });
  const { ok, messages, notes } = await p.test({ strict: true });
  assert.ok(ok, messages);
  return notes.map(({ line, message }) => `${line}: ${message}`);
}

for (const terminal of ["pty", "tmux"]) {
  const test = scenariosOn(terminal);

  test("a server that fails after its expect gets a note at its line", async (p) =>
    assert.deepEqual(await notesOn(p, session(`${server(3)} # lp: expect=listening`) + STOP), [NOTE]));

  test("a server that fails before it reads the session's next line gets a note", async (p) => {
    const page = session("echo listening; sleep 1; (exit 3) # lp: expect=listening", "echo next");
    assert.deepEqual(await notesOn(p, page), [NOTE]);
  });

  test("a background server that fails gets a note", async (p) => {
    const page = session(`${server(3)} & # lp: expect=listening`) + STOP + session("sleep 0", "echo next");
    assert.deepEqual(await notesOn(p, page), [NOTE]);
  });

  for (
    const [name, page] of Object.entries({
      "ends well": session(`${server(0)} # lp: expect=listening`) + STOP,
      "ends with the code that the page names": session(`${server(3)} # lp: expect=listening exit=any`) +
        STOP,
      "runs until the end": session(`${server(3)} # lp: expect=listening`),
      "is stopped by Ctrl-C": session(
        `sh -c 'trap "exit 1" INT; echo listening; sleep 60' # lp: expect=listening`,
        "send-keys: C-c",
      ),
    })
  ) test(`a server that ${name} gets no note`, async (p) => assert.deepEqual(await notesOn(p, page), []));
}
