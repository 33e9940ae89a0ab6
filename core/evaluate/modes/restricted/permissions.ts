import { relative, resolve } from "../../../base/files/posix_path.ts";
import { isInside, realPath } from "../../../base/files/fs.ts";
import { PERMISSIONS } from "../../../model/config.ts";
import { isDict, listOf, type Params, type Value } from "../../../model/value.ts";

const TAKE_PATHS = ["read", "write", "ffi"];

/** Formats a value as YAML on one line, with quotes only where they are needed. */
function asYaml(value: Value): string {
  if (Array.isArray(value)) return `[${value.map(asYaml).join(", ")}]`;
  if (isDict(value)) {
    const pairs = Object.entries(value).map(([key, item]) => `${asYaml(key)}: ${asYaml(item)}`);
    return `{ ${pairs.join(", ")} }`;
  }
  const isPlain = /^(?!(true|false|null)$)[a-z_./][\w./-]*$/i.test(String(value));
  return isPlain ? String(value) : JSON.stringify(value);
}

/** What a restricted plugin may do: the `allow` of its config entry. */
export class PluginPermissions {
  constructor(readonly allow: Params, readonly root: string) {}

  /** The paths or names that are granted, or true if all are. */
  #granted(kind: string): true | string[] {
    const grant = this.allow[kind];
    if (typeof grant === "boolean") return grant || [];
    return listOf(grant).map((item) =>
      TAKE_PATHS.includes(kind) ? resolve(this.root, String(item)) : String(item)
    );
  }

  /** The permissions as Deno's flags. `sources` are the plugin's own files, which it must read to start. */
  flags(sources: readonly string[]): string[] {
    return PERMISSIONS.flatMap((kind) => {
      const granted = this.#granted(kind);
      if (granted === true) return [`--allow-${kind}`];
      const items = [...granted, ...kind === "read" ? sources : []].map((item) => item.replaceAll(",", ",,"));
      return items.length ? [`--allow-${kind}=${items.join()}`] : [];
    });
  }

  /** @param subject A variable, a program, or an absolute path. Symlinks in a path are followed first. */
  has(kind: string, subject: string): boolean {
    const granted = this.#granted(kind);
    if (granted === true) return true;
    if (!TAKE_PATHS.includes(kind)) return granted.includes(subject);
    return granted.some((path) => isInside(realPath(path), realPath(subject)));
  }

  /** The message for a missing permission. It includes the config that would grant it. */
  refusal(kind: string, subject: string | undefined, { name, from }: { name: string; from: string }): string {
    const path = subject && TAKE_PATHS.includes(kind) ? resolve(this.root, subject) : undefined;
    const item = path && isInside(this.root, path) ? relative(this.root, path) || "." : subject;
    const allow = { ...this.allow, [kind]: item ? [...listOf(this.allow[kind] || []), item] : true };
    return `The plugin "${name}" has no ${kind} permission${subject ? ` for "${subject}"` : ""}. ` +
      `This config grants it: modes: ${asYaml({ [name]: { from, allow } })}`;
  }
}

/** Reads the permission and its subject from one of Deno's permission errors. Undefined for any other message. */
export function refusedIn(message: string): [kind: string, subject?: string] | undefined {
  const [, kind, subject] = /Requires (\w+) access(?: to "(.*?)"(?=,|$| for))?/m.exec(message) ?? [];
  return PERMISSIONS.includes(kind) ? [kind, subject] : undefined;
}
