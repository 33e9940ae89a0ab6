import { fastLstat } from "../../../core/base/files/fast_lstat.ts";
import { assert, scenario } from "../../support/scenario.ts";

scenario("a glimpse tells what lstat tells", async (p) => {
  await p.bash("echo ab > é; chmod 640 é; touch -d 2001-01-01 é; mkdir folder; ln -s gone link; mkfifo pipe");
  const kinds = ["é", "folder", "link", "pipe", "/dev/null", "gone", "é/below", "x".repeat(5000)]
    .map((name) => fastLstat(p.at(name))?.kind);
  assert.deepEqual(kinds, ["file", "folder", "link", "pipe", "other", undefined, undefined, undefined]);
  const { permissions, size, changedAt, stamp } = fastLstat(p.at("é"))!;
  assert.deepEqual([permissions, size], [0o640, 3]);
  assert.ok(Math.abs(changedAt - Deno.statSync(p.at("é")).ctime!.getTime()) < 1000);
  await p.bash("cp -p é copy; mv copy é");
  assert.notEqual(fastLstat(p.at("é"))!.stamp, stamp);
});
