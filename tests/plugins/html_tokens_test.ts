import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { joinTokens, tokenizeHtml } from "../../plugins/_html/tokens.ts";
import { htmlBlock, inlineSvg, withoutScripts } from "../../plugins/_script/raw_html.ts";

Deno.test("the tokens of any text, joined, are that text", () => {
  const pieces =
    `< > </ /> <a <script> </script> <style> <!-- --> <!doctype <?x " ' = &amp; & \n \r\n \0 é 😀 x`;
  const texts = fc.array(fc.constantFrom(" ", ...pieces.split(" "))).map((list) => list.join(""));
  fc.assert(
    fc.property(texts, (html) => assert.equal(joinTokens(tokenizeHtml(html)), html)),
    { seed: 1, numRuns: 3000 },
  );
});

Deno.test("a < or > in an attribute or a script does not confuse the HTML that a block shows", () => {
  assert.equal(
    withoutScripts('<a title="<script>">x</a><script>"<b>"</script>'),
    '<a title="<script>">x</a>',
  );
  assert.ok(htmlBlock('<a title=">"\n\nid=a>x\n\ny</a>').includes('<a title=">"\nid=a>x&#10;\ny</a>'));
  assert.match(
    inlineSvg('<!-- <svg> --><svg id=">" viewBox="0 0 1 1"/>'),
    /\n<svg style="max-width[^"]*" id/,
  );
});
