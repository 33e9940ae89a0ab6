"""The block that is running, and the `ctx` or `kw` that describes it."""

from __future__ import annotations

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import invalidate_caches
from typing import Any, Callable

from . import hooks, imports
from .channel import Failure, call
from .mkdocs import BuildState, Config, config_of


class LpContext:
    """The value of `kw["lp"]`, which corresponds to `kw.lp` in a TypeScript plugin."""

    def __init__(self, facts: dict[str, Any]) -> None:
        self.page = Config(facts["page"])
        self.project = Config(facts["project"])
        self.config = config_of(facts["config"], self.project.root, self.project.docs, self.project.site)
        self.variant: str | None = facts.get("variant")
        self.session: str | None = facts.get("session")
        self.is_shared = bool(self.session or facts.get("sharesPage"))
        self.doc_scope: dict[str, str] | None = facts.get("docScope")
        self.piped: bool = facts["piped"]

    def warn(self, message: object) -> None:
        call("warn", str(message))

    def directory(self) -> str:
        return str(call("directory"))

    def depend_on(self, path: str | os.PathLike[str]) -> None:
        call("dependOn", os.path.abspath(path))

    def read_text(self, path: str | os.PathLike[str]) -> str:
        return str(call("readText", os.path.abspath(path)))

    def publish(self, name: str, content: str | bytes) -> str:
        return str(call("publish", name, content))

    def after_page(self, hook: Callable[[str], str | None]) -> None:
        hooks.add(hook)

    def shell(self, command: str) -> Config:
        return Config(call("shell", command))


_running: dict[str, Any] | None = None
_directory = ""


def running() -> dict[str, Any] | None:
    return _running


def current() -> dict[str, Any]:
    if _running is None:
        raise Failure("Cannot use the block's context: no block is running")
    return _running


@contextmanager
def entered(block: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """Sets the process up for a block, and gives its context."""
    global _running, _directory
    lp = LpContext(block["facts"])
    # A session keeps the directory that its own code has entered with os.chdir.
    if not lp.is_shared or block["ctx"].get("cwd") or block["directory"] != _directory:
        os.chdir(block["directory"])
    _directory = block["directory"]
    for name, value in block["env"].items():
        if value is None:
            os.environ.pop(name, None)
        elif os.environ.get(name) != value:
            os.environ[name] = value
    time.tzset()
    if block.get("stderr"):
        with open(block["stderr"], "ab") as stderr_file:
            os.dup2(stderr_file.fileno(), 2)
    # An earlier block may have written the module that this one imports.
    invalidate_caches()
    hooks.enter(lp.page.path, lp.page.line)
    _running = {**block["ctx"], "LP": BuildState(lp.page, lp.config, block["ctx"]), "lp": lp}
    try:
        yield _running
    finally:
        _running = None
        # A source file has no cache, so its dependencies count only for the file as a whole.
        imports.report(lp.project.repo, repeats=not lp.page.file.endswith(".py"))
