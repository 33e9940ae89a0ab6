import { assert, type Project, scenario } from "../support/scenario.ts";

const pictureIn = (p: Project, html: string) => p.bytes(`site/${/<img src="([^"]+)"/.exec(html)![1]}`);
const shot = (params: string) => `\`lp:screenshot ${params}\`\n`;

scenario("screenshot: a page is taken once, and again when forced", async (p) => {
  let visits = 0;
  const url = p.host(({ url }) => {
    if (url.includes("/app")) visits++;
    return new Response("<h1>Hello</h1>", { headers: { "content-type": "text/html" } });
  });
  const page = shot(`url="${url}/app?token=hush" width=640 height=480`);
  const html = await p.html(page);
  const view = new DataView(pictureIn(p, html).buffer);
  assert.deepEqual([view.getUint32(16), view.getUint32(20)], [640, 480]);
  assert.match(html, /src="img\/127_0_0_1_\d+_app-\w+\.png"/);
  assert.doesNotMatch(html, /hush/);
  assert.equal(await p.html(page), html);
  assert.equal(visits, 1);
  await p.html(page, { params: { force: true } });
  assert.equal(visits, 2);
}, ["chromium"]);

scenario("screenshot: a local file as JPEG, after a delay", async (p) => {
  p.write({ "docs/a.html": "<script>setTimeout(() => document.write('<h1>Late</h1>'), 20000)</script>" });
  const early = pictureIn(p, await p.html(shot("url=a.html format=jpeg into=shots")));
  const late = pictureIn(p, await p.html(shot("url=a.html format=jpeg into=shots delay=30000")));
  assert.deepEqual([...late.subarray(0, 2)], [0xff, 0xd8]);
  assert.ok(late.length > early.length);
  assert.ok(p.has("site/shots"));
}, ["chromium"]);

scenario("screenshot: a page that does not load fails the block", async (p) => {
  const url = p.host(() => new Response(null, { status: 500 }));
  await p.refuse(shot(`url=${url}`), /Cannot take a screenshot of .*net::ERR_/);
}, ["chromium"]);

scenario("screenshot: a page that never ends times out, and no browser process is left", async (p) => {
  const answer = Promise.withResolvers<Response>();
  const url = p.host(() => answer.promise);
  p.cleanups.push(() => answer.resolve(new Response()));
  p.program("noting", `printf '%s\\n' "$@" > ${p.at("args")}; exec chromium "$@"`);
  await p.refuse(shot(`url=${url} timeout=3`), /timed out after 3 s/, { env: { browser: "noting" } });
  const profile = /--user-data-dir=(.*)/.exec(p.read("args"))![1];
  assert.ok(!(await p.bash("ps -eww -o args")).includes(profile));
  assert.ok(!p.has(profile));
}, ["chromium", "ps"]);

scenario("screenshot: the browser is chosen by $browser, and gets a profile of its own", async (p) => {
  p.write({ "docs/a.html": "" });
  p.program("mine", `printf '%s\\n' "$@" > ${p.at("args")}; echo "no display" >&2; exit 3`);
  await p.refuse(shot("url=a.html"), /"a.html": no display/, { env: { browser: "mine" } });
  const args = p.read("args");
  assert.equal(args.includes("--no-sandbox"), Deno.uid() === 0);
  assert.match(args, /--disable-background-networking/);
  assert.ok(!p.has(/--user-data-dir=(.*)\/profile/.exec(args)![1]));
});

scenario("screenshot: bad input is refused", async (p) => {
  p.write({ "docs/a.html": "" });
  await p.refuse(shot("width=9"), /needs url=/);
  await p.refuse(shot("url=b.html"), /no http\(s\) URL and no file/);
  await p.refuse(shot("url=a.html format=gif"), /Cannot use format="gif"/);
  await p.refuse(shot("url=a.html delay=soon"), /Cannot use delay="soon"/);
  const env = { PATH: p.at("none"), BROWSER: "", browser: "" };
  await p.refuse(shot("url=a.html"), /"chromium".*apt install chromium/, { env });
});
