import { libraryText } from "../../base/install/load_npm_package_file.ts";
import { fileUrlOf } from "../../model/result.ts";
import type { RenderedPage } from "../render/page.ts";

const STYLESHEET = "/assets/lp/math.css";

/**
 * Adds the styles that fill the gaps in browsers' support for MathML. No font is added, so the reader's own math font
 * is used.
 */
export async function addMathStyle(rendered: RenderedPage): Promise<void> {
  const css = await libraryText("npm:temml@0.14.0/dist/Temml-Local.css");
  rendered.files.set(STYLESHEET, { text: css.replace(/@font-face\s*\{[^}]*\}/, "") });
  rendered.footer += `<link rel="stylesheet" href="${fileUrlOf(STYLESHEET)}">`;
}
