/** Decides whether a group of pages must run. */
import { type FileFingerprint, isSameFingerprint } from "../../base/files/file_fingerprint.ts";
import type { GroupKey, GroupRecord } from "./record_store.ts";

/** Variables that only name a terminal, a login or a CI job. `docs/changed.md` lists them. */
export const IGNORED_VARIABLES = (
  "_ OLDPWD SHLVL TERM_SESSION_ID TERM_PROGRAM* WINDOWID TMUX TMUX_PANE STY WINDOW ITERM_* KITTY_* WEZTERM_* ALACRITTY_* " +
  "KONSOLE_* GNOME_TERMINAL_* WT_SESSION VSCODE_* SSH_CLIENT SSH_CONNECTION SSH_TTY GPG_TTY XDG_SESSION_ID INVOCATION_ID " +
  "JOURNAL_STREAM SYSTEMD_EXEC_PID GITHUB_RUN_* GITHUB_JOB GITHUB_ACTION GITHUB_ENV GITHUB_OUTPUT GITHUB_PATH GITHUB_STATE " +
  "GITHUB_STEP_SUMMARY GITHUB_SHA GITHUB_WORKFLOW_SHA CI_COMMIT_* RUNNER_NAME RUNNER_TRACKING_ID CI_JOB_* CI_PIPELINE_* CI_RUNNER_* CI_CONCURRENT_* BUILD_ID BUILD_NUMBER " +
  "GITHUB_ARTIFACTS* GITHUB_REF* GITHUB_HEAD_REF GITHUB_BASE_REF GITHUB_EVENT_* GITHUB_ACTOR* GITHUB_TRIGGERING_ACTOR " +
  "GITHUB_WORKFLOW GITHUB_WORKFLOW_REF ACTIONS_ORCHESTRATION_ID ACTIONS_ID_TOKEN_REQUEST_* ACTIONS_RUNTIME_* " +
  "ACTIONS_CACHE_URL ACTIONS_RESULTS_URL " +
  "BUILD_TAG BUILD_URL CIRCLE_BUILD_* CIRCLE_WORKFLOW_* BUILDKITE_BUILD_* BUILDKITE_JOB_ID"
).split(" ");

const IGNORED_NAME = new RegExp(`^(${IGNORED_VARIABLES.join("|").replaceAll("*", ".*")})$`);

/**
 * Whether a change to this variable makes a group run.
 *
 * @param text The group's blocks. An ignored variable still counts if they mention it.
 */
export const isInputVariable = (name: string, text: string): boolean =>
  !IGNORED_NAME.test(name) || (name.length > 1 && !/^(OLDPWD|SHLVL)$/.test(name) && text.includes(name));

export interface CurrentInputs {
  /** Returns the present state of a path. It covers a folder's listing or tree only if `earlier` does. */
  stateOf(path: string, earlier: FileFingerprint): FileFingerprint;
  /** Returns a path as it is shown in messages. */
  nameOf(path: string): string;
}

function describeChange(then: FileFingerprint, now: FileFingerprint): string {
  if (!then.is || !now.is) return now.is ? "is there now" : "is gone";
  return then.is === now.is && then.names !== now.names ? "holds other files" : "changed";
}

/** Describes the first file that differs from the record, or returns undefined if none does. */
export function changedFile(
  { inputs, left }: Pick<GroupRecord, "inputs" | "left">,
  { stateOf, nameOf }: CurrentInputs,
): string | undefined {
  for (const [states, role] of [[inputs, ""], [left, ", which it left behind,"]] as const) {
    for (const [path, then] of Object.entries(states)) {
      const now = stateOf(path, then);
      if (!isSameFingerprint(then, now)) return `"${nameOf(path)}"${role} ${describeChange(then, now)}`;
    }
  }
}

/** Returns why the group must run, or undefined if its record is still valid. */
export function whyToRun(
  record: GroupRecord | undefined,
  now: GroupKey,
  current: CurrentInputs,
): string | undefined {
  if (!record) return "there is no record of a run that passed";
  if (record.versions !== now.versions) return "lp is of another version";
  if (record.blocks !== now.blocks) return "its blocks changed, or those of a page that is linked to it";
  if (record.settings !== now.settings) return "the config or the flags changed";
  if (record.sandbox !== now.sandbox) return "the sandbox's flags changed, or the paths that it shows";
  const variable = Object.keys({ ...record.env, ...now.env }).find((name) =>
    record.env[name] !== now.env[name]
  );
  if (variable) return `$${variable} changed`;
  return record.doubt ?? changedFile(record, current);
}
