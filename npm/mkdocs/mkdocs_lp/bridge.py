"""The client of `lp bridge`. The protocol is that of core/shell/rpc/channel.ts."""

import base64
import json
import shlex
import subprocess
import sys
import threading
import uuid
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import IO, Any

from mkdocs.exceptions import PluginError


def _unpack_bytes(value: dict[str, Any]) -> Any:
    return base64.b64decode(value["$bytes"]) if "$bytes" in value else value


class Bridge:
    """One lp process. It ends when its stdin closes, so it does not outlive even a killed MkDocs."""

    def __init__(self, command: list[str]) -> None:
        self._name = shlex.join(command)
        self._prefix = f"\x1e{uuid.uuid4()}".encode()
        self._answers: SimpleQueue[bytes] = SimpleQueue()
        self._last_id = 0
        try:
            self._process = subprocess.Popen(
                [*command, "bridge"], stdin=subprocess.PIPE, stdout=subprocess.PIPE
            )
        except OSError as error:
            raise PluginError(f'Cannot start "{self._name}": {error.strerror}') from error
        assert self._process.stdin
        self._stdin = self._process.stdin
        # Plugins may print between calls, and must not block on a full pipe.
        threading.Thread(target=self._listen, args=[self._process.stdout], daemon=True).start()
        self._send(b"")

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def _listen(self, stdout: IO[bytes]) -> None:
        with stdout:
            for line in stdout:
                printed, _, message = line.partition(self._prefix)
                sys.stderr.write(printed.decode(errors="replace"))
                if message.endswith(b"\n"):
                    self._answers.put(message)

    def _send(self, message: bytes) -> None:
        # If lp has ended, the caller notices that when no answer comes.
        with suppress(BrokenPipeError):
            self._stdin.write(self._prefix + message + b"\n")
            self._stdin.flush()

    def call(self, method: str, *params: object) -> Any:
        """Gives lp's answer, or raises its error as a PluginError."""
        self._last_id += 1
        self._send(json.dumps({"id": self._last_id, "method": method, "params": params}).encode())
        while True:
            try:
                answer = json.loads(self._answers.get(timeout=0.2), object_hook=_unpack_bytes)
            except Empty:
                if self.is_alive:
                    continue
                code = self._process.returncode
                raise PluginError(f'Cannot reach lp: "{self._name}" ended with exit code {code}') from None
            if answer.get("id") != self._last_id:
                continue
            if "error" in answer:
                raise PluginError(answer["error"]["message"])
            return answer.get("result")

    def close(self) -> None:
        """Ends lp, and waits until it has ended what its blocks started."""
        with suppress(BrokenPipeError):
            self._stdin.close()
        self._process.wait()
