import { IgnoredPaths } from "../../../core/shell/trace/ignored_paths.ts";
import { assert } from "../../support/scenario.ts";

Deno.test("a project inside an ignored folder is not ignored", () => {
  const paths = ["/dev", "/dev/null", "/dev/shm/p/a", "/dev/shm/q", "/cache/a"];
  const ignoredFor = (project: string) =>
    paths.filter((path) =>
      new IgnoredPaths({ kind: "footprint", project, ignored: ["/cache"] }).isIgnored(path)
    );
  assert.deepEqual(ignoredFor("/dev/shm/p"), ["/dev/null", "/dev/shm/q", "/cache/a"]);
  assert.deepEqual(ignoredFor("/"), paths);
});
