import type { DiagnosticSink } from "../../evaluate/worker/worker_connection.ts";
import type { Runtime } from "../../evaluate/run/long_lived_resources.ts";
import type { Project } from "../../model/project.ts";
import type { Settings } from "./settings.ts";

/** The parts of an engine that its steps may use. */
export interface StepContext {
  /** The project as it is now. A reload of the config replaces it. */
  readonly project: Project;
  readonly settings: Settings;
  readonly runtime: Runtime;
  /** Adds a diagnostic to the log of the current evaluation. */
  readonly report: DiagnosticSink;
}
