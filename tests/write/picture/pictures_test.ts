import * as fc from "npm:fast-check@5.0.1";
import { plainText } from "../../../core/base/text/control_characters.ts";
import { LiveScreen } from "../../../core/shell/output/live_screen.ts";
import { update, type UpdateOptions } from "../../../mod.ts";
import { assert, block, type Project, scenario, textOf, viewsOf } from "../../support/scenario.ts";

const tryUpdate = async (p: Project, options: UpdateOptions = {}) =>
  viewsOf(await update({ ...p.optionsWith({ paths: ["README.md"], params: { timeout: 30 } }), ...options }));

async function updated(p: Project, page: string, options?: UpdateOptions) {
  p.write({ "README.md": page });
  const report = await tryUpdate(p, options);
  assert.ok(report.ok, report.messages);
  return report;
}

/** The rows of a picture, in every frame. */
const rowsOf = (svg: string) => svg.split("\n").filter((line) => line.startsWith("<g transform")).map(textOf);

/** Each screen that a terminal shows while it plays a recording. */
function screensOf(cast: string) {
  const [{ width, height }, ...events] = cast.trimEnd().split("\n").map((line) => JSON.parse(line));
  using screen = new LiveScreen({ cols: width, rows: height });
  return events.map(([, , text]) => (screen.write(text), plainText(screen.snapshot(0).lines.join("\n"))));
}

scenario("update writes a picture beside the page, and --check fails only when it is stale", async (p) => {
  p.write({ "out.txt": "\x1b[31mred\x1b[0m\n" });
  await updated(p, block("bash lp fmt=svg fn=img/demo title='A [demo]'", "cat out.txt"));
  assert.match(
    p.read("README.md"),
    /<!-- lp:output -->\n[^]*\n!\[A \\\[demo\\\]\]\(img\/demo\.svg\)\n[^]*\n<!-- lp:end -->/,
  );
  assert.deepEqual(rowsOf(p.read("img/demo.svg")), ["$ cat out.txt", "red"]);
  assert.ok((await tryUpdate(p, { check: true })).ok);
  const before = p.read("img/demo.svg");
  p.edit("out.txt", "31m", "32m");
  assert.match(
    (await tryUpdate(p, { check: true })).messages,
    /^README.md:1: The picture "img\/demo.svg" is out of date/,
  );
  assert.equal(p.read("img/demo.svg"), before);
});

scenario(
  "a picture is named after its block, and never replaces a file that the page does not name",
  async (p) => {
    const page = block("bash lp fmt=svg", "echo a") + block("bash lp fmt=svg theme=light", "echo a") +
      block("bash lp fmt=svg id=logo", "echo b");
    p.write({ "README.md": page, "logo.svg": "mine" });
    assert.match((await tryUpdate(p)).messages, /README.md:9: .*"logo.svg".*did not write/);
    assert.equal(p.read("logo.svg"), "mine");
    p.remove("logo.svg");
    await updated(p, page);
    assert.deepEqual(p.list(), ["README.md", "logo.svg", "readme-echo-a-2.svg", "readme-echo-a.svg"]);
  },
);

scenario("a wrong name or setting is an error at its block", async (p) => {
  const wrong: [string, RegExp][] = [
    ["fmt=svg theme=blue", /theme="blue": expected one of dark, light, auto/],
    ["fmt=replay speed=0", /speed=0: expected a number from/],
    ["fmt=svg fn=../out", /Cannot use fn="..\/out.svg"/],
    ["fmt=svg fn=.git/x", /must not be hidden/],
    ["cast=/tmp/a.cast", /Cannot use cast=/],
  ];
  for (const [header, message] of wrong) {
    await p.refuse("\n" + block(`bash lp ${header}`, "echo"), new RegExp(`index.md:2: .*${message.source}`));
  }
  await p.refuse(
    block("bash lp fmt=svg fn=a", "echo").repeat(2),
    /:5: .*the block at docs\/index.md:1 does so too/,
  );
  const { notes } = await p.expect(block("bash lp cast=int theme=blue", "echo a"), ["a"], { strict: true });
  assert.match(notes[0].message, /cast="int" means nothing to lp/);
  p.write({
    "docs/index.md": "`lp:comments theme=github-light`\n",
    "lp.yml": "repo_url: https://github.com/a/b\n",
  });
  const own = await p.test();
  assert.deepEqual([own.ok, own.notes], [true, []]);
});

