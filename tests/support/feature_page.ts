import { assert, block, count, textOf } from "./project.ts";

/** Prints the secret, and a word that appears in no page's source. */
const SAY = "echo $A_TOKEN sum$((6 * 7))";
export const FEATURES: Record<string, string> = {
  transcript: block("console lp", `$ ${SAY}`, "*** ..."),
  dialog: block("console lp tty", `$ read -p 'Name: ' x; ${SAY}`, "Name: Ada", "*** ..."),
  shown: block("bash lp shown=next", SAY) + block("text", "*** ..."),
  doctest: block("python lp", ">>> import os; print(os.environ['A_TOKEN'], f'sum{6 * 7}')", "*** ..."),
  hidden: "<!-- lp:bash\nX=1\n-->\n\n" + block("console lp", `$ test $X && ${SAY}`),
  retry: block("bash lp retry=30 asserts=2", "echo >> n; wc -l < n", SAY),
  conditions: block("bash lp requires=sh if=true", SAY) + block("bash lp cleanup session=c", `pwd; ${SAY}`),
  exec: block("sh lp:exec", SAY),
  kernel: block("python lp:kernel", "import os; print(os.environ['A_TOKEN'], f'sum{6 * 7}')"),
  steps: "<!-- lp: step -->\n" + block('ini title="step.ini"', "size = {one}") +
    "<!-- lp: file=step.ini -->\n" + block("diff", "-size = {one}", "+size = two") +
    "<!-- lp: step shown=next -->\n" + block("sh", "cat step.ini", SAY) +
    block("text", "size = two", "*** ..."),
  svg: block("bash lp fmt=svg", `pwd; ${SAY}`),
  replay: block("bash lp tty fmt=replay cast=demo.cast", `printf '%s\\r' $A_TOKEN $PWD; ${SAY}`),
};

export const SURROUNDINGS = '`lp:page scratch env={"A_TOKEN":"made-up-value"} timeout=60`\n\n';
export const NEEDS = ["python:ipykernel"];
export const LEAK = /made-up-value|lp-tmp-/;

/** All features on one page, which runs only when it has changed. */
export function featurePage(isMdx = false) {
  const page = "---\ntitle: Features\n---\n\n" +
    SURROUNDINGS.replace("scratch", "scratch eval=on_page_change") +
    Object.entries(FEATURES).map(([name, text]) => `## ${name}\n\n${text}`).join("") +
    block("bash lp requires=no-such-program", "echo unmet$((6 * 7))");
  return isMdx ? page.replaceAll("<!--", "{/*").replaceAll("-->", "*/}") : page;
}

/** Checks the built form of {@link featurePage}, in HTML or markdown. */
export function assertFeaturesShown(page: string) {
  assert.doesNotMatch(page, LEAK);
  assert.doesNotMatch(page, /X=1|unmet42|lp:page/);
  const text = textOf(page);
  // A transcript is shown with the page's own lines, which have been verified by now.
  assert.ok(count(text, "*** ...") >= 4 && count(text, "*** sum42") >= 5, text);
  // Starlight draws the signs of a diff with CSS, so they are not in its text.
  assert.match(text, /size = \{one\}[^]*size = \{one\}\s*\+?size = two[^]*cat step\.ini[^]*size = two/);
  assert.match(text, /Name: Ada[^]*\/tmp\/scratch/);
}
