// Times lp and a peer in turn on each workload. Arguments pick workloads by a part of their name.
import { findProgram } from "../../core/base/files/paths.ts";
import { assert, Project, textOf, until } from "../support/project.ts";
import { type Contender, WORKLOADS, writePages } from "./workloads.ts";

const ROUNDS = 9;
/** Long workloads get fewer rounds, but never less than three. */
const BUDGET = 25_000;

const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];
const isChosen = (name: string) => !Deno.args.length || Deno.args.some((part) => name.includes(part));

/** Runs a command under GNU time, which gives the peak memory of its largest process. */
async function measure(p: Project, { command, check }: Contender) {
  const started = performance.now();
  const { code, stdout, stderr } = await p.run(["/usr/bin/time", "-f", "%M", ...command]);
  const ms = performance.now() - started;
  assert.equal(code, 0, stdout + stderr);
  check?.(stdout);
  return { ms, mib: Number(stderr.trim().split("\n").at(-1)) / 1024 };
}

function row(name: string, ms: number, peerName: string, peerMs: number, target: number, mib?: number) {
  const ratio = ms / peerMs;
  const cells = [
    name,
    `${Math.round(ms)} ms`,
    `${peerName}: ${Math.round(peerMs)} ms`,
    ratio.toFixed(2),
    `${target}${ratio > target ? ", missed" : ""}`,
  ];
  console.log(`| ${[...cells, mib ? `${Math.round(mib)} MiB` : ""].join(" | ")} |`);
}

console.log(
  "| Workload | lp | Peer | Ratio | Target | lp's peak memory |\n| --- | --- | --- | --- | --- | --- |",
);
for (const { name, target, peerName, needs, setUp } of WORKLOADS.filter(({ name }) => isChosen(name))) {
  if (needs && !findProgram(needs, Deno.env.toObject())) {
    console.error(`Left out "${name}": it needs ${needs}`);
    continue;
  }
  await using p = new Project();
  const [lp, peer] = await setUp(p);
  const rounds = [];
  for (
    const end = performance.now() + BUDGET;
    rounds.length <= ROUNDS && (rounds.length <= 3 || performance.now() < end);
  ) {
    rounds.push({
      ...await measure(p, lp),
      peer: typeof peer === "number" ? peer : (await measure(p, peer)).ms,
    });
  }
  // The first round warms the caches.
  const of = (key: "ms" | "peer" | "mib") => median(rounds.slice(1).map((round) => round[key]));
  row(name, of("ms"), peerName, of("peer"), target, of("mib"));
}

const EDIT = "A prose edit under lp serve, 500 pages";
if (isChosen(EDIT)) {
  await using p = new Project();
  writePages(p, 500, 10);
  await p.build();
  const builds = [];
  for (let i = 0; i < 3; i++) {
    builds.push(
      (await measure(p, { command: [...p.command(), "build", "--quiet", "--eval", "on_page_change"] })).ms,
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
  row(EDIT, median(edits), "cached build", median(builds), 0.1);
}
