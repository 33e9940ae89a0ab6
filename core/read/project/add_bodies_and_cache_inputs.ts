/**
 * Completes the blocks of the built-in modes that run code. It reads bodies from files, and adds to the cache key what
 * else can change the result.
 */
import { extname } from "../../base/files/posix_path.ts";
import { InputError } from "../../base/problem.ts";
import { type Block, namesBodyFile } from "../../model/block.ts";
import { type BuiltInMode, builtInMode } from "../../model/built_in_modes.ts";
import type { Document } from "../../model/scanned_document.ts";
import type { Draft } from "../../model/page.ts";
import { lenientParam } from "../../model/parameters.ts";
import type { Project } from "../../model/project.ts";

const OTHER_SHELL = /^(zsh|fish|ksh|t?csh|nu|nushell|pwsh|powershell)$/;

/** In a mode whose language chooses the program, the language and the program's name are part of the cache key. */
function withProgram(block: Block, mode: BuiltInMode, { config }: Project): Block {
  const lang = block.lang || extname(block.src ?? block.bodyFile?.file ?? "").slice(1).toLowerCase();
  const command = mode.programSettings?.(block.params, config) ?? null;
  return { ...block, lang, cacheKeyExtras: { ...block.cacheKeyExtras, lang, command } };
}

/** A note for a fence that names another shell and no mode, and that therefore runs in bash. */
function adviceOnShell({ part, params, lang }: Block): string | undefined {
  if (part.mode || params.mode || part.markedBy || !part.fence || !OTHER_SHELL.test(lang)) return undefined;
  return `This block runs in bash. Write "${lang} lp:exec" for ${lang}, or "${lang} lp:bash" if bash is meant`;
}

/**
 * Gives the document's blocks in their final form, and adds errors and notes to the document.
 *
 * @param isBuiltIn Whether a mode is lp's own. A plugin of the project with the same name gets its blocks unchanged.
 */
export async function completeCodeBlocks(
  draft: Draft,
  { blocks, errors, notes }: Document,
  project: Project,
  isBuiltIn: (mode: string) => boolean,
): Promise<Block[]> {
  const completed: Block[] = [];
  for (let block of blocks) {
    const { line } = block;
    const [name] = block.mode.split("|");
    const mode = builtInMode(name);
    if (mode?.runsCode && isBuiltIn(name)) {
      try {
        if (!block.transcript && namesBodyFile(block)) {
          block = await (await import("./attach_body_files.ts")).withBodyFile(block, draft, project);
        }
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        errors.push({ line, message: error.message });
      }
      const stderr = lenientParam(block.params, "stderr");
      if (stderr) block = { ...block, cacheKeyExtras: { ...block.cacheKeyExtras, stderr } };
      if (mode.languageChoosesProgram) block = withProgram(block, mode, project);
      if (mode.sharesPageByDefault && !block.session && !block.headerParams.isolate) {
        block = { ...block, sharesPage: true };
      }
      const message = adviceOnShell(block);
      if (message) notes.push({ line, message });
    }
    completed.push(block);
  }
  return completed;
}
