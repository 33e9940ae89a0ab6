"""Finds the command that starts lp."""

import os
import shlex
import sys
from pathlib import Path
from shutil import which

from mkdocs.exceptions import PluginError

# The name does not start with LP_, because lp reads such variables as block parameters.
VARIABLE = "MKDOCS_LP_COMMAND"


def lp_command() -> list[str]:
    """
    The command from the environment variable, or else the lp that contains this file, or else the lp on the
    PATH.
    """
    try:
        if words := shlex.split(os.environ.get(VARIABLE, "")):
            return words
    except ValueError as error:
        raise PluginError(f"Cannot read ${VARIABLE}: {error}") from error
    # lp's wheel holds this plugin beside the package lpdoc.
    wheel_main = Path(__file__).absolute().parent.parent / "lpdoc/__main__.py"
    if wheel_main.is_file():
        return [sys.executable, str(wheel_main)]
    home = Path(__file__).resolve().parent.parent.parent.parent
    if (home / "dist/standalone").is_file():
        return [str(home / "npm/bin.js")]
    if (home / "cli.ts").is_file() and (home / "npm/bin.js").is_file():
        # npm/bin.js finds the Deno that the npm package installed.
        if node := which("node"):
            return [node, str(home / "npm/bin.js")]
        if deno := which("deno"):
            return [deno, "run", "--quiet", "-A", "--config", str(home / "deno.json"), str(home / "cli.ts")]
    # Where CUPS is installed, "lp" may be the command that prints files.
    if lp := which("lpdoc") or which("lp"):
        return [lp]
    raise PluginError(f'Cannot find "lp": put it on the PATH, or set {VARIABLE} to the command that runs it')
