// Times lp and a peer in turn on each workload. An argument is a part of a workload's name, or the path of a
// folder of cram files, with a slash in it.
import { resolve } from "node:path";
import { findProgram, statOf } from "../../core/base/files/fs.ts";
import { Editor } from "../support/editor.ts";
import { assert, block, Project, textOf, until } from "../support/project.ts";
import { DIRECT } from "./npm_install.ts";
import { type Contender, cramSuite, WORKLOADS, writePages } from "./workloads.ts";

const ROUNDS = 21;
/** Long workloads get fewer rounds, but never less than three. */
const BUDGET = 25_000;

const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];
const UNITS = { time: "ms", memory: "MiB", size: "KiB" };

/** `deno task` changes to the checkout, and tells where it was called. */
const pathOf = (arg: string) => resolve(Deno.env.get("INIT_CWD") ?? ".", arg);
const { folders = [], parts = [] } = Object.groupBy(
  Deno.args,
  (arg) => arg.includes("/") && statOf(pathOf(arg))?.isDirectory ? "folders" : "parts",
);
const isChosen = (name: string) => !Deno.args.length || parts.some((part) => name.includes(part));

/** Runs a command under GNU time, which gives the peak memory of its largest process. */
async function measure(p: Project, { command, check, size }: Contender) {
  const started = performance.now();
  const { code, stdout, stderr } = await p.run(["/usr/bin/time", "-f", "%M", ...command]);
  const ms = performance.now() - started;
  assert.equal(code, 0, stdout + stderr);
  const bytes = size?.() ?? 0;
  check?.(stdout);
  return { time: ms, memory: Number(stderr.trim().split("\n").at(-1)) / 1024, size: bytes / 1024 };
}

function row(
  name: string,
  own: number,
  peerName: string,
  peer: number,
  unit: string,
  target: number | undefined,
  mib?: number,
) {
  const ratio = own / peer;
  const cells = [
    name,
    `${Math.round(own)} ${unit}`,
    `${peerName}: ${Math.round(peer)} ${unit}`,
    ratio.toFixed(2),
    target ? `${target}${ratio > target ? ", missed" : ""}` : "",
  ];
  console.log(`| ${[...cells, mib ? `${Math.round(mib)} MiB` : ""].join(" | ")} |`);
}

console.log(
  "| Workload | lp | Peer | Ratio | Target | lp's peak memory |\n| --- | --- | --- | --- | --- | --- |",
);
const chosen = [...WORKLOADS.filter(({ name }) => isChosen(name)), ...folders.map(pathOf).map(cramSuite)];
for (const { name, quantity = "time", target, peerName, needs, setUp } of chosen) {
  if (needs && !findProgram(needs, Deno.env.toObject())) {
    console.error(`Left out "${name}": it needs ${needs}`);
    continue;
  }
  await using p = new Project();
  const [lp, peer] = await setUp(p);
  const round = async () => ({
    ...await measure(p, lp),
    peer: typeof peer === "number" ? peer : (await measure(p, peer))[quantity],
  });
  const end = performance.now() + BUDGET;
  // The first round warms the caches, which changes no size.
  const first = await round();
  const rounds = quantity === "size" ? [first] : [];
  while (quantity !== "size" && rounds.length < ROUNDS && (rounds.length < 3 || performance.now() < end)) {
    rounds.push(await round());
  }
  const of = (key: keyof typeof first) => median(rounds.map((round) => round[key]));
  row(name, of(quantity), peerName, of("peer"), UNITS[quantity], target, of("memory"));
}

const EDIT = "A prose edit under lp serve, 500 pages";
if (isChosen(EDIT)) {
  await using p = new Project();
  writePages(p, 500, 10);
  await p.build();
  const builds = [];
  for (let i = 0; i < 3; i++) {
    builds.push(
      (await measure(p, { command: [...DIRECT, "build", "--quiet", "--eval", "on_page_change"] })).time,
    );
  }
  const { seen } = p.start(["serve", "--port", "0"]);
  await until("the first build", () => seen.stderr.includes("Passed"), 120_000);
  const url = /Serving at (\S+)/.exec(seen.stderr)![1];
  const events = (await fetch(`${url}.lp/events`)).body!.getReader();
  await events.read();
  const edits = [];
  for (let i = 0; i < ROUNDS; i++) {
    await new Promise((resolve) => setTimeout(resolve, 200));
    // From the save until a browser that reloads when it is told has the new page.
    const started = performance.now();
    p.edit("docs/p250.md", "Step 1.", `Edit ${i}. Step 1.`);
    await events.read();
    const html = await (await fetch(`${url}p250/`)).text();
    edits.push(performance.now() - started);
    assert.ok(textOf(html).includes(`Edit ${i}.`));
  }
  await events.cancel();
  row(EDIT, median(edits), "cached build", median(builds), "ms", 0.1);
}

const TYPING = "Diagnostics after an edit of 5,000 lines, lp lsp";
if (isChosen(TYPING)) {
  await using p = new Project();
  const steps = Array.from(
    { length: 625 },
    (_, i) => `Step ${i}.\n\n${block("console lp", "$ seq 2", "1", "2")}`,
  );
  p.write({ "a.md": steps.join("") });
  const editor = await Editor.start(p, {}, DIRECT);
  await editor.type("a.md", p.read("a.md"));
  const [edits, listings] = [[], []] as number[][];
  for (let i = 0; i < ROUNDS; i++) {
    listings.push((await measure(p, { command: [...DIRECT, "list", "a.md"] })).time);
    const text = steps.with(i, steps[i].replace(" lp", " lp sesion=s")).join("");
    const started = performance.now();
    const marks = await editor.type("a.md", text);
    edits.push(performance.now() - started);
    assert.deepEqual(marks.map(({ line }) => line), [8 * i + 3]);
  }
  row(TYPING, median(edits), "lp list", median(listings), "ms", 0.5);
}
