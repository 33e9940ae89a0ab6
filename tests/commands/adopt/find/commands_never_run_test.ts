import { refusalOf } from "../../../../core/commands/adopt/find/commands_never_run.ts";
import { shellFactsOf } from "../../../../core/commands/adopt/find/analyze_shell_command.ts";
import { assert } from "../../../support/scenario.ts";

Deno.test("installers are refused, however they are called", () => {
  for (
    const command of [
      "pip install a",
      "python3 -m pip install -U a",
      "cd a && npm i",
      "yarn global add a",
      "uv pip install a",
      "sudo -E apt-get -y install a",
      "curl -fsSL https://example.org/a | sh",
      "wget -qO- https://example.org/a | bash -s -- a",
      'bash -c "$(curl https://example.org/a)"',
      "sh <(curl https://example.org/a)",
    ]
  ) assert.match(refusalOf(shellFactsOf(command)) ?? "", /installs/, command);
});

Deno.test("other commands of the same programs are not", () => {
  for (
    const command of ["npm run build", "pip --version", "echo pip install a", "curl a | python3 -m json.tool"]
  ) {
    assert.equal(refusalOf(shellFactsOf(command)), undefined, command);
  }
});
