// Deno colours its own error messages unless NO_COLOR is set. Those colours must not reach lp's report.
import { assert, block, scenario } from "./support/scenario.ts";

const SYNTAX_ERROR = "export const = ;\n";
const MISSING_IMPORT = 'import "no-such-package";\n';

for (
  const [fault, code] of Object.entries({
    "a syntax error": SYNTAX_ERROR,
    "a missing import": MISSING_IMPORT,
  })
) {
  const projects: Record<string, Record<string, string>> = {
    "a plugin": { "lp_plugins/own.ts": code, "docs/index.md": block("text lp:own", "x") },
    "a replacement table": { "docs/mdreplace.ts": code, "docs/index.md": ":a:\n" },
    "a ts block": { "docs/index.md": block("ts lp:ts", code) },
    "a ts block with checked types": { "docs/index.md": block("ts lp:ts check", code) },
    "a module that a ts block imports": {
      "a.ts": code,
      "docs/index.md": block("ts lp:ts", 'import "./a.ts";'),
    },
  };
  for (const [place, files] of Object.entries(projects)) {
    scenario(`the message for ${fault} in ${place} has no colour codes`, async (p) => {
      delete p.env.NO_COLOR;
      p.write(files);
      const { code, stdout, stderr } = await p.lp(["test", "--json"]);
      assert.notEqual(code, 0);
      assert.doesNotMatch(stdout + stderr, /\x1b|\\u001b|\\x1b|␛/);
    });
  }
}
