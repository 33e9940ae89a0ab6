/** A whole guide to a small API with a database, and six ways in which the API can drift away from it. */
import { findProgram, statOf } from "../../core/base/files/fs.ts";
import { update } from "../../mod.ts";
import { assert, block, count, isAlive, type Project, scenario } from "../support/scenario.ts";

/** The program that the guide is about. It keeps notes in PostgreSQL. */
const API = String.raw`
import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import fs from "node:fs";
import { createServer } from "node:http";
import { parseArgs } from "node:util";

const config = JSON.parse(fs.readFileSync("notes.json", "utf8"));
const { values, positionals } = parseArgs({ allowPositionals: true, options: { user: { type: "string" } } });
const sql = (input, value = "") =>
  execFileSync("psql", ["-XAtq", "-v", "ON_ERROR_STOP=1", "-v", "value=" + value, config.database], { input })
    .toString().trim();
const NOTE = "json_build_object('id', id, 'title', title, 'created', created)";

async function handle(request, response) {
  const reply = (status, text) => response.writeHead(status, { "content-type": "application/json" }).end(text);
  const token = request.headers.authorization?.replace("Bearer ", "");
  if (config.auth && !sql("select 1 from tokens where token = :'value'", token)) {
    return reply(401, '{"error":"unauthorized"}');
  }
  if (request.method === "GET") {
    return reply(200, sql("select " + NOTE + " from notes where id = :'value'", request.url.slice(7)));
  }
  let body = "";
  for await (const chunk of request) body += chunk;
  reply(201, sql("insert into notes (title) values (:'value') returning " + NOTE, JSON.parse(body).title));
}

if (positionals[0] === "token") {
  const token = "tok_" + randomBytes(9).toString("hex");
  sql("insert into tokens values (:'value')", token);
  console.log("Token for " + values.user + ": " + token);
} else {
  fs.appendFileSync(process.env.PID_FILE, process.pid + "\n");
  createServer(handle).listen(config.port, "127.0.0.1", () => console.log("Listening on port " + config.port));
}
`;

const SCHEMA = `create table tokens (token text);
create table notes (id uuid default gen_random_uuid(), title text, created timestamptz default now());
`;
const ID = "7c9e6679-7425-40de-944b-e07fc1f90ae7";
const NOTE = [
  "{",
  `  "id": "${ID}",`,
  '  "title": "Buy milk",',
  '  "created": "2025-03-14T09:26:53.589+00:00"',
  "}",
];

function guide(port: number, filePort: number) {
  const values = { "https://example.com/notes.git": "$NOTES_REPOSITORY", "<your-token>": "tok_3f9a1c" };
  return `# Notes\n\n<!-- lp:page tutorial vary=['all', 're:tok_\\w+'] values=${
    JSON.stringify(values)
  } -->\n\n` +
    "## Install\n\n" +
    block("sh", "git clone --quiet https://example.com/notes.git notes", "cd notes", "createdb notes") +
    block("console", "$ psql notes --file schema.sql", "CREATE TABLE", "CREATE TABLE") +
    "## Configure\n\n" +
    block('json title="notes.json"', "{", '  "database": "notes",', `  "port": ${port}`, "}") +
    "Turn on authentication, and make a token:\n\n" +
    block('diff title="notes.json"', '   "database": "notes",', '+  "auth": true,') +
    block("sh", "node notes.mjs token --user ada") + block("text", "Token for ada: tok_3f9a1c") +
    "## Run\n\n" +
    block("sh", "node notes.mjs serve") + block("text", `Listening on port ${port}`) +
    "In another terminal, check that a token is needed:\n\n" +
    block("console", `$ curl -s http://127.0.0.1:${port}/notes`, '{"error":"unauthorized"}') +
    block(
      "http",
      "POST /notes HTTP/1.1",
      `Host: 127.0.0.1:${port}`,
      "Authorization: Bearer <your-token>",
      "",
      '{"title": "Buy milk"}',
    ) +
    block("http", "HTTP/1.1 201 Created", "Content-Type: application/json", "", ...NOTE) +
    "Read it back:\n\n" +
    block("sh", `curl -sS -H "Authorization: Bearer <your-token>" http://127.0.0.1:${port}/notes/${ID}`) +
    block("json", ...NOTE) +
    "## Export\n\n" +
    block("console", "$ psql notes -Atc 'select id, title from notes' | tee notes.txt", `${ID}|Buy milk`) +
    block(
      "console",
      `$ python3 -m http.server ${filePort} --bind 127.0.0.1`,
      "Serving HTTP on 127.0.0.1 ...",
    ) +
    block("console", `$ curl -s http://127.0.0.1:${filePort}/notes.txt`, `${ID}|Buy milk`) +
    "## Clean up\n\n<!-- lp: cleanup -->\n" + block("sh", "dropdb notes");
}

/** Debian keeps the server's programs off the PATH. */
const POSTGRES = statOf("/usr/lib/postgresql") &&
  Array.from(Deno.readDirSync("/usr/lib/postgresql"), ({ name }) => `/usr/lib/postgresql/${name}/bin`)
    .find((folder) => findProgram(`${folder}/initdb`, {}));
