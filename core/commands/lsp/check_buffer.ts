/**
 * Reads an editor's buffer as a page, and finds the diagnostics that need no run. This file never runs the project's
 * code.
 */
import { findUpward, isInside } from "../../base/files/fs.ts";
import { basename, dirname, relative } from "../../base/files/posix_path.ts";
import { describe, type Diagnostic, InputError, UsageError } from "../../base/problem.ts";
import { Modes } from "../../evaluate/modes/load_mode.ts";
import { readSetup } from "../../evaluate/plan/parameter_ownership.ts";
import { neverRuns } from "../../model/block.ts";
import { CONFIG_NAMES } from "../../model/file_names.ts";
import type { Page } from "../../model/page.ts";
import type { Project } from "../../model/project.ts";
import { DEFAULT_FORMAT, formatOf } from "../../read/formats/table.ts";
import { loadPage } from "../../read/project/load_page.ts";
import { openProject } from "../../read/project/open_project.ts";
import type { EditorBuffer } from "./buffer.ts";

export type Severity = "error" | "warning" | "note";

export interface CheckedBuffer {
  buffer: EditorBuffer;
  /** The folder in which the author would start lp. */
  cwd: string;
  /** The page as it is written, without snippets and replacements. It is undefined for source code without examples. */
  page?: Page;
  diagnostics: (Diagnostic & { severity: Severity })[];
  /** The names of the project's modes, and of lp's own. */
  modeNames(): string[];
  /** Reads another text as the same page, to see what an edit would do. */
  scan(text: string): Promise<Page>;
}

/**
 * Returns the folder of the nearest config file. Without one, it returns the innermost workspace folder that contains
 * the file, or else the file's own folder.
 */
function startFolderOf(file: string, workspace: readonly string[]): string {
  const config = findUpward(dirname(file), CONFIG_NAMES);
  if (config) return dirname(config);
  return workspace.filter((folder) => isInside(folder, file)).sort((a, b) => b.length - a.length)[0] ??
    dirname(file);
}

/** A page's path in the docs folder, or its name if it is elsewhere. */
export function docsPathFor(file: string, { docs }: Project): string {
  return docs && isInside(docs, file) ? relative(docs, file) : basename(file);
}

/**
 * Opens the project. If its settings are invalid, the project is opened without them, so that the page is still
 * checked.
 */
async function openLeniently(cwd: string): Promise<{ project: Project; error?: string }> {
  const env = Deno.env.toObject();
  try {
    return { project: await openProject({ cwd, env }) };
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    return {
      project: await openProject({ cwd, env: { PATH: env.PATH }, config: false }),
      error: error.message,
    };
  }
}

/** The diagnostics that depend on the project's modes. A run gives them when it plans or starts a block. */
function checkModes(page: Page, modes: Modes): { errors: Diagnostic[]; notes: Diagnostic[] } {
  const [errors, notes] = [new Map<string, Diagnostic>(), new Map<string, Diagnostic>()];
  for (const block of page.blocks) {
    const setup = readSetup(block, modes.isBuiltIn({ block, page }));
    // A parameter that many blocks inherit is reported only once.
    for (const note of setup.notes) notes.getOrInsert(note.message, note);
    if (setup.error) errors.getOrInsert(setup.error.message, setup.error);
    try {
      if (!neverRuns(block)) modes.check(block, page);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      errors.set(`${block.line} ${error.message}`, { line: block.line, message: error.message });
    }
  }
  return { errors: [...errors.values()], notes: [...notes.values()] };
}

/**
 * Checks a buffer. The config and the plugin folders are read again on each call, so that changes to them apply at
 * once.
 *
 * @param workspace The folders that the editor has open.
 */
export async function checkBuffer(
  buffer: EditorBuffer,
  workspace: readonly string[],
): Promise<CheckedBuffer> {
  const { file, text } = buffer;
  const cwd = startFolderOf(file, workspace);
  const { project, error } = await openLeniently(cwd);
  const modes = new Modes(project);
  const scan = (text: string): Promise<Page> =>
    loadPage(file, project, {
      docsPath: docsPathFor(file, project),
      text,
      hasMode: (name) => modes.has(name, file),
      isBuiltIn: modes.namesBuiltIn,
    });
  const checked = { buffer, cwd, scan, modeNames: () => modes.origins.names() };
  if ((formatOf(file) ?? DEFAULT_FORMAT).mayHaveExamples?.(text) === false) {
    return { ...checked, diagnostics: [] };
  }
  const page = await scan(text);
  const ofModes = checkModes(page, modes);
  // The config is reported only on the pages that it affects.
  const ofConfig = (messages: string[]): Diagnostic[] =>
    page.blocks.length ? messages.map((message) => ({ line: 0, message })) : [];
  const as = (severity: Severity, ...lists: Diagnostic[][]): CheckedBuffer["diagnostics"] =>
    lists.flat().map((diagnostic) => ({ ...diagnostic, severity }));
  const diagnostics = [
    ...as("error", ofConfig(error ? [error] : []), page.errors, ofModes.errors),
    ...as("warning", ofConfig(project.warnings.map(describe)), page.warnings),
    ...as("note", page.notes, ofModes.notes),
  ];
  return { ...checked, page, diagnostics };
}
