"""Runs a mode that is a Python module."""

from __future__ import annotations

import html
import importlib
import os
import sys
from collections.abc import Coroutine, Mapping
from importlib.util import module_from_spec, spec_from_file_location
from types import ModuleType
from typing import Any

from . import context
from .channel import Failure
from .json_values import to_json_value

_loaded: dict[str, tuple[int, ModuleType]] = {}


def _load(name: str, file: str) -> ModuleType:
    """
    Loads a module from its file and not by name, since another module of that name may be loaded already.
    """
    stamp = os.stat(file).st_mtime_ns
    if file in _loaded and _loaded[file][0] == stamp:
        return _loaded[file][1]
    folder = file
    for _ in range(name.count(".") + 1 + (os.path.basename(file) == "__init__.py")):
        folder = os.path.dirname(folder)
    if folder not in sys.path:
        sys.path.append(folder)
    if "." in name:
        importlib.import_module(name.rpartition(".")[0])
    spec = spec_from_file_location(name, file)
    assert spec and spec.loader
    module = module_from_spec(spec)
    if name not in sys.modules or getattr(sys.modules[name], "__file__", None) == file:
        sys.modules[name] = module
    spec.loader.exec_module(module)
    _loaded[file] = (stamp, module)
    return module


def _body_for(module: ModuleType, request: dict[str, Any]) -> Any:
    body = request["body"]
    wants_lines = getattr(module, "multi_line_to_list", False)
    if body["parsed"] is not None and getattr(module, "structured", request["compat"] or wants_lines):
        return body["parsed"]
    if wants_lines and body["lines"] is None:
        raise Failure('Cannot read the parameters of a "# lp:" comment in the body')
    return body["lines"] if wants_lines else body["text"]


def _call(module: ModuleType, request: dict[str, Any], kw: dict[str, Any]) -> Any:
    function = getattr(module, "run", None)
    if function in ("cmd", "cmd:escaped"):
        return request["body"]["text"] if function == "cmd" else html.escape(request["body"]["text"])
    if not callable(function):
        raise Failure(f'its "run" is {function!r}, expected a function, "cmd" or "cmd:escaped"')
    returned = function(_body_for(module, request), kw)
    return importlib.import_module("asyncio").run(returned) if isinstance(returned, Coroutine) else returned


def _as_statement(item: Any) -> Any:
    """Docutools calls a statement's output `res`."""
    if isinstance(item, dict) and "cmd" in item and "res" in item:
        return {"cmd": str(item["cmd"]), "output": str(item["res"]), "exit": item.get("exit", 0)}
    return item


def _merge_assets(*given: Any) -> dict[str, list[Any]]:
    merged: dict[str, list[Any]] = {}
    for assets in given:
        for place, value in ({"md": assets} if isinstance(assets, str) else assets or {}).items():
            merged.setdefault(place, []).extend(value if isinstance(value, list) else [value])
    return merged


def run(block: dict[str, Any], request: dict[str, Any]) -> dict[str, Any]:
    with context.entered(block) as kw:
        module = _load(request["name"], request["file"])
        missing = [f"{key}=" for key in getattr(module, "req_kw", ()) if kw.get(key) in (None, "")]
        if missing:
            raise Failure(f'The mode "{request["name"]}" needs {" and ".join(missing)}')
        kw["fmt"] = kw["fmt"] or getattr(module, "fmt_default", "mk_cmd_out")
        returned = _call(module, request, kw)
    if not isinstance(returned, (str, Mapping)):
        raise Failure(f'it returned {returned!r:.80}, expected a string or a dict with "res"')
    own = to_json_value({"res": returned} if isinstance(returned, str) else returned)
    result = {
        key: to_json_value(getattr(module, key, None)) for key in ("formatted", "nocache", "fmt_default")
    }
    result.update({key: value for key, value in own.items() if value is not None})
    if isinstance(result.get("res"), list):
        result["res"] = [_as_statement(item) for item in result["res"]]
    result["page_assets"] = _merge_assets(
        to_json_value(getattr(module, "page_assets", None)), own.get("page_assets")
    )
    return {key: value for key, value in result.items() if value is not None}
