/** What the built-in modes that run code make of a block, beyond its header: where its body is, and what it shares. */
import { extname } from "../../base/files/posix_path.ts";
import { InputError } from "../../base/problem.ts";
import { type Block, namesBodyFile } from "../../model/block.ts";
import type { Document, Draft } from "../../model/page.ts";
import { lenientParam } from "../../model/parameters.ts";
import type { Project } from "../../model/project.ts";

const RUNS_CODE = /^(bash|python|ts|js|exec|kernel)(?=\||$)/;
const OTHER_SHELL = /^(zsh|fish|ksh|t?csh|nu|nushell|pwsh|powershell)$/;

/** In these modes the language chooses the program, so a change of it is a change of the result. */
function chooseProgram(block: Block, mode: string, { config }: Project): void {
  block.lang ||= extname(block.src ?? block.bodyFile?.file ?? "").slice(1).toLowerCase();
  const command = mode === "exec" ? block.params.with ?? config.interpreters ?? null : block.params.name;
  block.cacheKeyExtras = { ...block.cacheKeyExtras, lang: block.lang, command: command ?? null };
  if (mode === "kernel" && !block.session && !block.headerParams.isolate) block.sharesPage = true;
}

function isInBashUnasked({ part, params, lang }: Block): boolean {
  return !part.mode && !params.mode && !part.markedBy && !!part.fence && OTHER_SHELL.test(lang);
}

/** @param isBuiltIn Whether a mode is lp's own. A project's plugin of the same name gets its blocks as they are. */
export async function completeCodeBlocks(
  draft: Draft,
  { blocks, errors, notes }: Document,
  project: Project,
  isBuiltIn: (mode: string) => boolean,
): Promise<void> {
  for (const block of blocks) {
    const { line, lang } = block;
    const mode = RUNS_CODE.exec(block.mode)?.[0];
    if (!mode || !isBuiltIn(mode)) continue;
    if (!block.transcript && namesBodyFile(block)) {
      try {
        (await import("./body_files.ts")).takeBodyFile(block, draft, project);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        errors.push({ line, message: error.message });
      }
    }
    const stderr = lenientParam(block.params, "stderr");
    if (stderr) block.cacheKeyExtras = { ...block.cacheKeyExtras, stderr };
    if (mode === "exec" || mode === "kernel") chooseProgram(block, mode, project);
    if (isInBashUnasked(block)) {
      const message =
        `This block runs in bash. Write "${lang} lp:exec" for ${lang}, or "${lang} lp:bash" if bash is meant`;
      notes.push({ line, message });
    }
  }
  if (blocks.some(({ transcript, bodyFile }) => transcript && bodyFile)) {
    (await import("../blocks/attach_expected.ts")).markReadStatuses(blocks);
  }
}
