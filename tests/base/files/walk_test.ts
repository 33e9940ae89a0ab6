import { relative } from "node:path";
import { visibleFilesBelow, walkFolder } from "../../../core/base/files/walk.ts";
import { assert, scenario } from "../../support/scenario.ts";

const TREE = { "b/z": "", "b/.hidden/x": "", "a": "", "node_modules/m": "" };

scenario("a walk is sorted, has each folder before its content, and follows no link", (p) => {
  p.write(TREE);
  Deno.symlinkSync("b", p.at("link"));
  assert.deepEqual(
    Array.from(walkFolder(p.dir), ({ path }) => relative(p.dir, path)),
    ["a", "b", "b/.hidden", "b/.hidden/x", "b/z", "link", "node_modules", "node_modules/m"],
  );
  assert.deepEqual([...visibleFilesBelow(p.dir)], ["a", "b/z", "link"].map(p.at));
});

scenario("the caller of a walk can skip a folder, and follow a link", (p) => {
  p.write(TREE);
  Deno.symlinkSync("b", p.at("link"));
  const seen = [];
  for (const entry of walkFolder(p.dir)) {
    seen.push(relative(p.dir, entry.path));
    entry.enter = entry.isSymlink;
  }
  assert.deepEqual(seen, ["a", "b", "link", "link/.hidden", "link/z", "node_modules"]);
});

scenario("a missing folder is an error, unless errors are ignored", (p) => {
  assert.throws(() => [...walkFolder(p.at("gone"))], Deno.errors.NotFound);
  assert.deepEqual([...walkFolder(p.at("gone"), { ignoreErrors: true })], []);
});
