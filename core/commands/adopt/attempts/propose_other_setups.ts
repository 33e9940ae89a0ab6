/**
 * Proposes other scenes for an example that does not work as written, such as another folder. A "trial" is one run of
 * some blocks of a page, and its "scene" lists those blocks and their parameters. An example "holds" if its result
 * matches the page.
 */
import { statOf } from "../../../base/files/fs.ts";
import { join, normalize } from "../../../base/files/posix_path.ts";
import type { Page } from "../../../model/page.ts";
import { listOf, type Params } from "../../../model/value.ts";
import { fileShownBy } from "../../../read/blocks/creates_parameter.ts";
import type { Candidate } from "../find/read_candidates.ts";
import { isClose } from "../judge/classify_example.ts";
import { missingFilesOf } from "../judge/find_missing_prerequisite.ts";
import { runOf } from "../judge/gather_evidence.ts";
import { measureDifference } from "../judge/measure_difference.ts";
import { commandRunsOf } from "../trial/pair_commands_with_results.ts";
import { type NeedOptions, withNeededBlocks } from "../trial/example_dependencies.ts";
import type { BlockRun, Scene } from "../trial/trial_and_scene_types.ts";
import { type Attempt, troublesOf } from "./attempt_result.ts";
import type { ProjectLayout } from "./find_project_programs_and_files.ts";

export interface SceneContext {
  page: Page;
  candidates: readonly Candidate[];
  layout: ProjectLayout;
}

export interface ProposedScene {
  scene: Scene;
  /** Whether the scene is such a weak guess that lp discards it unless the example holds in it. Default: false. */
  mustHold?: boolean;
  /** Whether it leaves out blocks that a reader would have run before. Default: false. */
  isAlone?: boolean;
}

/** The most folders that are tried for one example. */
const MAX_FOLDERS = 3;

const neededRuns = ({ trial, candidate }: Attempt, options?: NeedOptions): BlockRun[] =>
  withNeededBlocks(trial.runs, new Set([candidate]), options).filter(({ outcome }) => outcome);

/** An attempt's scene with only the blocks that its example needs. */
export function smallestScene(attempt: Attempt, options?: NeedOptions): Scene {
  const { shared, blocks } = attempt.trial.scene;
  return {
    shared,
    blocks: new Map(neededRuns(attempt, options).map(({ candidate }) => [candidate, blocks.get(candidate)!])),
  };
}

export const withShared = (scene: Scene, added: Params): Scene => ({
  ...scene,
  shared: { ...scene.shared, ...added },
});

export function withOwn(scene: Scene, candidate: Candidate, added: Params): Scene {
  return {
    ...scene,
    blocks: new Map(scene.blocks).set(candidate, { ...scene.blocks.get(candidate), ...added }),
  };
}

/** The relative paths that the example, or a step that it needs, has not found. */
function missingFiles(attempt: Attempt): string[] {
  if (!troublesOf(attempt).some(({ lack, failedStep }) => lack || failedStep)) return [];
  const files = neededRuns(attempt).flatMap((run) =>
    commandRunsOf(run).flatMap((command) =>
      command.facts.statesResult && command.verdict?.matches ? [] : missingFilesOf(command, run.activity)
    )
  );
  return [...new Set(files)].filter((file) => !/^[/~]/.test(file));
}

/** Proposes to run in the page's folder, or in the folder of the project that has most of the missing files. */
function* inFolder(attempt: Attempt, { page, layout }: SceneContext): Generator<ProposedScene> {
  const files = missingFiles(attempt);
  const own = layout.folderOf(page.file);
  const counts = Map.groupBy(
    files.flatMap((file) => statOf(join(layout.root, own, file)) ? [own] : layout.foldersWith(file)),
    (folder) => folder,
  );
  const most = Math.max(...counts.values().map(({ length }) => length));
  const best = counts.keys().filter((folder) => counts.get(folder)!.length === most).toArray();
  const folders = best.includes(own) ? [own] : best.sort((a, b) => a.length - b.length).slice(0, MAX_FOLDERS);
  for (const cwd of folders.filter((folder) => !folder.startsWith(".."))) {
    const scene = withShared(smallestScene(attempt, { ignoresChanges: "folder" }), { cwd });
    yield { scene, mustHold: folders.length > 1 };
  }
}

