/** Decides which files of an output folder lp may replace, from the list that the last build left there. */
import type { WriteBoundary } from "../../base/files/write_boundary.ts";
import { join } from "../../base/files/posix_path.ts";
import { readIfExists, statOf } from "../../base/files/fs.ts";
import { MANIFEST } from "../../model/file_names.ts";
import { isDict } from "../../model/value.ts";

export interface Ownership {
  /**
   * The files that earlier builds wrote. Each maps to the path of its source from the output folder, or to "" if it has
   * none.
   */
  listed: Map<string, string>;
  /** Whether every file is output: MkDocs built the folder, or lp did and its list is damaged. */
  isAllOutput: boolean;
}

function isMkDocsSite(textOf: (name: string) => string | undefined, folder: string): boolean {
  return !!statOf(join(folder, "sitemap.xml.gz")) && textOf("sitemap.xml") !== undefined ||
    /<meta name="generator" content="mkdocs|^MkDocs version : /m.test(textOf("index.html") ?? "");
}

/** @param within Set for an untrusted project. A manifest that git tracks is then ignored, since it could list any file. */
export function ownershipOf(folder: string, within?: WriteBoundary): Ownership {
  const textOf = (name: string): string | undefined => {
    const file = join(folder, name);
    return statOf(file)?.isFile && !within?.whyForbidden(file, true)
      ? new TextDecoder().decode(readIfExists(file))
      : undefined;
  };
  const [manifest, isAllOutput] = [textOf(MANIFEST), isMkDocsSite(textOf, folder)];
  try {
    const { files } = JSON.parse(manifest ?? "{}");
    const listed = new Map(
      Object.entries(isDict(files) ? files : {}).map(([path, source]) => [path, String(source)]),
    );
    return { listed, isAllOutput };
  } catch {
    return { listed: new Map(), isAllOutput: true };
  }
}
