import { mediaTypeOf } from "../../../core/base/files/media_types.ts";
import { assert } from "../../support/project.ts";

Deno.test("a file's media type follows from its extension", () => {
  const expected = {
    "a.PNG": "image/png",
    "a.css": "text/css; charset=utf-8",
    "a.log": "text/plain; charset=utf-8",
    "a.ts": "text/plain; charset=utf-8",
    "a.ico": "image/x-icon",
    "png": "application/octet-stream",
    "a.constructor": "application/octet-stream",
  };
  for (const [name, type] of Object.entries(expected)) assert.equal(mediaTypeOf(name), type, name);
});
