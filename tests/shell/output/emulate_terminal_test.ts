import assert from "node:assert/strict";
import { plainText } from "../../../core/base/text/control_characters.ts";
import { emulate } from "../../../core/shell/output/emulate_terminal.ts";
import { styledToHtml } from "../../../core/shell/output/ansi_to_html.ts";

const long = "x".repeat(300);
const rows = Array.from({ length: 30_000 }, (_, i) => `row ${i}`).join("\n");

const SEEN: [string, string, string][] = [
  ["tabs and inner spaces stay", "a\tb  \r\n\r\nc\r\n\r\n", "a\tb  \n\nc"],
  ["a progress bar", "10%\r50%\r100%\ndone\tnow", "100%\ndone\tnow"],
  ["a shorter frame leaves the rest", "loading\rdone", "doneing"],
  ["erasing", "loading\r\x1b[Kdone\nabc\x1b[2K\x1b[1Gx", "done\nx"],
  ["backspace", "abc\b\bX", "aXc"],
  ["cursor up", "a: 0\nb: 0\n\x1b[2Aa: 1\n\x1b[1B", "a: 1\nb: 0"],
  ["wide characters", "日本語\r\x1b[2Cx \n😀b\r\x1b[2Cc", "日x 語\n😀c"],
  ["a long line is not broken", `${long}\rY`, "Y" + long.slice(1)],
  ["nor with movement elsewhere", `${long}\na\n\x1b[Ab`, `${long}\nb`],
  ["a wide character at the edge", `${"x".repeat(119)}日本\na\n\x1b[Ab`, `${"x".repeat(119)}日本\nb`],
  ["nothing scrolls away", `${rows}\nold\n\x1b[Anew`, `${rows}\nnew`],
  ["clear", "a\nb\n\x1b[H\x1b[2J\x1b[3Jc", "c"],
  ["a full-screen program leaves nothing", "a\n\x1b[?1049h\x1b[Hedit\x1b[?1049lb", "a\nb"],
  ["one that still runs is shown", "a\n\x1b[?1049h\x1b[Hedit", "a\nedit"],
  ["titles, modes and bells", "\x1b]0;title\x07\x1b[?25la\x07\x1b(B\x00b\x1b[?25h", "ab"],
  ["a billion rows", "\x1b[999999999B\x1b[999999999S\x1b[999999999L\x1b[999999999Aa\x1b[999999999X", "a"],
];
for (const [name, raw, seen] of SEEN) {
  Deno.test(`emulation: ${name}`, async () => {
    assert.equal(plainText(await emulate(raw)), seen);
  });
}

const LOOKS: [string, string][] = [
  ["\x1b[1;31mx\x1b[0my", '<span class="lp-bold" style="color:var(--lp-ansi-1)">x</span>y'],
  [
    "\x1b[37;42mx\x1b[0;7my",
    '<span style="color:#000000;background:#3fb950">x</span><span style="color:#0d0f13;background:#e2e6ee">y</span>',
  ],
  ["\x1b[92mx\x1b[39my", '<span style="color:var(--lp-ansi-10)">x</span>y'],
  ["\x1b[38;5;196mx", '<span style="color:#ff0000">x</span>'],
  [
    "\x1b[38;2;1;200;3mx\x1b[38:2::4:5:6my",
    '<span style="color:#01c803">x</span><span style="color:#040506;color:oklch(from #040506 .68 c h)">y</span>',
  ],
  [
    "\x1b[3;4mx\ny",
    '<span class="lp-italic lp-underline">x</span>\n<span class="lp-italic lp-underline">y</span>',
  ],
  [
    "\x1b]8;;https://a.example/?a&b\x1b\\x\x1b]8;;\x1b\\y",
    '<a href="https://a.example/?a&amp;b" rel="nofollow noopener">x</a>y',
  ],
  ["\x1b]8;;javascript:alert(1)\x07<x>\x1b]8;;\x07", "&lt;x&gt;"],
];
for (const [raw, html] of LOOKS) {
  Deno.test(`styles: ${JSON.stringify(raw)}`, async () => {
    // With and without the emulator.
    for (const before of ["", "z\r", "\x1b[H"]) assert.equal(styledToHtml(await emulate(before + raw)), html);
  });
}
