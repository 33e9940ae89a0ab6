"""Runs the `doctest_global_setup` of a Sphinx project. Its conf.py is only read, and never run."""

from __future__ import annotations

import os
from functools import lru_cache
from typing import Any

from . import context, imports, tracebacks
from .channel import Failure

SETTING = "doctest_global_setup"
# Sphinx takes docstrings from outside its own folder, which is usually one of these.
DOCS_FOLDERS = ("docs", "doc", "docs/source", "doc/source")


def _candidates(lp: context.LpContext) -> list[str]:
    """The places where conf.py may be, the nearest first."""
    folders = [lp.page.dir]
    while folders[-1].startswith(os.path.join(lp.project.repo, "")) and folders[-1] != os.sep:
        folders.append(os.path.dirname(folders[-1]))
    if lp.page.file.endswith(".py"):
        folders = [os.path.join(folder, docs) for folder in folders for docs in DOCS_FOLDERS]
    return [os.path.join(folder, "conf.py") for folder in folders]


@lru_cache(maxsize=None)
def _setup_in(file: str) -> tuple[str, int] | None:
    """The setup code and its line, if the file assigns a string literal to the setting."""
    try:
        with open(file, "rb") as opened:
            source = opened.read()
        if SETTING.encode() not in source:
            return None
        ast = imports.standard_module("ast")
        statements = ast.parse(source).body
    except (OSError, SyntaxError, ValueError):
        return None
    for node in reversed(statements):
        targets = getattr(node, "targets", [getattr(node, "target", None)])
        if any(getattr(target, "id", None) == SETTING for target in targets):
            code = getattr(node.value, "value", None)
            return (code, node.value.lineno) if isinstance(code, str) else None
    return None


def run(names: dict[str, Any], lp: context.LpContext) -> None:
    """Runs the setup code in a new namespace, if the page's project has any."""
    for file in _candidates(lp):
        setup = _setup_in(file)
        if not setup:
            continue
        lp.depend_on(file)
        path = os.path.relpath(file, lp.project.root)
        try:
            exec(tracebacks.compile_at(setup[0], path, setup[1]), names)
        except BaseException as error:
            raise Failure(f'The {SETTING} of "{path}" failed: {tracebacks.failure_of(error)}') from None
        return
