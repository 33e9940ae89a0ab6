import assert from "node:assert/strict";
import { MessageReader } from "../../../core/shell/rpc/line_framing.ts";

/** The text with each message in brackets. */
function readAll(prefix: string, chunks: string[]) {
  const reader = new MessageReader(prefix);
  const frames = chunks.flatMap((chunk) => [...reader.read(chunk)]);
  return frames.map(({ kind, content }) => kind === "text" ? content : `[${content}]`).join("") + reader.held;
}

Deno.test("messages are told from printed text wherever the stream is cut", () => {
  const stream = "a @<@<>one\n@<>two @<>\nb\n@<";
  for (let i = 0; i <= stream.length; i++) {
    for (let j = i; j <= stream.length; j++) {
      const chunks = [stream.slice(0, i), stream.slice(i, j), stream.slice(j)];
      assert.equal(readAll("@<>", chunks), "a @<[one][two @<>]b\n@<", JSON.stringify(chunks));
    }
  }
});

Deno.test("without a prefix, every line is a message", () =>
  assert.equal(readAll("", ["on", "e\ntwo", "\n"]), "[one][two]"));
