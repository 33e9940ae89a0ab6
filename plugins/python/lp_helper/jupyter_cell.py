"""One execute request, and the outputs that a notebook would hold after it."""

from __future__ import annotations

import os
import time
from queue import Empty
from typing import Any, Callable

from .jupyter_process import KernelProcess

# How many seconds an interrupted kernel gets to become idle before it is killed.
RECOVERY = 2
PARENT = os.getppid()


class Cell:
    def __init__(self, kernel: KernelProcess, remaining: int) -> None:
        self.kernel = kernel
        # The content of each message that is shown, with its type.
        self.outputs: list[dict[str, Any]] = []
        # One of ok, error, timeout, limit, input and dead.
        self.end = "ok"
        self.reason = ""
        self.count: int | None = None
        self._remaining = remaining
        self._awaited = {"reply", "idle"}
        self._clears_next = False
        self._deadline = float("inf")

    def run(self, code: str, timeout: float | None, is_hidden: bool = False) -> None:
        client = self.kernel.client
        request = client.execute(code, store_history=not is_hidden, allow_stdin=False, stop_on_error=False)
        self._deadline = time.monotonic() + (timeout or float("inf"))
        # The reply and the outputs arrive on separate channels. Only "idle" says that no more output will
        # come.
        while self._awaited:
            main = client.get_iopub_msg if "idle" in self._awaited else client.get_shell_msg
            message = _next(main, 0.05) or _next(client.get_stdin_msg, 0)
            if message and message["parent_header"].get("msg_id") == request:
                self._take(message["msg_type"], message["content"])
            if os.getppid() != PARENT:
                os._exit(1)
            if not message and not self.kernel.is_alive():
                self._stop("dead", f'The kernel "{self.kernel.name}" died: {self.kernel.exit_summary()}')
                return self.kernel.kill()
            if time.monotonic() > self._deadline and not self._stop("timeout"):
                return self.kernel.kill()

    def _stop(self, end: str, reason: str = "") -> bool:
        """Interrupts the kernel. Returns False if the cell has already been stopped once."""
        if self.end not in ("ok", "error"):
            return False
        self.end, self.reason = end, reason
        self._deadline = time.monotonic() + RECOVERY
        if end != "dead":
            self.kernel.manager.interrupt_kernel()
        return True

    def _take(self, kind: str, content: dict[str, Any]) -> None:
        if kind == "status" and content["execution_state"] == "idle":
            self._awaited.discard("idle")
        elif kind == "execute_reply":
            self._awaited.discard("reply")
            self.count = content.get("execution_count")
            if content["status"] != "ok":
                self._fail(content)
        elif kind == "input_request":
            # Some kernels ask for input although the request forbids it, and ignore interrupts until they
            # get an answer.
            self._stop("input")
            self.kernel.client.input("")
        elif self.end not in ("ok", "error"):
            return
        elif kind == "error":
            self._fail(content)
        elif kind == "clear_output":
            self._clears_next = bool(content.get("wait"))
            if not self._clears_next:
                self.outputs.clear()
        elif kind == "update_display_data":
            for output in self.outputs:
                if _display_of(output) and _display_of(output) == _display_of(content):
                    output["data"] = content["data"]
        elif kind in ("stream", "execute_result", "display_data"):
            self._add({**content, "type": kind})

    def _fail(self, content: dict[str, Any]) -> None:
        if self.end != "ok":
            return
        if content.get("ename") == "StdinNotImplementedError":
            self.end = "input"
            return
        summary = ": ".join(filter(None, (content.get("ename"), content.get("evalue"))))
        self.end = "error"
        self.reason = "\n".join(content.get("traceback") or [summary or "The kernel gave the block up"])

    def _add(self, output: dict[str, Any]) -> None:
        if self._clears_next:
            self.outputs.clear()
            self._clears_next = False
        self._remaining -= len(str(output.get("text", output.get("data"))).encode(errors="replace"))
        if self._remaining < 0:
            self._stop("limit")
        else:
            self.outputs.append(output)


def _display_of(content: dict[str, Any]) -> object:
    return (content.get("transient") or {}).get("display_id")


def _next(receive: Callable[..., Any], seconds: float) -> Any:
    try:
        return receive(timeout=seconds)
    except Empty:
        return None
