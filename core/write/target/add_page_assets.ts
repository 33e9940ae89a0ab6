import { libraryText } from "../../base/install/load_npm_package_file.ts";
import type { PageFile, RenderedPage } from "../render/page.ts";
import { filePath } from "../render/file_urls.ts";
import type { OutputFiles } from "./write_output_folder.ts";

export function contentOf(file: PageFile): string | Uint8Array | Promise<string> {
  if ("library" in file) return libraryText(file.library);
  return "text" in file ? file.text : Uint8Array.fromBase64(file.base64);
}

/** Adds the files that a page's blocks made or need. */
export function addPageFiles(output: OutputFiles, { page, files }: RenderedPage, onlyWanted = false): void {
  for (const [name, file] of files) {
    if (onlyWanted && !file.isWanted) continue;
    output.set(filePath(page, name), {
      source: page.file,
      content: () => contentOf(file),
      versioned: "library" in file,
    });
  }
}
