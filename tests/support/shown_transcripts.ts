/** A page with every kind of transcript, and what its reader must get in any host. */
import { visit } from "./browser.ts";
import { assert, block, type Project } from "./project.ts";

const SHELL = [
  "# Colours first",
  String.raw`$ printf '\e[31mred\e[0m <b>{{ x }}</b> *y*\n'`,
  "red <b>{{ x }}</b> *y*",
  "$ seq 100",
  "1",
  "...",
  "100   # the last",
  "",
  "$ cat <<EOF",
  "> a",
  "> EOF",
  "a",
  "$ echo $DEMO_TOKEN",
  "***",
];
const PYTHON = [">>> def twice(x):", "...     return 2 * x", "...", ">>> twice(3)", "6"];
const echoing = (word: string) => [`$ echo ${word}`, word];
const behind = (margin: string, text: string) => text.trimEnd().replace(/^/gm, margin) + "\n\n";

export const HIDDEN_BLOCK =
  "<!-- lp:bash\ntrue > /dev/null backstage\nexport DEMO_TOKEN=$(echo sesame)12345\n-->";

/** Transcripts alone, in each way of marking and in each container. */
export const VISIBLE_TRANSCRIPTS = block("console lp", ...SHELL) +
  "<!-- lp -->\n" + block("pycon", ...PYTHON) +
  "Text\n\n<!-- lp -->\n\n" + behind("    ", echoing("indented").join("\n")) +
  "1. Step\n\n" + behind("    ", block("console lp", ...echoing("listed"))) +
  "Text\n\n" + behind("> ", block("console lp", ...echoing("quoted")));

export const TRANSCRIPTS = `# Transcripts\n\n${HIDDEN_BLOCK}\n\n${VISIBLE_TRANSCRIPTS}` +
  block("bash lp shown=next", "seq 7 70") + "It prints:\n\n" + block("text", "7", "...");

/** Opens the built page in Chromium. `content` selects the element that holds it. */
export async function assertTranscriptsShown(p: Project, url: string, content: string) {
  const { page, problems } = await visit(p, url, { permissions: ["clipboard-read", "clipboard-write"] });
  const terminals = page.locator(".lp-terminal");
  await terminals.last().locator(".lp-copy").waitFor();
  assert.deepEqual(
    await terminals.locator("code").allTextContents(),
    [SHELL, PYTHON, ...["indented", "listed", "quoted"].map(echoing)].map((lines) => lines.join("\n")),
  );
  assert.match(await page.locator("li .lp-terminal").innerText(), /listed/);
  assert.match(await page.locator("blockquote .lp-terminal").innerText(), /quoted/);
  const red = terminals.first().getByText("red", { exact: true });
  assert.equal(await red.evaluate((element) => getComputedStyle(element).color), "rgb(255, 123, 133)");
  assert.match(await page.locator(content).innerText(), /seq 7 70\s[^]*It prints:[^]*\s7\n\.\.\.\s*$/);
  assert.doesNotMatch(await page.content(), /backstage|sesame/);

  const copied = [];
  for (const terminal of (await terminals.all()).slice(0, 2)) {
    await terminal.hover();
    await terminal.locator("button:visible").click();
    await terminal.locator(".lp-copied").waitFor();
    copied.push(await page.evaluate("navigator.clipboard.readText()"));
  }
  assert.deepEqual(copied, [
    `${SHELL[1].slice(2)}\nseq 100\ncat <<EOF\na\nEOF\necho $DEMO_TOKEN`,
    "def twice(x):\n    return 2 * x\n\ntwice(3)",
  ]);
  assert.deepEqual(problems, []);
}
