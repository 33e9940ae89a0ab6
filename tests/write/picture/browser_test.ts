import { serveFolder, visit } from "../../support/browser.ts";
import { assertPlays, LAST_FRAME, REPLAY } from "../../support/replay_player.ts";
import { assert, block, scenario, until } from "../../support/scenario.ts";

scenario("the player plays, pauses and seeks, and is the last frame without JavaScript", async (p) => {
  await p.html(REPLAY.replace("fmt=replay", "fmt=replay speed=0.1"));
  const url = serveFolder(p);
  const { page, problems } = await visit(p, url, { reducedMotion: "reduce" });
  const [box, screen, bar] = [".lp-replay", ".lp-replay pre", ".lp-replay-bar"].map((each) =>
    page.locator(each)
  );
  const position = async () => Number(await bar.inputValue());
  const state = () => box.getAttribute("data-state");
  assert.deepEqual([await state(), await screen.innerText()], ["paused", LAST_FRAME]);
  const end = await position();

  await page.getByRole("button", { name: "Play" }).click();
  await until("it to move", async () => await position() > 0 && await position() < end);
  await page.getByRole("button", { name: "Pause" }).click();
  const stopped = await position();
  await page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))");
  assert.deepEqual([await state(), await position()], ["paused", stopped]);

  await screen.press("Home");
  assert.equal(await position(), 0);
  await screen.press(" ");
  assert.equal(await state(), "playing");
  await bar.click();
  assert.equal(await state(), "paused");
  assert.ok(Math.abs(await position() / end - 0.5) < 0.05);
  await bar.fill(String(end - 1));
  await bar.press(" ");
  await until("the end", async () => await state() === "paused" && await position() === end);
  await assertPlays(page);
  await page.locator(".lp-replay-row").last().click({ clickCount: 3 });
  assert.equal(String(await page.evaluate("getSelection().toString()")).trim(), "10%");
  assert.deepEqual(problems, []);

  const browser = page.context().browser()!;
  const [eager, plain] = [await browser.newPage(), await browser.newPage({ javaScriptEnabled: false })];
  await eager.goto(url);
  await eager.getByRole("button", { name: "Pause" }).waitFor();
  await plain.goto(url);
  assert.equal(await plain.locator(".lp-replay pre").innerText(), LAST_FRAME);
  assert.equal(await plain.locator(".lp-replay button").count(), 0);
}, ["chromium"]);

scenario(
  "an SVG replay plays without scripts, keeps its columns, and ends on the still picture",
  async (p) => {
    const body = ["printf '1\\r2\\r日本🎉|\\n┌─é──┐|\\n'"];
    p.write({
      "docs/index.md": ["svg", "replay"].map((fmt) =>
        block(`bash lp fmt=${fmt} fn=${fmt} cols=50 theme=auto`, ...body)
      ).join(""),
      "docs/both.html": '<img src="svg.svg"><br><img src="replay.svg">',
    });
    await p.build({ format: "gfm" });
    const url = serveFolder(p);
    const { page, problems } = await visit(p, `${url}replay.svg`);
    const seenAt = (share: number) =>
      page.evaluate(`(() => {
      for (const each of document.getAnimations()) {
        each.pause();
        each.currentTime = ${share} * each.effect.getTiming().duration;
      }
      return [...document.querySelectorAll("g[transform]")]
        .filter((row) => getComputedStyle(row).visibility === "visible").map((row) => row.textContent).slice(1).join();
    })()`);
    const seen = new Set();
    for (let share = 0; share < 1; share += 0.04) seen.add(await seenAt(share));
    assert.deepEqual([...seen], ["", "1", "2", "日本🎉|,┌─é──┐|"]);
    const bars = await page.evaluate(
      `[...document.querySelectorAll("text")].filter((text) => text.textContent === "|").map((text) => text.getBBox().x)`,
    ) as number[];
    assert.deepEqual(bars.map(Math.round), [54, 54]);

    const shots = [];
    for (const colorScheme of ["light", "dark"] as const) {
      await page.emulateMedia({ reducedMotion: "reduce", colorScheme });
      for (const name of ["svg", "replay"]) {
        await page.goto(`${url}${name}.svg`);
        shots.push(
          (await page.screenshot({ clip: { x: 0, y: 0, width: 500, height: 130 } })).toString("base64"),
        );
      }
    }
    assert.deepEqual([shots[0] === shots[1], shots[2] === shots[3], shots[0] === shots[2]], [
      true,
      true,
      false,
    ]);
    await page.goto(`${url}both.html`);
    assert.deepEqual(await page.evaluate("[...document.images].map((image) => image.naturalWidth)"), [
      486,
      486,
    ]);
    assert.deepEqual(problems.filter((problem) => !problem.includes("404")), []);
  },
  ["chromium"],
);
