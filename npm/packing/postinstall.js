// @ts-check
// npm runs this after an install. lp also works without it, but starts more slowly.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { importMapFor } from "../../core/base/install/import_map.js";
import { denoProgram, HOME, lpCommand } from "../deno_command.js";
import { unsupported } from "../system_checks.js";

/** @type {(word: string) => string} */
const quoted = (word) => `'${word.replaceAll("'", `'\\''`)}'`;

/**
 * Starting Node only to start Deno nearly triples the time of a run with one block. So this adds a first line to
 * `bin.js` that Node reads as a comment, and that bash runs to start Deno directly. The line falls back to Node once
 * the installation has changed.
 */
function addShortcut() {
  const bin = join(HOME, "npm/bin.js");
  const { program, words } = lpCommand([]);
  const packages = Object.keys(importMapFor(HOME, false)?.scopes ?? {}).map((url) =>
    fileURLToPath(`${url}package.json`)
  );
  const conditions = [
    `$0 -ef ${quoted(bin)} && -x ${quoted(program)} && $OSTYPE != *musl`,
    "-w ${DENO_DIR:-${XDG_CACHE_HOME:-$HOME/.cache}/deno}",
    ...packages.map((file) => `$0 -nt ${quoted(file)} && -e ${quoted(file)}`),
  ];
  const start = 'exec ${lp_options:+env "${lp_options[@]}"}';
  const line = [
    "':' //; set +p",
    // bash overwrites these two variables if they are exported, so their original values are restored.
    "while read -rd '' lp_variable; do case $lp_variable in SHELLOPTS=*|BASHOPTS=*) lp_options+=(\"$lp_variable\");; esac",
    "done </proc/$$/environ",
    `[[ ${conditions.join(" && ")} ]] && ${start} ${[program, ...words].map(quoted).join(" ")} "$@"`,
    `${start} node "$0" "$@"`,
  ].join("; ");
  if (/[\n\r\u2028\u2029]/.test(line) || program.includes("=")) return;
  const script = readFileSync(bin, "utf8").replace(/^#!.*\n(':'.*\n)?/, "");
  // With -p, bash runs no start-up file, and passes exported functions on unchanged. The file is replaced and not
  // overwritten, because pnpm links it to its shared store.
  writeFileSync(`${bin}.new`, `#!/bin/bash -p\n${line}\n${script}`, { mode: 0o755 });
  renameSync(`${bin}.new`, bin);
}

try {
  if (HOME.includes("/node_modules/")) {
    !unsupported() && ["/bin/bash", "/proc/self/environ"].every(existsSync) && addShortcut();
  } // This is the clone that npm is about to pack for an install from git, where it runs no `prepack`.
  else if (existsSync(join(HOME, "node_modules/deno"))) {
    execFileSync(denoProgram(), ["task", "--quiet", "bundle"], { cwd: HOME, stdio: "inherit" });
  }
} catch (error) {
  console.error(`note: lp will start less quickly: ${error instanceof Error ? error.message : error}`);
}
