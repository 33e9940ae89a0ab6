"""The namespaces of docstrings. Each starts as a copy of the globals of its module."""

from __future__ import annotations

import builtins
import os
import sys
from importlib import import_module
from types import ModuleType
from typing import Any

from . import context, imports, sphinx_setup, tracebacks
from .channel import Failure

_modules: dict[str, ModuleType] = {}
_namespaces: dict[tuple[str, str], dict[str, Any]] = {}


def _import_root(file: str, project: str) -> str:
    """The folder that must be on sys.path for a file to be imported under its real name."""
    root = folder = os.path.dirname(file)
    is_in_package = True
    while folder != os.path.dirname(folder) and os.path.basename(folder).isidentifier():
        has_init = os.path.isfile(os.path.join(folder, "__init__.py"))
        # A folder without __init__.py is a namespace package, if it is below a package or below `src`.
        is_in_project = folder.startswith(os.path.join(project, ""))
        is_in_package = is_in_package and has_init
        if not is_in_package and not is_in_project:
            break
        if os.path.basename(folder) == "src" and not has_init:
            return folder
        folder = os.path.dirname(folder)
        if has_init:
            root = folder
    return root


def _is_from(module: ModuleType | None, file: str) -> bool:
    return os.path.realpath(getattr(module, "__file__", None) or "/") == os.path.realpath(file)


def _import(file: str, project: str) -> ModuleType:
    root = _import_root(file, project)
    parts = os.path.splitext(os.path.relpath(file, root))[0].split(os.sep)
    name = ".".join(parts[:-1] if parts[-1] == "__init__" and len(parts) > 1 else parts)
    if root not in sys.path:
        sys.path.insert(0, root)
    if "." not in parts[-1]:
        module = import_module(name)
        if _is_from(module, file):
            return module
    # The file's name is not a module's name, or it belongs to a module that is loaded already, such as json.
    util = imports.standard_module("importlib.util")
    spec = util.spec_from_file_location(name, file)
    loaded: ModuleType = util.module_from_spec(spec)
    sys.modules.setdefault(name, loaded)
    spec.loader.exec_module(loaded)
    return loaded


def _module_of(file: str, lp: context.LpContext) -> ModuleType:
    if file not in _modules:
        try:
            _modules[file] = _import(file, lp.project.repo)
        except BaseException as error:
            lines = tracebacks.lines_in(error, file)
            cause = tracebacks.failure_of(error)
            raise Failure(f"Cannot import the module: {cause}", lines[0] if lines else None) from None
    return _modules[file]


def namespace_for(lp: context.LpContext, scope: dict[str, str]) -> dict[str, Any]:
    key = (scope["file"], scope["id"])
    if key not in _namespaces:
        names: dict[str, Any] = {"__name__": "__main__"}
        module = _module_of(scope["file"], lp) if scope["file"].endswith(".py") else None
        sphinx_setup.run(names, lp)
        if module:
            names.update(vars(module))
        # The last value of another docstring must not be seen here. gettext may have put a function there.
        if _namespaces and not callable(getattr(builtins, "_", print)):
            delattr(builtins, "_")
        _namespaces[key] = names
    return _namespaces[key]


def load(block: dict[str, Any], _: object) -> None:
    """Imports the module of a docstring. What that prints belongs to no example."""
    with context.entered(block) as ctx:
        _module_of(ctx["lp"].doc_scope["file"], ctx["lp"])


def is_defined(block: dict[str, Any], command: str) -> bool:
    """Whether the module has run the definition whose docstring has this command, and not another branch."""
    with context.entered(block) as ctx:
        scope = ctx["lp"].doc_scope
        module = _module_of(scope["file"], ctx["lp"])
        owner: object = module
        for name in scope["conditionalOwner"].split("."):
            owner = getattr(owner, name, None)
            if getattr(owner, "__module__", module.__name__) != module.__name__:
                return False
        return "".join(command.split()) in "".join(str(owner.__doc__).split()) and owner is not None
