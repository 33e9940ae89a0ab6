"""Logging, files and the project."""

from __future__ import annotations

import os
import subprocess
import time
from importlib import import_module
from os.path import dirname, exists
from typing import Any, NoReturn

from lp_helper import context
from lp_helper.channel import Failure, call

__all__ = "app project read_file write_file insert_file exists dirname require now os".split()


def _sentence(message: object, details: dict[str, Any]) -> str:
    return " ".join([str(message), *(f"{key}={value!r}" for key, value in details.items())])


class App:
    """The docutools logger. Only warnings and failures reach lp's report. Other messages are dropped."""

    def debug(self, message: object, /, **details: Any) -> None:
        pass

    def warning(self, message: object, /, **details: Any) -> None:
        if context.running():
            call("warn", _sentence(message, details))

    def die(self, message: object, /, **details: Any) -> NoReturn:
        raise Failure(_sentence(message, details))

    info = debug
    warn = error = fatal = warning


class Project:
    def root(self, config: object = None) -> str:
        return os.environ.get("LP_PROJECT_ROOT") or os.getcwd()

    def config(self) -> dict[str, Any]:
        """The content of pyproject.toml. Before Python 3.11, that needs tomli."""
        text = read_file(os.path.join(self.root(), "pyproject.toml"), "")
        try:
            toml = import_module("tomllib")
        except ModuleNotFoundError:
            toml = import_module("tomli")
        return dict(toml.loads(text))


app = App()
project = Project()


def now() -> int:
    """Milliseconds since 1970."""
    return int(time.time() * 1000)


def read_file(fn: str, dflt: str | None = None) -> str:
    if dflt is not None and not exists(fn):
        return dflt
    with open(fn, encoding="utf-8") as file:
        return file.read()


def write_file(
    fn: str, s: str | list[str], log: object = 0, mkdir: object = 0, only_on_change: bool = False
) -> None:
    text = s if isinstance(s, str) else "\n".join(s)
    if only_on_change and exists(fn) and read_file(fn) == text:
        return
    os.makedirs(dirname(os.path.abspath(fn)), exist_ok=True)
    with open(fn, "w", encoding="utf-8") as file:
        file.write(text)


def insert_file(fn: str, content: str, sep: str) -> None:
    """Replaces what stands between the file's two `sep` markers."""
    parts = read_file(fn).split(sep)
    if len(parts) != 3:
        raise Failure(f'Cannot insert into "{fn}": it has {len(parts) - 1} "{sep}" markers, expected 2')
    write_file(fn, sep.join([parts[0], f"\n{content}\n", parts[2]]), only_on_change=True)


def require(cmd: str, name: str = "") -> None:
    """Fails unless a command such as `rg --version` succeeds."""
    if subprocess.run(cmd, shell=True, capture_output=True).returncode:
        raise Failure(f'Cannot go on without "{name or cmd.split()[0]}": "{cmd}" failed. Install it')
