import { gzipSync } from "node:zlib";
import { update } from "../../mod.ts";
import { assert, block, Project, textOf } from "../support/project.ts";

const ID = "7c9e6679-7425-40de-944b-e07fc1f90ae7";
const PAGE = "docs/index.md";
const tutorial = (...blocks: string[]) => "<!-- lp:page tutorial -->\n\n" + blocks.join("");
const http = (...lines: string[]) => block("http", ...lines);

async function passes(p: Project, text: string) {
  p.write({ [PAGE]: text });
  const report = await p.test();
  assert.ok(report.ok, report.messages);
  assert.ok(report.blocks.some(({ statements }) => statements.some(({ matches }) => matches)));
}

/** A server that makes one note, and has it at `/notes/ID`. */
function notesServer(p: Project): string {
  const id = crypto.randomUUID();
  return p.host(({ method, url }) => {
    if (method === "POST") {
      return Response.json({ title: "a", id }, { status: 201, headers: { location: `/notes/${id}` } });
    }
    return url.endsWith(id) ? Response.json({ id }) : new Response("No such note\n", { status: 404 });
  });
}

Deno.test("a request goes to its Host header as written, with its length computed, and past any proxy", async () => {
  await using p = new Project();
  const seen: unknown[] = [];
  const url = p.host(async (request) => {
    seen.push(request.method, request.url, Object.fromEntries(request.headers), await request.text());
    return new Response("ok");
  });
  const host = new URL(url).host;
  p.write({
    [PAGE]: tutorial(
      http("PUT /a?b=1", "  &c=2", `Host: ${host}`, "Content-Length: 99", "X-Name: a", "", "é", ""),
    ),
  });
  const proxy = p.host(() => new Response("proxy", { status: 502 }));
  assert.equal(
    (await p.lp(["test"], { env: { HTTP_PROXY: proxy, http_proxy: proxy, NO_PROXY: "", no_proxy: "" } }))
      .code,
    0,
  );
  assert.deepEqual(seen, ["PUT", `${url}/a?b=1&c=2`, {
    connection: "close",
    "content-length": "2",
    host,
    "x-name": "a",
  }, "é"]);
});

Deno.test("the status code, the shown headers and the shown body are compared, and nothing else", async () => {
  await using p = new Project();
  const text = (...response: string[]) => tutorial(http(`POST ${notesServer(p)}/notes`), http(...response));
  await passes(p, text("HTTP/2 201"));
  await passes(
    p,
    text(
      "HTTP/1.1 201 Made",
      "CONTENT-TYPE: application/...",
      "...",
      "",
      "{",
      `  "id": "${ID}",`,
      '  "title": "a"',
      "}",
    ),
  );
  await p.refuse(text("HTTP/1.1 200 OK"), /the status is 201 and not 200/);
  await p.refuse(text("HTTP/1.1 201 Created", "ETag: 1"), /the header ETag is missing/);
  await p.refuse(text("HTTP/1.1 201 Created", "Content-Type: text/html"), /the header Content-Type differs/);
  await p.refuse(text("HTTP/1.1 201 Created", "", '{"name": "a", ...}'), /\.name is missing from the output/);
  await p.refuse(text("HTTP/1.1 201 Created", "", "Done"), /the body differs/);
  await p.refuse(
    text("HTTP/1.1 201 Created", `Location: /notes/${ID}`, "", `{"title": "${ID}", ...}`),
    /\.title differs/,
  );
});

Deno.test("a code block without a status line shows the body", async () => {
  await using p = new Project();
  const url = notesServer(p);
  await passes(
    p,
    tutorial(
      http(`POST ${url}/`),
      block("json", `{"id": "${ID}", ...}`),
      http(`GET ${url}/none`),
      block("text", "No such note"),
    ),
  );
});

Deno.test("the output of curl -i is compared as a response", async () => {
  await using p = new Project();
  await passes(
    p,
    tutorial(
      block("sh", `curl -si --noproxy '*' -X POST ${notesServer(p)}/`),
      http("HTTP/1.1 201 Created", "", '{ "title": "a", "id": ... }'),
    ),
  );
});

Deno.test("one code block may hold requests and responses, and update corrects only what differs", async () => {
  await using p = new Project();
  const url = notesServer(p);
  const text = (status: string, more: string) =>
    block(
      "http lp:http vary",
      `POST ${url}/notes`,
      "",
      `HTTP/1.1 ${status}`,
      `Location: /notes/${ID}`,
      "",
      `{ "id": "${ID}"${more} }`,
      "",
      "### Read it",
      `GET ${url}/notes/${ID}`,
      "",
      "HTTP/1.1 200 OK",
      "",
      `{ "id": "${ID}" }`,
    );
  p.write({ [PAGE]: text("200 OK", "") });
  await update(p.optionsWith());
  assert.equal(p.read(PAGE), text("201 Created", ', "title": "a"'));
  assert.match(textOf(await p.html(p.read(PAGE))), new RegExp(`### Read it\nGET ${url}/notes/${ID}`));
});

Deno.test("a redirect is not followed, and a compressed body is read", async () => {
  await using p = new Project();
  const url = p.host(({ url }) =>
    url.endsWith("/old")
      ? new Response(null, { status: 302, headers: { location: "/new" } })
      : new Response(new Uint8Array(gzipSync("new")), { headers: { "content-encoding": "gzip" } })
  );
  await passes(
    p,
    tutorial(
      http(`GET ${url}/old`),
      http("HTTP/1.1 302 Found", "Location: /new"),
      http(`GET ${url}/new`),
      block("text", "new"),
    ),
  );
});

Deno.test("an error status fails a request whose response the page does not show", async () => {
  await using p = new Project();
  await p.refuse(tutorial(http(`GET ${notesServer(p)}/none`)), /:3: The server answered with status 404/);
});

Deno.test("a request that gets no answer is an error with its cause", async () => {
  await using p = new Project();
  using silent = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const request = `GET http://127.0.0.1:${silent.addr.port}/`;
  await p.refuse(
    block("http lp:http timeout=0.2", request),
    /:1: Cannot get a response from .*timed out after 0.2 s/,
  );
  silent.close();
  await p.refuse(
    block("http lp:http", request),
    /:1: Cannot get a response from .*the connection was refused/,
  );
  await p.refuse(
    block("http lp:http max_output=10", `GET ${p.host(() => new Response("x".repeat(11)))}/`),
    /max_output/,
  );
});

Deno.test("text that is no request is an error, and nothing is sent", async () => {
  await using p = new Project();
  let count = 0;
  const url = p.host(() => new Response(String(++count)));
  await p.refuse(block("http lp:http", "hello"), /expected a request line/);
  await p.refuse(block("http lp:http", "GET /a"), /needs a Host header/);
  await p.refuse(
    block("http lp:http", `POST ${url}/`, '{"a": 1}'),
    /An empty line must come before the body/,
  );
  const text = block(`http lp:http values={"<key>": "$KEY"}`, `GET ${url}/`, "X-Key: <key>");
  await p.refuse(text, /Cannot replace <key>/, { env: { KEY: "a\r\nX-Other: b" } });
  assert.equal(count, 0);
});

Deno.test("Content-Type may leave out the character set, but not name another", async () => {
  await using p = new Project();
  const url = p.host(() => new Response("a", { headers: { "content-type": "text/plain; charset=utf-8" } }));
  const text = (type: string) =>
    tutorial(http(`GET ${url}/`), http("HTTP/1.1 200 OK", `Content-Type: ${type}`));
  await passes(p, text("text/plain"));
  await p.refuse(text("text/plain; charset=latin1"), /the header Content-Type differs/);
});
