"""Watches what a block imports."""

from __future__ import annotations

import os
import sys
from importlib import import_module
from typing import Any, Callable

from .channel import notify

STANDARD_LIBRARY = os.path.dirname(os.__file__) + os.sep


class ImportHook:
    """
    An import finder that calls `action` after one module is imported. The other finders locate the module.
    """

    def __init__(self, name: str, action: Callable[[Any], object]) -> None:
        self.name = name
        self.action = action
        self.is_asking = False

    def find_spec(self, name: str, path: object = None, target: object = None) -> Any:
        if name != self.name or self.is_asking:
            return None
        self.is_asking = True
        try:
            spec = import_module("importlib.util").find_spec(name)
        finally:
            self.is_asking = False
        if spec and spec.loader:
            execute = spec.loader.exec_module

            def exec_module(module: Any) -> None:
                execute(module)
                if module.__name__ == name:
                    self.action(module)

            spec.loader.exec_module = exec_module
        return spec


def after(name: str, action: Callable[[Any], object]) -> None:
    """Calls `action` with the module of this name, once something has imported it."""
    if name in sys.modules:
        action(sys.modules[name])
    else:
        sys.meta_path.insert(0, ImportHook(name, action))


def standard_module(name: str) -> Any:
    """Imports a module of the standard library, even if the project has one of the same name."""
    path, sys.path[:] = sys.path[:], [STANDARD_LIBRARY, os.path.join(STANDARD_LIBRARY, "lib-dynload")]
    try:
        return import_module(name)
    finally:
        sys.path[:] = path


def _file_of(module: object) -> str | None:
    """The absolute path of a module's file, unless the module is installed or built in."""
    try:
        # A normal attribute access would make a lazy module load.
        file = object.__getattribute__(module, "__dict__").get("__file__")
    except AttributeError:
        return None
    if not isinstance(file, str) or "-packages/" in file or file.startswith(STANDARD_LIBRARY):
        return None
    return os.path.abspath(file)


# The modules that were loaded at the last report, and the files of those that are the project's own.
_modules: list[object] = []
_own_files: list[str] = []


def report(project: str, repeats: bool) -> None:
    """
    Makes the running block depend on the loaded modules that are the project's own, and not installed.

    :param repeats: Whether to name them again if they are those of the last report.
    """
    modules = list(sys.modules.values())
    # Each example of a transcript ends with a report, and most import nothing.
    if list(map(id, modules)) != list(map(id, _modules)):
        inside = (os.path.join(project, ""), os.path.join(os.path.realpath(project), ""))
        _modules[:] = modules
        _own_files[:] = [file for file in map(_file_of, modules) if file and file.startswith(inside)]
    elif not repeats:
        return
    for file in filter(os.path.isfile, _own_files):
        notify("dependOn", file)