const NEEDS = ["node", "python3", "curl", "git", "psql", POSTGRES ? `${POSTGRES}/initdb` : "initdb"];
const NOBODY = 65534;

/** Starts a PostgreSQL that listens only on a socket in its own folder. It refuses to run as root. */
function startPostgres(p: Project) {
  const folder = Deno.makeTempDirSync({ dir: "/tmp", prefix: "lp-pg-" });
  p.cleanups.push(() => Deno.removeSync(folder, { recursive: true }));
  const user = Deno.uid() === 0 ? { uid: NOBODY, gid: NOBODY } : undefined;
  if (user) Deno.chownSync(folder, NOBODY, NOBODY);
  const run = (name: string, ...args: string[]) => {
    const program = POSTGRES ? `${POSTGRES}/${name}` : name;
    const options = { args: ["-D", `${folder}/data`, ...args], cwd: folder, env: { LC_ALL: "C" }, ...user };
    const { success, stderr } = new Deno.Command(program, options).outputSync();
    assert.ok(success, new TextDecoder().decode(stderr));
  };
  run("initdb", "--no-sync", "--auth=trust", "--username=reader");
  run("pg_ctl", "start", "-l", `${folder}/log`, "-o", `-k ${folder} -c listen_addresses= -c fsync=off`);
  p.cleanups.push(() => run("pg_ctl", "stop", "-m", "immediate"));
  Object.assign(p.env, { PGHOST: folder, PGUSER: "reader" });
}

/** Commits a version of the API to the repository that the guide clones. */
async function publish(p: Project, api: string) {
  p.write({ "api/notes.mjs": api, "api/schema.sql": SCHEMA });
  await p.bash("git init -q; git add .; git -c user.name=A -c user.email=a@example.com commit -qm API", {
    cwd: "api",
  });
}

async function setUp(p: Project) {
  startPostgres(p);
  await publish(p, API);
  Object.assign(p.env, {
    NOTES_REPOSITORY: `file://${p.at("api")}`,
    PID_FILE: p.at("pids"),
    no_proxy: "127.0.0.1",
  });
  const listeners = [0, 0].map((port) => Deno.listen({ hostname: "127.0.0.1", port }));
  const ports = listeners.map(({ addr }) => addr.port);
  for (const listener of listeners) listener.close();
  p.write({ "README.md": guide(ports[0], ports[1]) });
  p.options = { paths: ["README.md"] };
  return ports;
}

scenario(
  "a guide to an API passes with two comments, leaves nothing running, and update leaves it alone",
  async (p) => {
    const ports = await setUp(p);
    const page = p.read("README.md");
    assert.equal(count(page, "<!-- lp"), 2);
    const { messages, statuses } = await p.test();
    assert.equal(messages, "");
    assert.deepEqual(statuses, Array(13).fill("ran"));
    assert.ok((await update(p.optionsWith())).ok);
    assert.equal(p.read("README.md"), page);
    assert.deepEqual(p.read("pids").trim().split("\n").map(isAlive), [false, false]);
    for (const port of ports) {
      await assert.rejects(Deno.connect({ hostname: "127.0.0.1", port }), Deno.errors.ConnectionRefused);
    }
  },
  NEEDS,
);

/** Each break changes the API. The first failure must be at the page's line with that text, and give that cause. */
const BREAKS: Record<string, { from: string; to: string; at: string; cause: RegExp }> = {
  "a renamed field": { from: "'title', title", to: "'name', title", at: "POST /notes", cause: /\.title/ },
  "a status code": { from: "reply(201", to: "reply(200", at: "POST /notes", cause: /201[^]*200|200[^]*201/ },
  "a renamed flag": { from: "{ user:", to: "{ owner:", at: "token --user", cause: /Unknown option '--user'/ },
  "a handler that throws": {
    from: "request.url.slice(7)",
    to: "request.params.id",
    at: "curl -sS -H",
    cause: /background command at line \d+ printed:[^]*TypeError/,
  },
  "a wrong id": {
    from: `"select " + NOTE`,
    to: `"select " + NOTE.replace(", id,", ", gen_random_uuid(),")`,
    at: "curl -sS -H",
    cause: /\.id/,
  },
  "an unusable token": {
    from: `values (:'value')", token`,
    to: `values (md5(:'value'))", token`,
    at: "POST /notes",
    cause: /401/,
  },
};

scenario("each of six breaks of the API fails its guide at the right line", async (p) => {
  await setUp(p);
  const lines = p.read("README.md").split("\n");
  for (const [name, { from, to, at, cause }] of Object.entries(BREAKS)) {
    assert.equal(count(API, from), 1, name);
    await publish(p, API.replace(from, to));
    const { blocks, messages } = await p.test();
    const failed = blocks.find(({ status }) => status === "failed");
    assert.equal(failed?.errorLine, lines.findIndex((line) => line.includes(at)) + 1, `${name}: ${messages}`);
    assert.match(failed.error, cause, name);
    assert.equal(blocks.at(-1).status, "ran", name);
  }
  assert.deepEqual(p.read("pids").trim().split("\n").filter(isAlive), []);
}, NEEDS);
