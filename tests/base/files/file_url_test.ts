import { fileURLToPath } from "node:url";
import { fromFileUrl, toFileUrl } from "../../../core/base/files/file_url.js";
import { assert } from "../../support/project.ts";

Deno.test("a path survives the way to a file URL and back, and Node reads that URL alike", () => {
  for (
    const character of [
      "é",
      "日",
      "%20",
      ...Array.from({ length: 127 }, (_, i) => String.fromCharCode(i + 1)),
    ]
  ) {
    if (character === "/") continue;
    const path = `/a${character}b/c${character}`;
    assert.equal(fromFileUrl(toFileUrl(path)), path);
    assert.equal(fileURLToPath(toFileUrl(path)), path);
  }
});
