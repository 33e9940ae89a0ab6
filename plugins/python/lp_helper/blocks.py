"""Runs the code of a python block."""

from __future__ import annotations

import builtins
import os
import sys
import textwrap
from importlib import import_module
from types import CodeType, ModuleType
from typing import Any

from . import context, doc_scopes, imports, renderers, sphinx_setup, tracebacks
from .json_values import to_json_value

CO_COROUTINE = 0x80

_session = ModuleType("__main__")
_is_session_set_up = False
_sorts_dicts = False
_loop: Any = None
# The code that has run in this process, with its file and first line.
history: list[tuple[str, str, int]] = []
# Whether the running block may put pictures on the page.
shows_figures = False

imports.after("matplotlib.pyplot", lambda module: import_module("lp_helper.figures").patch(module))
imports.after("multiprocessing.spawn", lambda module: import_module("lp_helper.spawn_parent").patch(module))


def _pretty(value: object) -> str:
    # A value with its own __str__, such as a path, a date or an exception, is printed with that.
    if type(value).__str__ is not object.__str__ or isinstance(value, (int, float)):
        return str(value)
    from pprint import pformat

    return pformat(value, sort_dicts=_sorts_dicts)


def pretty_print(*values: object, **options: Any) -> None:
    """Like the built-in print, but pretty-prints data structures that go to the page."""
    goes_to_page = options.get("file") in (None, sys.stdout, sys.stderr)
    builtins.print(*(map(_pretty, values) if goes_to_page else values), **options)


def _main_namespace(lp: context.LpContext) -> dict[str, Any]:
    global _is_session_set_up
    # The namespace is a real __main__ module, because pickle, dataclasses and multiprocessing look names up
    # there.
    module = sys.modules["__main__"] = _session if lp.is_shared else ModuleType("__main__")
    if lp.is_shared and not lp.session and not _is_session_set_up:
        _is_session_set_up = True
        sphinx_setup.run(vars(module), lp)
    return vars(module)


def namespace_of(lp: context.LpContext) -> dict[str, Any]:
    names = doc_scopes.namespace_for(lp, lp.doc_scope) if lp.doc_scope else _main_namespace(lp)
    if names.get("print") is pretty_print:
        del names["print"]
    return names


def evaluate(compiled: CodeType, names: dict[str, Any]) -> None:
    global _loop
    pending = eval(compiled, names)
    if not compiled.co_flags & CO_COROUTINE:
        return
    asyncio = import_module("asyncio")
    # One loop serves a session, so that its tasks, locks and connections outlive their block.
    if _loop is None or _loop.is_closed():
        _loop = asyncio.new_event_loop()
    asyncio.set_event_loop(_loop)
    _loop.run_until_complete(pending)


def _execute(code: str, names: dict[str, Any], path: str, first: int) -> None:
    try:
        source = textwrap.dedent(code) if code[:1] in (" ", "\t") else code
        history.append((source, path, first))
        evaluate(tracebacks.compile_at(source, path, first), names)
    except BaseException as error:
        if isinstance(error, SystemExit) and error.code in (None, 0):
            return
        own = [line for line in tracebacks.lines_in(error, path) if 0 <= line - first <= code.count("\n")]
        raise tracebacks.failure_of(error, own[-1] if own else None) from None


def run(block: dict[str, Any], request: dict[str, Any]) -> Any:
    """Runs a block. Returns its variable `result` if the block is piped into another mode."""
    global _sorts_dicts, shows_figures
    _sorts_dicts, shows_figures = request["sortsDicts"], not request["isShown"]
    with context.entered(block) as ctx:
        lp = ctx["lp"]
        names = namespace_of(lp)
        # If the page shows the expected output, print must behave as in the reader's own Python.
        if not request.get("isShown"):
            names.setdefault("print", pretty_print)
        names.setdefault("show", renderers.show)
        # A variable named ctx that the author's code has set is not overwritten.
        if names.get("ctx") is names.get("__lp_ctx__"):
            names["ctx"] = names["__lp_ctx__"] = ctx
        renderers.named[:] = request["named"]
        own_file = block["facts"]["page"].get("bodyFile")
        if own_file:
            # As with `python FILE`, the code gets __file__ and can import the modules next to it.
            names["__file__"] = own_file["file"]
            sys.path.insert(0, os.path.dirname(own_file["file"]))
        try:
            _execute(request["code"], names, own_file["path"] if own_file else lp.page.path, lp.page.bodyLine)
        finally:
            shows_figures = False
        if "short" in request:
            renderers.show_by_name(request["short"]["name"], ctx if request["short"]["withOptions"] else {})
        return (to_json_value(names.get("result")) or None) if lp.piped else None
