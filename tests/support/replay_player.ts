import type { Page } from "npm:playwright-core@1.66.1";
import { assert, block } from "./project.ts";

export const REPLAY = block(
  "bash lp fmt=replay title='A {{ title }}' cast=a.cast",
  "printf '10%%\\r{{ <b> }}\\n'",
);
export const LAST_FRAME = "$ printf '10%%\\r{{ <b> }}\\n'\n{{ <b> }}";

/** Checks that the page's player of {@link REPLAY} has its style, and goes from frame to frame. */
export async function assertPlays(page: Page) {
  const bar = page.getByRole("slider", { name: "Position" });
  const screen = page.locator(".lp-replay pre");
  await bar.press("End");
  assert.equal(await screen.innerText(), LAST_FRAME);
  for (let i = 0; i < 2; i++) await bar.press("ArrowLeft");
  assert.match(await screen.innerText(), /\n10%$/);
  assert.equal(await page.locator(".lp-replay-title").innerText(), "A {{ title }}");
  assert.equal(
    await page.evaluate("getComputedStyle(document.querySelector('.lp-replay-controls')).display"),
    "flex",
  );
}
