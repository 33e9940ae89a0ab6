/** What the package manager's files say about one package. */
export interface Dependency extends PackageMetadata {
  name: string;
  version: string;
  role: "run" | "development" | "indirect";
}

/** Details that a lock file often leaves out, and that are read from the installed package instead. */
export interface PackageMetadata {
  description?: string;
  licence?: string;
}

/** The names that a manifest asks for directly. */
export interface DirectDependencies {
  run: Set<string>;
  development: Set<string>;
}

export function roleOf(name: string, { run, development }: DirectDependencies): Dependency["role"] {
  return run.has(name) ? "run" : development.has(name) ? "development" : "indirect";
}
