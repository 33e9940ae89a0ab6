"""Loads mdreplace.py, and calls the functions in its table."""

from __future__ import annotations

import inspect
import os
import sys
from collections.abc import Mapping
from types import ModuleType, SimpleNamespace
from typing import Any, Callable

from . import tracebacks
from .channel import Failure
from .mkdocs import Config, Page, config_of
from .json_values import to_json_value

_loaded = SimpleNamespace(file="", root="", table={})


def _call(function: Callable[..., Any], context: dict[str, Any]) -> Any:
    """
    Calls a function with the whole context if it takes `**kw`, and else with its required parameters only.
    """
    try:
        parameters = list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):
        return function()  # Built-ins such as time.ctime have no signature.
    if any(each.kind is each.VAR_KEYWORD for each in parameters):
        return function(**context)
    return function(
        **{p.name: context[p.name] for p in parameters if p.default is p.empty and p.name in context}
    )


def _table_of(module: ModuleType, config: Config) -> Any:
    table = getattr(module, "table", None)
    if not callable(table):
        return table
    parameters = inspect.signature(table).parameters.values()
    if any(each.kind not in (each.KEYWORD_ONLY, each.VAR_KEYWORD) for each in parameters):
        return table(config)
    return _call(table, {"config": config})


def load(file: str, root: str, config: dict[str, Any]) -> list[dict[str, Any]]:
    file = os.path.join(root, file)
    path = os.path.relpath(file, root)
    module = sys.modules["mdreplace"] = ModuleType("mdreplace")
    module.__file__ = file
    sys.path.append(os.path.dirname(file))
    try:
        with open(file, encoding="utf-8-sig") as source:
            exec(tracebacks.compile_at(source.read(), path, 1), vars(module))
        table = _table_of(module, config_of(config, root))
        if not isinstance(table, Mapping):
            raise Failure(f'its "table" is {table!r:.80}, expected a dict or a function that returns one')
    except BaseException as error:
        line = [1, *tracebacks.lines_in(error, path)][-1]
        raise tracebacks.failure_of(error, line) from None
    _loaded.file, _loaded.root, _loaded.table = file, root, {str(key): table[key] for key in table}
    return [
        {"key": key, "callable": True} if callable(value) else {"key": key, "value": to_json_value(value)}
        for key, value in _loaded.table.items()
    ]


def replace(key: str, where: dict[str, Any]) -> Any:
    config, markdown = config_of(where["config"], _loaded.root), where["markdown"]
    context = {
        "line": where["line"],
        "page": Page(where["page"], config, markdown),
        "config": config,
        "markdown": markdown,
        "mdblock": markdown.split("\n"),
        "table": _loaded.table,
        "plugin": SimpleNamespace(config=Config(seperator=":", replacement_file=_loaded.file)),
        "plugin_file": _loaded.file,
    }
    return to_json_value(_call(_loaded.table[key], context))