/** Lists the files that the example has used, if a `$ cat FILE` in it or above it shows entirely different content. */
function replacedFiles({ trial: { runs }, candidate, trial }: Attempt): string[] {
  const run = runOf(trial, candidate);
  const files = new Set<string>();
  for (const each of runs.slice(0, runs.indexOf(run) + 1)) {
    files.delete(String(each.candidate.mark.file));
    for (const { facts, verdict, output } of commandRunsOf(each)) {
      const file = verdict?.matches === false ? fileShownBy(facts.code) : undefined;
      if (file && !isClose(measureDifference(verdict!.expected, output), false)) files.add(file);
    }
  }
  return [...files].filter((file) => run.activity?.used.some((path) => path.endsWith(`/${normalize(file)}`)));
}

/** Proposes to create files with the content that a `$ cat FILE` shows, in the example or above it. */
function* withShownFiles(attempt: Attempt, { candidates }: SceneContext): Generator<ProposedScene> {
  const files = [...missingFiles(attempt), ...replacedFiles(attempt)].filter((file) =>
    !/^[/~]|(^|\/)\.\.\//.test(file)
  );
  if (!files.length) return;
  const above = candidates.slice(0, candidates.indexOf(attempt.candidate) + 1);
  const start = smallestScene(attempt);
  let scene = start;
  for (const file of files) {
    const shows = above.findLast(({ block, commands, refusal, role }) =>
      role === "unmarked" && block.transcript && !refusal &&
      commands.some(({ code, statesResult }) =>
        statesResult && normalize(fileShownBy(code) ?? "") === normalize(file)
      )
    );
    if (shows) {
      scene = withOwn(scene, shows, { creates: [...listOf(scene.blocks.get(shows)?.creates), file] });
    }
  }
  if (scene !== start) yield { scene };
}

/** Proposes to use the project's own files, where the page shows other files with the same names. */
function* withProjectFiles(attempt: Attempt, { layout }: SceneContext): Generator<ProposedScene> {
  const { shared, blocks } = smallestScene(attempt);
  const kept = [...blocks].filter(([{ role, mark }]) =>
    role !== "file" || !statOf(join(layout.root, String(mark.file)))
  );
  if (kept.length < blocks.size) yield { scene: { shared, blocks: new Map(kept) }, mustHold: true };
}

/** Proposes to leave out the earlier blocks that have changed something, and then to leave out all earlier blocks. */
function* alone(attempt: Attempt): Generator<ProposedScene> {
  const { candidate, trial: { scene: { shared, blocks } } } = attempt;
  if (!attempt.evidence.commands.length || !candidate.commands.some(({ statesResult }) => statesResult)) {
    return;
  }
  const [usual, unchanged] = [smallestScene(attempt), smallestScene(attempt, { ignoresChanges: "all" })];
  if (unchanged.blocks.size < usual.blocks.size) yield { scene: unchanged, mustHold: true, isAlone: true };
  if (unchanged.blocks.size > 1 && candidate.block.transcript?.program) {
    yield {
      scene: { shared, blocks: new Map([[candidate, blocks.get(candidate)!]]) },
      mustHold: true,
      isAlone: true,
    };
  }
}

/** The functions that propose scenes. lp calls them in this order, each with the best attempt so far. */
export const SCENE_PROPOSERS:
  readonly ((attempt: Attempt, context: SceneContext) => Iterable<ProposedScene>)[] = [
    inFolder,
    withShownFiles,
    withProjectFiles,
    alone,
  ];
