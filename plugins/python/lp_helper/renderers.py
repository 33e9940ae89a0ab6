"""`show`: finds the renderer for a value, and hands what it gives to lp."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache, partial
from importlib import import_module
from types import ModuleType
from typing import Any, Callable

from . import context
from .channel import Failure, call
from .json_values import to_json_value

Renderer = Callable[..., Any]

# The names that stand for lp's own modes.
named: list[str] = []


def _show_mode(mode: str, body: object, options: dict[str, Any]) -> None:
    own = {key: value for key, value in options.items() if key not in ("LP", "lp")}
    # The short form `lp:python:NAME` passes the whole context as options. It is not sent, since the mode has
    # it anyway, and without docutools' defaults.
    sent = {} if "LP" in options else to_json_value(own)
    call("show", {"kind": "mode", "mode": mode, "body": body, "options": sent})


def _show_named(name: str, /, **options: Any) -> None:
    _show_mode(name, "", options)


def _is_table(value: object, options: dict[str, Any]) -> bool:
    if not isinstance(value, (list, tuple)) or not value:
        return False
    has_columns = options.get("columns") or context.current().get("columns")
    return all(isinstance(row, (Mapping, list, tuple) if has_columns else Mapping) for row in value)


def _show_table(rows: Any, /, **options: Any) -> None:
    def cell(value: object) -> object:
        # Cells are formatted here, since JavaScript would show 1.0 as 1 and True as true.
        return to_json_value(value) if value is None or type(value) is int else str(value)

    def cells(row: Any) -> object:
        if isinstance(row, Mapping):
            return {str(key): cell(value) for key, value in row.items()}
        return [cell(value) for value in row]

    _show_mode("data_table", [cells(row) for row in rows], options)


def _deferred(module: str, function: str, value: object, /, **options: Any) -> Any:
    return getattr(import_module(f"lp_helper.{module}"), function)(value, **options)


def _add_plugins(fmts: dict[Any, Renderer]) -> None:
    try:
        package = import_module("lp_python_plugins")
    except ModuleNotFoundError as error:
        if error.name == "lp_python_plugins":
            return
        raise
    members = [member for name, member in sorted(vars(package).items()) if not name.startswith("_")]
    # Skip a `register` that a plugin has only imported for its own use, such as that of atexit or of a
    # class.
    owners = [m for m in members if not isinstance(m, ModuleType) or getattr(m, "__file__", None)]
    registers: list[Any] = []
    for owner in *owners, package:
        register = getattr(owner, "register", None)
        is_foreign = getattr(register, "__module__", None) in ("abc", "codecs", "_codecs", "functools")
        if register is None or is_foreign or register in registers:
            continue
        registers.append(register)
        if isinstance(register, Mapping):
            fmts.update(register)
        else:
            register(fmts)


@lru_cache(maxsize=None)
def _registry() -> dict[Any, Renderer]:
    fmts: dict[Any, Renderer] = {name: _show_named for name in named}
    fmts["call_flow"] = fmts["callflow"] = partial(_deferred, "call_flow", "show")
    fmts[_is_table] = _show_table
    fmts["diagrams.Diagram"] = partial(_deferred, "figures", "show_diagram")
    fmts["matplotlib.pyplot"] = fmts["matplotlib.figure.Figure"] = partial(_deferred, "figures", "show_plot")
    _add_plugins(fmts)
    return fmts


def _names_of(value: object) -> set[str]:
    if isinstance(value, ModuleType):
        return {value.__name__}
    names = set()
    for kind in type(value).__mro__[:-1]:
        module, name = str(kind.__module__), kind.__name__
        package = module.partition(".")[0]
        names |= {name, module, f"{module}.{name}", f"{package}.{name}"}
    return names


def _find(value: object, options: dict[str, Any]) -> Renderer | None:
    fmts = _registry()
    if isinstance(value, str) and value in fmts:
        return fmts[value]
    names = _names_of(value)
    for key, renderer in fmts.items():
        if isinstance(key, type):
            matches = isinstance(value, key)
        else:
            matches = key(value, options) if callable(key) else key in names and renderer is not _show_named
        if matches:
            return renderer
    return None


def _emit(rendered: object) -> None:
    if rendered is None:
        return
    given = {"res": rendered} if isinstance(rendered, str) else rendered
    if isinstance(given, Mapping):
        markdown = given["formatted"] if isinstance(given.get("formatted"), str) else given.get("res")
    if not isinstance(given, Mapping) or not isinstance(markdown, str):
        raise Failure(f'The renderer returned {rendered!r:.80}, expected markdown, None or a dict with "res"')
    if "func" in given:
        call("warn", 'A renderer\'s "func" is not called. Use add_post_page_func')
    keys = ("gfm", "nocache", "header", "footer", "md", "page_assets")
    extras = {key: to_json_value(given[key]) for key in keys if given.get(key)}
    call("show", {"kind": "markdown", "markdown": markdown, **extras})


def _show_rich(value: object) -> bool:
    """Shows an object in the way that it offers to Jupyter, if there is one."""
    for form in "html", "svg", "png":
        method = None if isinstance(value, type) else getattr(value, f"_repr_{form}_", None)
        data = method() if callable(method) else None
        content = data[0] if isinstance(data, tuple) else data
        if content is None:
            continue
        alt = type(value).__name__
        if form == "png":
            raw = {"$bytes": content} if isinstance(content, str) else bytes(content)
            call("show", {"kind": "image", "type": "png", "content": raw, "alt": alt})
        else:
            text = content.decode() if isinstance(content, bytes) else str(content)
            call("show", {"kind": form, form: text, "alt": alt})
        return True
    return False


def show(value: object, /, **options: Any) -> None:
    """
    Puts a value on the page with the first renderer that matches. A string with no renderer is markdown.
    """
    context.current()
    if options.get("md") is True:
        return _emit(str(value))
    renderer = _find(value, options)
    if renderer:
        _emit(renderer(value, **options))
    elif isinstance(value, str):
        _emit(value)
    elif not _show_rich(value):
        kind = type(value).__name__
        raise Failure(f'Cannot show a value of type "{kind}": no renderer matches it. Use print, or md=True')


def show_by_name(name: str, options: dict[str, Any]) -> None:
    renderer = _find(name, options)
    if not renderer:
        known = ", ".join(sorted(key for key in _registry() if isinstance(key, str)))
        raise Failure(f'Cannot show "{name}": there is no such renderer. There are: {known}')
    _emit(renderer(name, **options))
