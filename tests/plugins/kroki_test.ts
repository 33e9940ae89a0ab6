import { assert, block, scenario } from "../support/scenario.ts";

/** A stand-in for Kroki, named by `lp_kroki_server`. Gives the requests that it gets. */
function kroki(
  p,
  respond = (n) => new Response(`<svg xmlns="http://www.w3.org/2000/svg"><text>${n}</text></svg>`),
) {
  const requests = [];
  p.env.lp_kroki_server = p.host(async (request) => {
    const { method, url, headers } = request;
    requests.push({
      line: `${method} ${new URL(url).pathname}`,
      type: headers.get("content-type"),
      body: await request.text(),
    });
    return respond(requests.length);
  }) + "/base/";
  return requests;
}

scenario("the text is posted as it is, and each image has its own cached file", async (p) => {
  const requests = kroki(p);
  const vega = '{"mark":  "bar", "on": true}';
  p.write({ "docs/a.erd": "[Größe]" });
  const html = await p.html(
    block("json lp:kroki:vegalite eval=on_change", vega) +
      "`lp:kroki kroki_mode=erd src=a.erd eval=on_change`\n",
  );
  const type = "text/plain; charset=utf-8";
  assert.deepEqual(requests, [
    { line: "POST /base/vegalite/svg", type, body: vega },
    { line: "POST /base/erd/svg", type, body: "[Größe]" },
  ]);
  p.remove("site");
  await p.build();
  assert.equal(requests.length, 2);
  const images = [...html.matchAll(/<img src="(.*?)"/g)].map(([, url]) => p.read(`site/${url}`));
  assert.deepEqual(images.map((svg) => /<text>(\d)/.exec(svg)[1]), ["1", "2"]);
  assert.ok(!p.has("docs/img"));
});

scenario("PlantUML gets its tags and a preamble", async (p) => {
  const requests = kroki(p);
  p.write({ "docs/style/own.puml": "@startuml\nskinparam monochrome true\n@enduml\n" });
  p.write({
    "docs/index.md": block("text lp:kroki", "a -> b") +
      block("text lp:kroki puml=style/own.puml", "@startuml name", "a -> b", "@enduml") +
      block("text lp:kroki puml=style/gone.puml", "a -> b") +
      block("text lp:kroki", "@startjson", "[1]", "@endjson"),
  });
  assert.match((await p.build()).messages, /puml="style\/gone.puml": no such file/);
  const [bundled, ...others] = requests.map(({ body }) => body);
  assert.match(bundled, /^@startuml\n[^]*backgroundColor transparent[^]*\na -> b\n@enduml$/);
  assert.deepEqual(others, [
    "@startuml name\nskinparam monochrome true\na -> b\n@enduml",
    "@startuml\na -> b\n@enduml",
    "@startjson\n[1]\n@endjson",
  ]);
  await p.html(block("text lp:kroki", "a -> b"), { env: { lp_kroki_puml: "all_dark" } });
  assert.match(requests.at(-1).body, /backgroundColor #16181d/);
});

scenario("fn writes into the docs folder, and only there", async (p) => {
  const requests = kroki(p);
  assert.match(await p.html(block("text lp:kroki:graphviz fn=img/tide", "digraph{}")), /src="img\/tide.svg"/);
  assert.equal(p.read("docs/img/tide.svg"), p.read("site/img/tide.svg"));
  await p.refuse(block(`text lp:kroki fn=${p.at("x.svg")}`, "a -> b"), /must be relative/);
  assert.equal(requests.length, 1);
});

scenario("without a server, only graphviz is drawn", async (p) => {
  assert.match(
    await p.html(block("text lp:kroki:graphviz fn=img/tide", "digraph{moon->sea}")),
    /<svg[^]*moon/,
  );
  assert.match(p.read("docs/img/tide.svg"), /moon/);
  await p.refuse(block("text lp:kroki", "a -> b"), /server=URL or the variable lp_kroki_server/);
  await p.refuse(block("text lp:kroki server=nowhere", "a -> b"), /server="nowhere": expected an address/);
});

scenario("a failure quotes the server's message", async (p) => {
  const stalled = Promise.withResolvers();
  const answers = [
    new Response("Syntax Error? (line: 1)", { status: 400 }),
    new Response("<html><style>p{}</style><p>Bad gateway</p></html>", { status: 502 }),
    new Response(null, { status: 307, headers: { location: "/elsewhere" } }),
    new Response("<html><svg></svg>Please log in</html>"),
    stalled.promise,
  ];
  const requests = kroki(p, (n) => answers[n - 1]);
  p.cleanups.push(() => stalled.resolve(new Response()));
  const page = block("text lp:kroki", "a -> b");
  await p.refuse(page, /HTTP 400: Syntax Error\? \(line: 1\)/);
  await p.refuse(page, /HTTP 502: Bad gateway$/);
  await p.refuse(page, /HTTP 307: it redirects to "\/elsewhere"/);
  await p.refuse(page, /no SVG: Please log in/);
  assert.equal(requests.length, 4);
  await p.refuse(block("text lp:kroki timeout=0.2", "a -> b"), /plantuml\/svg": timed out after 0.2 s/);
});

scenario("a dropped connection is reported without the password", async (p) => {
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  p.cleanups.push(() => listener.close());
  listener.accept().then((connection) => connection.close());
  p.env.lp_kroki_server = `http://me:hunter2@127.0.0.1:${listener.addr.port}`;
  const { messages } = await p.refuse(
    block("text lp:kroki", "a -> b"),
    /Cannot get the diagram from .*connection/i,
  );
  assert.doesNotMatch(messages, /hunter2/);
});
