"""Calls to and from lp, as lines of JSON."""

from __future__ import annotations

import binascii
import json
import os
import threading
from typing import Any, BinaryIO

# This much JSON fits into the 4096 bytes that Linux writes atomically, even if each character is escaped.
CHUNK_SIZE = 1900


class Failure(Exception):
    """Fails the block with exactly this message, and without a traceback."""

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.line = line


def _pack(value: object) -> dict[str, str]:
    if not isinstance(value, (bytes, bytearray)):
        raise TypeError(f"Cannot send a {type(value).__name__} to lp")
    return {"$bytes": binascii.b2a_base64(value, newline=False).decode()}


class Channel:
    def __init__(self, reader: BinaryIO, output: int, prefix: bytes) -> None:
        self.output = output
        self._reader = reader
        self._prefix = prefix
        self._pid = os.getpid()
        self._lock = threading.RLock()

    @property
    def is_forked(self) -> bool:
        return os.getpid() != self._pid

    def take_over(self) -> None:
        """Lets a forked child use the channel, while its parent waits."""
        self._pid = os.getpid()

    def send(self, message: dict[str, Any]) -> None:
        rest = memoryview(self._prefix + json.dumps(message, default=_pack).encode() + b"\n")
        with self._lock:
            while rest:
                written = os.write(self.output, rest)
                rest = rest[written:]

    def chunked(self, value: object) -> object:
        """
        Sends a large value in chunks and returns its placeholder. A small value is returned as it is.

        What a child process prints could otherwise end up in the middle of a long write.
        """
        text = json.dumps(value, default=_pack)
        if len(text) <= CHUNK_SIZE:
            return value
        for start in range(0, len(text), CHUNK_SIZE):
            end = start + CHUNK_SIZE
            self.send({"method": "chunk", "params": [text[start:end]]})
        return {"$chunks": True}

    def receive(self) -> Any:
        line = self._reader.readline()
        if not line:
            # lp has exited. Threads that a block left running must not keep this process alive.
            os._exit(0)
        return json.loads(line.removeprefix(self._prefix))

    def call(self, method: str, *params: object) -> Any:
        if self.is_forked:
            raise Failure("Cannot reach lp from a forked process")
        with self._lock:
            self.send({"id": 1, "method": method, "params": [self.chunked(params)]})
            answer = self.receive()
        if "error" in answer:
            raise Failure(answer["error"]["message"])
        return answer.get("result")


_channel: Channel


def connect(reader: BinaryIO, output: int, prefix: bytes) -> Channel:
    global _channel
    _channel = Channel(reader, output, prefix)
    return _channel


def notify(method: str, *params: object) -> None:
    """Calls lp without waiting for an answer."""
    if not _channel.is_forked:
        _channel.send({"method": method, "params": [_channel.chunked(params)]})


def call(method: str, *params: object) -> Any:
    """Calls lp, and waits for its answer."""
    return _channel.call(method, *params)
