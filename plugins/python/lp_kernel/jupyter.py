"""Runs the blocks of `lp:kernel` in Jupyter kernels, which this process starts and keeps."""

from __future__ import annotations

import sys
from importlib import import_module
from typing import Any

from .channel import Failure

# The project may have a queue.py or a zmq.py of its own, and none of its code runs in this process.
sys.path[:] = [folder for folder in sys.path if folder]

import shlex  # noqa: E402

from .jupyter_cell import Cell  # noqa: E402
from .jupyter_process import KernelProcess  # noqa: E402

ALIASES = {"py": "python", "python3": "python", "js": "javascript", "ts": "typescript", "jl": "julia"}
ALIASES.update(sh="bash", rs="rust", rb="ruby", cpp="c++")

_kernels: dict[str, KernelProcess] = {}


def _pip(*packages: str) -> str:
    return shlex.join([sys.executable, "-m", "pip", "install", *packages])


def _installed() -> dict[str, Any]:
    try:
        specs = import_module("jupyter_client.kernelspec")
    except ImportError as error:
        raise Failure(
            f'Cannot reach Jupyter kernels: Python has no "{error.name}". '
            f'Run "{_pip("jupyter_client", "ipykernel")}", or set LP_PYTHON to a Python that has it'
        ) from None
    return {name: each["spec"] for name, each in specs.KernelSpecManager().get_all_specs().items()}


def _choose(installed: dict[str, Any], name: str | None, lang: str) -> str:
    known = ", ".join(f"{name} ({spec['language']})" for name, spec in sorted(installed.items())) or "none"
    if name:
        if name.lower() in installed:
            return name.lower()
        raise Failure(f'Cannot find the kernel "{name}". Install it, or name one of these: {known}')
    if not lang:
        raise Failure(f"Cannot choose a kernel: give the fence a language, or add name=. Installed: {known}")
    wanted = ALIASES.get(lang.lower(), lang.lower())
    # The kernel that comes with the project's Python goes before those of other environments.
    for each in sorted(installed, key=lambda each: (each != "python3", each)):
        if wanted in (each, installed[each]["language"].lower().rstrip("0123456789")):
            return each
    ways = {
        "python": f'Run "{_pip("ipykernel")}"',
        "r": "In R, run \"install.packages('IRkernel'); IRkernel::installspec()\"",
    }
    way = ways.get(wanted, 'Install one, so that "jupyter kernelspec list" shows it')
    raise Failure(f'Cannot find a kernel for "{lang}". {way}, or add name=. Installed: {known}')


_chosen: dict[tuple[str | None, str], str] = {}


def run(task: dict[str, Any]) -> dict[str, Any]:
    wish = (task.get("name"), task["lang"])
    if wish not in _chosen:
        _chosen[wish] = _choose(_installed(), *wish)
    name = _chosen[wish]
    if name not in _kernels or not _kernels[name].is_alive():
        _kernels[name] = KernelProcess(name, task["directory"], task["folder"])
    kernel = _kernels[name]
    if task["hasCwd"] and task["directory"] != kernel.directory:
        raise Failure(
            f'Cannot apply cwd: the kernel "{name}" has started in another folder. Give the block a session'
        )
    cell = Cell(kernel, task["maxOutput"])
    cell.run(task["code"], task.get("timeout"))
    kernel.report_variables(Cell)
    return {
        "kernel": name,
        "outputs": cell.outputs,
        "end": cell.end,
        "reason": cell.reason,
        "count": cell.count,
    }


def shut_down() -> None:
    while _kernels:
        _kernels.popitem()[1].shut_down()
