"""Answers lp's calls, one at a time."""

from __future__ import annotations

import gc
import io
import os
import sys
from importlib import import_module
from typing import Any

from . import tracebacks
from .channel import Channel

# A module is compiled only when one of its methods is called.
METHODS = {
    "run": ("blocks", "run"),
    "example": ("examples", "run"),
    "import": ("doc_scopes", "load"),
    "isDefined": ("doc_scopes", "is_defined"),
    "results": ("result_comments", "run"),
    "cell": ("jupyter", "run"),
    "shutdown": ("jupyter", "shut_down"),
    "hook": ("hooks", "run"),
    "mode": ("modes", "run"),
    "table": ("replacement_table", "load"),
    "replace": ("replacement_table", "replace"),
}


class Streams:
    """Keeps stdout and stderr working, whatever an earlier block has closed or redirected."""

    def __init__(self, output: int) -> None:
        self._output = output
        self._streams: dict[str, io.TextIOWrapper] = {}

    def restore(self) -> None:
        for descriptor, name in (1, "stdout"), (2, "stderr"):
            try:
                getattr(sys, name).flush()
            except Exception:
                pass  # It is closed, or no stream at all.
            os.dup2(self._output, descriptor)
            stream = self._streams.get(name)
            if stream is None or stream.buffer is None or stream.closed:
                raw: Any = io.FileIO(descriptor, "w", closefd=False)
                stream = io.TextIOWrapper(raw, "utf-8", "backslashreplace", write_through=True)
            setattr(sys, name, stream)
            self._streams[name] = stream
        # The built-in exit() closes stdin.
        if getattr(sys.stdin, "closed", False):
            sys.stdin = open(os.devnull)


def _answer(method: str, params: list[Any]) -> dict[str, Any]:
    module, function = METHODS[method]
    try:
        return {"result": getattr(import_module(f"lp_helper.{module}"), function)(*params)}
    except BaseException as error:
        failure = tracebacks.failure_of(error)
        return {"error": {"name": "Failure", "message": str(failure), "line": failure.line}}


def _report_variables(channel: Channel) -> None:
    """Tells lp of each variable as it is set, since a block that hangs or dies cannot be asked."""
    putenv = os.putenv

    def reporting(name: Any, value: Any) -> None:
        putenv(name, value)
        pair = [os.fsdecode(name), os.fsdecode(value)]
        channel.send({"method": "noteVariable", "params": [channel.chunked(pair)]})

    os.putenv = reporting


def _fork_for_file(channel: Channel) -> int | None:
    """
    Forks a child that answers lp's calls until one source file is finished. helper_pool.ts says why.

    In the child, this returns the descriptor on which to report a regular end. In the parent, it returns None
    after such an end. If the child dies, the parent exits with the same code.
    """
    import_module("lp_helper.examples")
    # The collector would otherwise visit, and so copy, every object that the child inherits.
    gc.freeze()
    reader, writer = os.pipe()
    pid = os.fork()
    if pid == 0:
        os.close(reader)
        channel.take_over()
        return writer
    os.close(writer)
    code = os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
    os.set_blocking(reader, False)
    with open(reader, "rb", buffering=0) as pipe:
        if not pipe.read(1):
            os._exit(code if code >= 0 else 128 - code)
    return None


def _has_children() -> bool:
    try:
        while os.waitpid(-1, os.WNOHANG)[0]:
            pass
    except ChildProcessError:
        return False
    return True


def serve(channel: Channel, start_id: int) -> None:
    _report_variables(channel)
    streams = Streams(channel.output)
    streams.restore()
    sys.path.insert(0, "")
    channel.send({"id": start_id})
    to_parent: int | None = None
    while True:
        request = channel.receive()
        if request["method"] == "release":
            # The answer says whether the process can serve another file.
            channel.send({"id": request["id"], "result": to_parent is not None and not _has_children()})
            if to_parent is not None:
                os.write(to_parent, b".")
            os._exit(0)
        if request["method"] == "import" and to_parent is None:
            to_parent = _fork_for_file(channel)
            if to_parent is None:
                continue
        answer = _answer(request["method"], request["params"])
        streams.restore()
        if channel.is_forked:
            os._exit(int("error" in answer))
        if "result" in answer:
            answer["result"] = channel.chunked(answer["result"])
        channel.send({"id": request["id"], **answer})
