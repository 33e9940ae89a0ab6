/** Reads the text of a diagram from a block's body or from its `src` file. */
import { BlockFailure, type Context, parseStructured, type Value } from "../../core/contract/mod.ts";

/**
 * Returns the body, or the content of the `src` file if the body is empty.
 *
 * @throws {BlockFailure} When there is neither.
 */
export async function sourceText(body: string, kw: Context): Promise<string> {
  const isFromFile = !body.trim() && kw.abs_src;
  const text = isFromFile ? await readSrc(kw) : body;
  if (text.trim()) return text.replaceAll("\r\n", "\n").replace(/^\s*\n/, "").trimEnd();
  const reason = isFromFile ? `"${kw.src}" is empty` : "the block has no body and no src=";
  throw new BlockFailure(`Cannot draw the diagram: ${reason}`);
}

/** Like {@link sourceText}, for `structured` modes. A file that holds a list or a dict is parsed like a body. */
export async function sourceValue(body: Value, kw: Context): Promise<Value> {
  if (typeof body !== "string") return body;
  const text = await sourceText(body, kw);
  return parseStructured(text) ?? text;
}

/** Reads the `src` file. An error names the file as the page does, and not by its absolute path. */
export async function readSrc({ lp, src, abs_src }: Context): Promise<string> {
  try {
    return await lp.readText(abs_src!);
  } catch (error) {
    if (!(error instanceof BlockFailure)) throw error;
    throw new BlockFailure(error.message.replace(abs_src!, () => String(src)));
  }
}
