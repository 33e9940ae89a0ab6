import { filesShownIn } from "../../support/manual.ts";
import { assert, block, CHECKOUT, scenario } from "../../support/scenario.ts";

scenario(
  "Neovim with the manual's config sees a diagnostic, runs a block, accepts its output and saves",
  async (p) => {
    const page = (output: string) =>
      block("console lp title=😀 sesion=s", "$ echo 😀 new", output).replaceAll("\n", "\r\n");
    p.write({ "init.lua": filesShownIn("editors.md")["init.lua"], "lp.yml": "", "a.md": page("😀 old") });
    p.program("lp", `exec ${p.command().join(" ")} "$@"`);
    const env = {
      XDG_STATE_HOME: p.at("state"),
      XDG_CONFIG_HOME: p.at("config"),
      XDG_DATA_HOME: p.at("data"),
    };
    const script = `luafile ${CHECKOUT}/tests/fixtures/neovim_session.lua`;
    const { code, stdout, stderr } = await p.run([
      "nvim",
      "--headless",
      "-u",
      "init.lua",
      "a.md",
      "-c",
      script,
    ], { env });
    assert.equal(code, 0, stderr);
    assert.deepEqual(JSON.parse(stdout), ["sesion", "😀 old"]);
    assert.equal(p.read("a.md"), page("😀 new"));
  },
  ["nvim"],
);
