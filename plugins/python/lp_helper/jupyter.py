"""Runs the blocks of `lp:kernel` in Jupyter kernels, which this process starts and keeps."""

from __future__ import annotations

import os
import sys
from functools import lru_cache
from importlib import import_module
from typing import Any

from .channel import Failure, notify

# The project may have a queue.py or a zmq.py of its own, and none of its code runs in this process.
sys.path[:] = [folder for folder in sys.path if folder]

import json  # noqa: E402
import shlex  # noqa: E402

from .jupyter_cell import Cell  # noqa: E402
from .jupyter_process import KernelProcess  # noqa: E402

ALIASES = {"py": "python", "python3": "python", "js": "javascript", "ts": "typescript", "jl": "julia"}
ALIASES.update(sh="bash", rs="rust", rb="ruby", cpp="c++")

# Jupyter's protocol has no messages for these actions, so they are sent as code in the kernel's language.
CALLS = {
    "python": {
        "set": "__import__('os').environ[{}] = {}",
        "unset": "__import__('os').environ.pop({}, None)",
        "enter": "__import__('os').chdir({})",
    },
    "r": {"set": "Sys.setenv({} = {})", "unset": "Sys.unsetenv({})", "enter": "setwd({})"},
}
R_VARIABLES = "cat(jsonlite::toJSON(as.list(Sys.getenv()), auto_unbox = TRUE))"

_kernels: dict[str, KernelProcess] = {}


def _pip(*packages: str) -> str:
    return shlex.join([sys.executable, "-m", "pip", "install", *packages])


@lru_cache(maxsize=None)
def _installed() -> dict[str, Any]:
    try:
        specs = import_module("jupyter_client.kernelspec")
    except ImportError as error:
        raise Failure(
            f'Cannot reach Jupyter kernels: Python has no "{error.name}". '
            f'Run "{_pip("jupyter_client", "ipykernel")}", or set LP_PYTHON to a Python that has it'
        ) from None
    manager, found = specs.KernelSpecManager(), {}
    for name, folder in manager.find_kernel_specs().items():
        # The manager would import all of ipykernel just to read its kernel.json. A damaged spec is skipped.
        has_file = os.path.exists(os.path.join(folder, "kernel.json"))
        try:
            found[name] = (
                specs.KernelSpec.from_resource_dir(folder) if has_file else manager.get_kernel_spec(name)
            )
        except Exception:
            continue
    return found


def _choose(installed: dict[str, Any], name: str | None, lang: str) -> str:
    known = ", ".join(f"{name} ({spec.language})" for name, spec in sorted(installed.items())) or "none"
    if name:
        if name.lower() in installed:
            return name.lower()
        raise Failure(f'Cannot find the kernel "{name}". Install it, or name one of these: {known}')
    if not lang:
        raise Failure(f"Cannot choose a kernel: give the fence a language, or add name=. Installed: {known}")
    wanted = ALIASES.get(lang.lower(), lang.lower())
    # The kernel that comes with the project's Python goes before those of other environments.
    for each in sorted(installed, key=lambda each: (each != "python3", each)):
        if wanted in (each, installed[each].language.lower().rstrip("0123456789")):
            return each
    ways = {
        "python": f'Run "{_pip("ipykernel")}"',
        "r": "In R, run \"install.packages('IRkernel'); IRkernel::installspec()\"",
    }
    way = ways.get(wanted, 'Install one, so that "jupyter kernelspec list" shows it')
    raise Failure(f'Cannot find a kernel for "{lang}". {way}, or add name=. Installed: {known}')


def _run_hidden(kernel: KernelProcess, code: str) -> Cell:
    cell = Cell(kernel, 2**24)
    cell.run(code, 30, is_hidden=True)
    return cell


def _sync_environment(kernel: KernelProcess, request: dict[str, Any]) -> None:
    """Applies the block's directory and environment variables to a running kernel, if they have changed."""
    steps: list[tuple[str, ...]] = [
        ("unset", name) if value is None else ("set", name, value)
        for name, value in request["changes"].items()
        if kernel.env.get(name) != value
    ]
    if request["directory"] != kernel.directory and request["changesDirectory"]:
        steps.append(("enter", request["directory"]))
        kernel.directory = request["directory"]
    if not steps:
        return
    calls = CALLS.get(kernel.language)
    # A JSON string is a valid string literal in both Python and R.
    lines = (
        [calls[kind].format(*(json.dumps(a, ensure_ascii=False) for a in args)) for kind, *args in steps]
        if calls
        else []
    )
    if not lines or _run_hidden(kernel, "\n".join(lines)).end != "ok":
        raise Failure(
            f'Cannot give the running kernel "{kernel.name}" this block\'s folder and variables. '
            "Set them for the page, or give the block a session"
        )
    kernel.env.update(request["changes"])


def _report_variables(kernel: KernelProcess) -> None:
    """Tells lp of the variables that the kernel's code has set, so that secrets among them are masked."""
    found = kernel.noted_variables()
    if kernel.language == "r" and kernel.is_alive():
        answer = _run_hidden(kernel, R_VARIABLES)
        if answer.end == "ok":
            lines = "".join(each.get("text", "") for each in answer.outputs).splitlines()
            found = [pair for line in lines if line.startswith("{") for pair in json.loads(line).items()]
    for name, value in found:
        if kernel.env.get(name) != value:
            notify("noteVariable", name, value)


def run(request: dict[str, Any]) -> dict[str, Any]:
    name = _choose(_installed(), request.get("name"), request["lang"])
    if name not in _kernels or _kernels[name].is_killed:
        _kernels[name] = KernelProcess(
            name, _installed()[name], request["directory"], request["env"], request["folder"]
        )
    kernel = _kernels[name]
    _sync_environment(kernel, request)
    cell = Cell(kernel, request["maxOutput"])
    cell.run(request["code"], request.get("timeout"))
    _report_variables(kernel)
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
