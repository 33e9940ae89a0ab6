/** Chooses among the installed versions of bash. macOS ships bash 3.2, and its users get a newer one from Homebrew. */
import { findProgram } from "../../../base/files/fs.ts";

const HOMEBREW_PREFIXES = ["/opt/homebrew", "/usr/local", "/home/linuxbrew/.linuxbrew"];

export interface FoundBash {
  /** Its path, or `bash` if it is the first on `PATH`. */
  program: string;
  /** Its version, if that is older than 4.4. */
  oldVersion?: string;
}

const versions = new Map<string, string | undefined>();

/** A version such as `3.2`. Undefined if the program does not tell, or lp may not run it. */
function versionOf(program: string): string | undefined {
  if (!versions.has(program)) {
    try {
      const { stdout } = new Deno.Command(program, { args: ["--version"], stdin: "null" }).outputSync();
      versions.set(program, /\d+\.\d+/.exec(new TextDecoder().decode(stdout))?.[0]);
    } catch {
      versions.set(program, undefined);
    }
  }
  return versions.get(program);
}

function isOld(version: string): boolean {
  const [major, minor] = version.split(".").map(Number);
  return major < 4 || major === 4 && minor < 4;
}

/** The bash in a folder. Undefined if there is none, or lp may not look there. */
function bashIn(folder: string): string | undefined {
  const path = `${folder}/bash`;
  const mayRead = Deno.permissions.querySync({ name: "read", path }).state === "granted";
  return mayRead ? findProgram(path, {}) : undefined;
}

/** The first bash of at least 4.4 on `PATH` or in Homebrew's folders, or else the first on `PATH`. */
export function findBash({ PATH = "", HOMEBREW_PREFIX }: Record<string, string>): FoundBash {
  const programsIn = (folders: string[]): IteratorObject<string> =>
    folders.values().filter((folder) => folder.startsWith("/")).flatMap((folder) => {
      const program = bashIn(folder);
      return program ? [program] : [];
    });
  const [first] = programsIn(PATH.split(":"));
  const oldVersion = first && versionOf(first);
  if (first && !(oldVersion && isOld(oldVersion))) return { program: "bash" };
  const prefixes = HOMEBREW_PREFIX ? [HOMEBREW_PREFIX] : HOMEBREW_PREFIXES;
  const newer = programsIn([...PATH.split(":"), ...prefixes.map((prefix) => `${prefix}/bin`)])
    .find((program) => !isOld(versionOf(program) ?? "0.0"));
  return newer ? { program: newer } : { program: "bash", oldVersion };
}
