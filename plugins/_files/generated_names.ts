/** Names for generated files. `kw.id` alone is not unique, since a script may call a renderer many times. */
import type { Context } from "../../core/contract/mod.ts";

/** The SHA-256 of a text, in hex. */
export async function digestOf(text: string): Promise<string> {
  const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(text));
  return new Uint8Array(digest).toHex();
}

/** A name that is unique to this block and this content. It is also a valid HTML id. */
export async function nameByContent({ id }: Context, content: string): Promise<string> {
  return `${id.replace(/[^\w-]/g, "_")}-${(await digestOf(content)).slice(0, 8)}`;
}

/** A readable name that is unique to this block and these options, for a file whose content is not known yet. */
export async function nameByCall(kw: Context, label: string, options: unknown[]): Promise<string> {
  // Two pages of a folder may hold the same block.
  const digest = await digestOf(JSON.stringify([kw.lp.page.docsPath, kw.id, label, options]));
  const words = label.replace(/[^A-Za-z\d]+/g, "_").slice(0, 60).replace(/^_|_$/g, "");
  return `${words || "picture"}-${digest.slice(0, 10)}`;
}
