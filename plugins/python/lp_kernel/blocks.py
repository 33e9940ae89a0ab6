"""Runs the code of a python block."""

from __future__ import annotations

import builtins
import sys
import textwrap
from types import ModuleType
from typing import Any

from . import context, renderers, tracebacks
from .plain import plain

_session = ModuleType("__main__")


def _pretty(value: object) -> str:
    # A path, a date or an exception knows best how it reads.
    if type(value).__str__ is not object.__str__ or isinstance(value, (int, float)):
        return str(value)
    from pprint import pformat

    return pformat(value)


def pretty_print(*values: object, **options: Any) -> None:
    """As the built-in print, but lays out data that goes to the page."""
    goes_to_page = options.get("file") in (None, sys.stdout, sys.stderr)
    builtins.print(*(map(_pretty, values) if goes_to_page else values), **options)


def namespace_of(lp: context.Helpers) -> dict[str, Any]:
    # A real __main__, because pickle, dataclasses and multiprocessing look names up there.
    module = sys.modules["__main__"] = _session if lp.is_shared else ModuleType("__main__")
    names = vars(module)
    if names.get("print") is pretty_print:
        del names["print"]
    return names


def _execute(code: str, names: dict[str, Any], path: str, first: int) -> None:
    try:
        source = textwrap.dedent(code) if code[:1] in (" ", "\t") else code
        exec(tracebacks.compile_at(source, path, first), names)
    except BaseException as error:
        if isinstance(error, SystemExit) and error.code in (None, 0):
            return
        own = [line for line in tracebacks.lines_in(error, path) if 0 <= line - first <= code.count("\n")]
        raise tracebacks.failure_of(error, own[-1] if own else None) from None


def run(block: dict[str, Any], task: dict[str, Any]) -> Any:
    """Gives the variable `result`, when the block is piped into another mode."""
    with context.entered(block) as ctx:
        lp = ctx["lp"]
        names = namespace_of(lp)
        # Where the page shows the output, it is what a reader's own Python would print.
        if not task.get("isShown"):
            names.setdefault("print", pretty_print)
        names.setdefault("show", renderers.show)
        # A variable of the author's that has this name stays theirs.
        if names.get("ctx") is names.get("__lp_ctx__"):
            names["ctx"] = names["__lp_ctx__"] = ctx
        renderers.named[:] = task["named"]
        _execute(task["code"], names, lp.page.path, lp.page.bodyLine)
        if "short" in task:
            renderers.show_by_name(task["short"]["name"], ctx if task["short"]["withOptions"] else {})
        return (plain(names.get("result")) or None) if lp.piped else None