scenario("a project's plugin keeps cast, speed and theme for itself", async (p) => {
  p.write({ "lp_plugins/own.ts": "export const run = (_, kw) => `${kw.cast} ${kw.speed} ${kw.theme}`;" });
  p.write({ "docs/index.md": block("text lp:own cast=a.cast speed=fast theme=blue", "x") });
  assert.deepEqual((await p.build()).outputs, ["a.cast fast blue"]);
  assert.ok(!p.has("site/a.cast"));
});

scenario("control codes and markup stay text", async (p) => {
  const markup = `</text><script>x</script> ]]> &amp; "q" {{ a }}`;
  p.write({
    "out.txt":
      `${markup}\n\x1b]0;t\x07\x00\x01\ufffe\x1b]8;;javascript:x\x07link\x1b]8;;\x07 \x1b[8mhidden\x1b[0m.\n`,
  });
  await updated(p, block(`bash lp fmt=replay fn=a title='<b>"&'`, "cat out.txt"));
  const svg = p.read("a.svg");
  assert.deepEqual(rowsOf(svg).slice(1), [markup, "\ufffdlink       ."]);
  const parse =
    "import sys, xml.etree.ElementTree as x; print(*sorted({e.tag.split('}')[1] for e in x.parse('a.svg').iter()}))";
  assert.equal((await p.run(["python3", "-c", parse])).stdout, "circle g path rect style svg text\n");
  assert.doesNotMatch(svg.replace('xmlns="http://www.w3.org/2000/svg"', ""), /http|javascript|url\(|@import/);
}, ["python3"]);

scenario("a transcript gets its picture from the output, however it is marked", async (p) => {
  const body = ["% seq 3", "1", "..."];
  await updated(
    p,
    "`lp:page transcripts`\n\n" + block("console lp fmt=svg fn=a", ...body) +
      "<!-- lp: fmt=replay fn=b -->\n" +
      block("console", ...body) + block("pycon lp fmt=svg fn=c", ">>> 6 * 7", "42") +
      "`lp:page fmt=svg`\n\n" + block("console", ...body),
  );
  for (const name of ["a", "b", "readme-seq-3"]) {
    assert.deepEqual(rowsOf(p.read(`${name}.svg`)), ["% seq 3", "1", "2", "3"]);
  }
  assert.deepEqual(rowsOf(p.read("c.svg")), [">>> 6 * 7", "42"]);
  const report = await tryUpdate(p, { check: true, strict: true });
  assert.ok(report.ok, report.messages);
}, ["python3"]);

const SCREENS =
  "printf '\\e[?1049h\\e[Hfirst\\e[2;1H\\e[44m\\e[K\\e[0m'; read -sn1; printf '\\e[Hother'; read -sn1; printf '\\e[?1049lbye\\n'";

scenario("a replay shows each screen and bar, and ends on the still picture", async (p) => {
  p.write({ "app.sh": SCREENS });
  const start = [
    "printf '10%%\\r50%%\\r99%%\\n'",
    "bash app.sh # lp: expect=first",
    "send-keys: x # lp: expect=other",
  ];
  await updated(
    p,
    block("bash lp tty cols=30 fmt=replay fn=a cast=a.cast", ...start, "send-keys: q # lp: expect=bye") +
      block("bash lp tty cols=30 fmt=svg fn=b", ...start, "send-keys: q # lp: expect=bye") +
      block("bash lp tty cols=30 fmt=svg fn=c", ...start),
  );
  const screens = screensOf(p.read("a.cast")).map((screen) => screen.trimEnd());
  const places = ["$ pri", "\n10%", "\n50%", "\n99%", "first", "other", "bye"].map((end) =>
    screens.findIndex((screen) => screen.endsWith(end))
  );
  assert.deepEqual(places, places.filter((place) => place >= 0).sort((a, b) => a - b));
  assert.equal(screens.at(-1), rowsOf(p.read("b.svg")).join("\n"));
  const lastFrame = p.read("a.svg").split("\n").filter((line) => !line.includes('class="a h"')).join("\n");
  assert.deepEqual(rowsOf(lastFrame), rowsOf(p.read("b.svg")));
  assert.deepEqual(rowsOf(p.read("c.svg")), ["other", " ".repeat(30)]);
});

scenario("a recording is asciicast v2, with timing that lp chooses", async (p) => {
  await updated(
    p,
    [1, 2].map((speed) => block(`bash lp cast=${speed}.cast speed=${speed} title=T cols=20 rows=3`, "seq 5"))
      .join(""),
  );
  const [[header, ...events], [fast]] = [1, 2].map((n) =>
    p.read(`${n}.cast`).trimEnd().split("\n").map((line) => JSON.parse(line))
  );
  const times = events.map(([time]) => time);
  assert.deepEqual(header, {
    version: 2,
    width: 20,
    height: 3,
    duration: times.at(-1),
    title: "T",
    env: { TERM: "xterm-256color" },
  });
  assert.deepEqual(times, times.toSorted((a, b) => a - b));
  assert.deepEqual(
    new Set(events.map(([time, code, data, ...rest]) => `${typeof time} ${code} ${typeof data}${rest}`)),
    new Set(["number o string"]),
  );
  assert.ok(Math.abs(fast.duration * 2 - header.duration) < 0.05);
  assert.equal(screensOf(p.read("1.cast")).at(-1), "3\n4\n5");
});

scenario("the same output gives the same files, however it is cut into writes", async (p) => {
  const output =
    "plain\n\x1b[1;32m日本語 🎉\x1b[0m\n10%\r\x1b[K60%\r\x1b[Kkey s3cr3t-v4lue\na: 0\nb: 0\n\x1b[2Aa: 1\n\n" +
    "\x1b[?1049h\x1b[H┌─┐\x1b[2;1Hone\x1b[2;1Htwo\x1b[?1049l\x1b[?1049h\x1b[Hmenu\x1b[3;1Hready";
  const size = new TextEncoder().encode(output).length;
  p.env.MY_TOKEN = "s3cr3t-v4lue";
  p.write({
    "out.txt": output,
    "cut.py": "import os, time\ndata, cuts = open('out.txt', 'rb').read(), eval(open('cuts').read())\n" +
      "for a, b in zip([0] + cuts, cuts + [len(data)]):\n    os.write(1, data[a:b])\n    time.sleep(0.003)\ninput()\n",
  });
  const filesFor = async (cuts: number[]) => {
    p.write({ cuts: JSON.stringify(cuts.sort((a, b) => a - b)) });
    await updated(
      p,
      ["svg", "replay"].map((fmt) =>
        block(`bash lp tty fmt=${fmt} fn=${fmt} cast=${fmt}.cast`, "python3 cut.py # lp: expect=ready")
      ).join(""),
    );
    return ["svg.svg", "replay.svg", "replay.cast"].map(p.read);
  };
  const whole = await filesFor([]);
  assert.deepEqual(rowsOf(whole[0]), ["menu", "ready"]);
  await fc.assert(
    fc.asyncProperty(
      fc.uniqueArray(fc.nat(size), { minLength: 8, maxLength: 40 }),
      async (cuts) => assert.deepEqual(await filesFor(cuts), whole),
    ),
    { seed: 19, numRuns: 5, endOnFailure: true },
  );
}, ["python3"]);

scenario("no frame holds a secret, a part of one, or what rpl has replaced", async (p) => {
  const secret = p.env.MY_TOKEN = "Zq7Kw9Xv2Jy4";
  p.env.TWO_LINE_SECRET = "Qj1Qj1\nVk2Vk2";
  p.write({
    "show.sh": [
      `for n in 1 2 5 9 12; do printf '\\rkey %s' \${MY_TOKEN:0:n}; done; printf '\\r\\e[Kstep 1'`,
      `printf '\\r%s\\rhalf\\r\\e[Kstep 2' $MY_TOKEN`,
      `printf '\\r\\e[K/home/al\\r/home/alice\\r\\e[Kstep 3\\n'`,
      `printf 'Qj1Qj1\\rQj1Qj1\\nVk2\\rVk2Vk2\\n'`,
      `printf '\\e[?1049h\\e[1;15H%s\\e[H\\e[2J\\e[?1049ldone\\n' $MY_TOKEN`,
    ].join("\n"),
  });
  const page = block(
    "bash lp tty cols=20 fmt=replay fn=a cast=a.cast rpl=['/home/alice', '~']",
    "bash show.sh",
  );
  await updated(p, page);
  await p.build({ paths: ["README.md"] });
  const film = atob(/data-film="(.*?)"/.exec(p.read("site/index.html"))![1]);
  const texts = [
    textOf(p.read("a.svg")),
    screensOf(p.read("a.cast")).join("\n"),
    film,
    p.read("README.md.lp.json"),
  ];
  for (const text of texts) {
    assert.match(text, /key \*\*\*[^]*step 1[^]*step 2[^]*~[^]*step 3|step 3[^]*key \*\*\*/);
    assert.doesNotMatch(text, new RegExp(`key Z|${secret.slice(0, 4)}|${secret.slice(-4)}|home/al|Qj1|Vk2`));
  }
});

scenario("a statement's own mask and rpl apply to the screens that follow it", async (p) => {
  p.env.PIN = "4711";
  const draw = `printf '\\e[?1049h\\e[H%s one' $PIN; read -sn1; printf ' two'; read`;
  await p.expect(
    block(
      "bash lp tty timeout=30",
      `${draw} # lp: expect=one mask=PIN rpl=['one', 'uno']`,
      "send-keys: x # lp: expect=two",
    ),
    ["*** uno\n*** uno two"],
  );
});

scenario("a replay stays under 100 KB, however much is drawn", async (p) => {
  p.write({
    "noise.py": "import random\nrandom.seed(1)\nfor n in range(1500):\n" +
      "    print('\\x1b[H' + ''.join(f'\\x1b[3{random.randrange(8)}m{random.random():.6f}' + ' \\n'[i % 5 > 3] for i in range(40)))\nprint('end')\n",
  });
  await updated(
    p,
    block(
      "bash lp fmt=replay fn=a",
      "python3 noise.py",
      ...Array.from({ length: 9 }, (_, i) => `seq ${i}0001 ${i}2000`),
    ),
  );
  assert.ok(p.bytes("a.svg").length < 100_000);
  const rows = rowsOf(p.read("a.svg"));
  assert.deepEqual([rows.filter((row) => row.startsWith("$ ")).length, rows.at(-1)], [10, "82000"]);
}, ["python3"]);

scenario("only frames count for the cache, and a cached result gives the same files", async (p) => {
  const page = (header: string) =>
    block(`bash lp eval=on_change ${header}`, "echo >> runs; printf '1\\r2\\n'");
  await updated(p, page(""));
  await updated(p, page("fmt=svg fn=a theme=light"));
  assert.equal(p.runs("runs"), 1);
  await updated(p, page("fmt=replay fn=a"));
  const fresh = p.read("a.svg");
  await updated(p, page("fmt=replay fn=b speed=2 cast=b.cast"));
  assert.equal(p.runs("runs"), 2);

  p.remove("a.svg");
  const { messages } = await updated(p, page("fmt=replay fn=a"), { noExec: true });
  assert.match(messages, /Left out "a.svg"/);
  assert.ok(!p.has("a.svg"));
  p.write({ "a.svg": "stale" });
  await p.build({ paths: ["README.md"], format: "gfm", out: "out", noExec: true });
  assert.equal(p.read("out/a.svg"), fresh);
  assert.equal(p.read("out/README.md").trim(), "![Terminal: echo \\>\\> runs; printf '1\\\\r2\\\\n'](a.svg)");

  p.edit("README.md.lp.json", '"text": "1"', '"text": 1');
  assert.match((await tryUpdate(p)).messages, /is damaged/);
});

scenario(
  "a blacklisted word in a frame fails its block",
  (p) =>
    p.refuse(block("bash lp fmt=replay", "printf 'inter%s\\r\\e[Kfine\\n' nal"), /holds a word/, {
      env: { blacklisted_words: "internal" },
    }),
);

scenario("frames from the sandbox are kept, without the scratch folder's path", async (p) => {
  p.write({
    "docs/index.md": block(
      "bash lp tty timeout=30 scratch fmt=replay fn=a",
      "printf 'in %s\\r\\e[Kdone\\n' $PWD",
    ),
  });
  const files = [];
  for (const sandbox of [false, true]) {
    await p.build({ format: "gfm", sandbox });
    files.push(p.read("site/a.svg"));
    p.remove("docs/index.md.lp.json");
  }
  assert.equal(files[0], files[1]);
  assert.deepEqual(rowsOf(files[0]).slice(1).map((row) => row.slice(0, 3)), ["in ", "don"]);
}, ["bwrap"]);

scenario("a site has the player only on the pages that use it", async (p) => {
  p.write({
    "docs/still.md": block("bash lp fmt=svg", "echo a"),
    "docs/index.md": block("bash lp fmt=replay cast=a.cast", "echo b"),
  });
  await p.build();
  assert.match(p.read("site/index.html"), /player\.css[^]*player\.js/);
  assert.doesNotMatch(p.read("site/still/index.html"), /player|lp-tabs|\.svg"/);
  assert.equal(screensOf(p.read("site/a.cast")).at(-1), "$ echo b\nb");
});

scenario("a block with shown=next gets its picture, and its output is still compared", async (p) => {
  p.write({ "out.txt": "one\n" });
  await updated(p, block("bash lp shown=next fmt=replay fn=demo", "cat out.txt") + block("text", "old"));
  assert.match(p.read("README.md"), /\(demo\.svg\)\n[^]*<!-- lp:end -->\n\n```text\none\n```/);
  assert.equal(rowsOf(p.read("demo.svg")).at(-1), "one");
  assert.ok((await tryUpdate(p, { check: true })).ok);
  p.write({ "out.txt": "two\n" });
  assert.match((await p.test({ paths: ["README.md"] })).messages, /differs[^]*-one\n\+two/);
});

scenario("lp:exec takes cast and theme", async (p) => {
  await updated(
    p,
    block("sh lp:exec fmt=svg fn=a cast=a.cast", "echo hi") +
      block("sh lp:exec fmt=svg fn=b theme=light", "echo hi"),
  );
  assert.match(screensOf(p.read("a.cast")).at(-1)!, /echo hi\nhi/);
  assert.notEqual(p.read("a.svg"), p.read("b.svg"));
});

scenario("a transcript's picture has no answer that the program did not echo", async (p) => {
  const ask = "$ read -p 'User: ' u; read -sp 'Pin: ' n; printf '\\n1\\r%s\\n' ${#n}";
  await updated(
    p,
    block("console lp tty fmt=replay fn=a cast=a.cast", ask, "User: ann", "Pin: hunter2", "7"),
  );
  assert.match(screensOf(p.read("a.cast")).at(-1)!, /\nUser: ann\nPin: ?\n7/);
  assert.doesNotMatch(p.read("a.svg") + p.read("a.cast"), /hunter/);
  assert.match(p.read("README.md"), /Pin: hunter2/);
});
