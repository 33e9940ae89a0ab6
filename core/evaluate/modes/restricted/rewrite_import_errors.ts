/** Rewrites Deno's error about an import so that its advice fits a plugin, to which no Deno config applies. */
export function withImportAdvice(message: string): string {
  return message.replace(
    /Import "(.+?)" not a dependency.*(?:\n\s*hint: .*)?/,
    (_, name) =>
      name === "@lp/cli/plugin"
        ? `Cannot import "${name}" here: only its types are available, through "import type"`
        : `Cannot import "${name}": write its address in full, as in "npm:NAME@VERSION"`,
  ).replace(
    /Expected a JavaScript or TypeScript module, but identified a Unknown .*\s+Specifier: (https?:\S+)/,
    'Cannot import "$1": its server must send it as application/typescript or text/javascript',
  );
}
