"""Runs the commands of a transcript, one at a time, through doctest. lp itself compares what they give."""

from __future__ import annotations

import sys
from typing import Any, Callable

from . import context
from .blocks import namespace_of
from .channel import Failure

# The project may have a cmd.py or a code.py of its own, and doctest needs the standard library's.
_path, sys.path[:] = sys.path[:], [folder for folder in sys.path if folder]
import doctest  # noqa: E402

sys.path[:] = _path

TRACEBACK = "Traceback (most recent call last):\n  ...\n"
RAISES = "<an exception>"


class Collector(doctest.OutputChecker):
    """Keeps what doctest would compare: the output, or the last lines of a traceback."""

    exception: str | None = None

    def check_output(self, want: str, got: str, optionflags: int) -> bool:
        self.exception = got if want.startswith(RAISES) else None
        return True


class ExampleRunner(doctest.DocTestRunner):
    """One instance runs all examples, since a logger may keep a reference to its output stream."""

    def __init__(self) -> None:
        self.collector = Collector()
        super().__init__(self.collector, verbose=False)
        self.printed: list[str] = []
        self.remaining = 0
        stream: Any = getattr(self, "_fakeout")
        stream.write = self._write

    def _write(self, text: str) -> int:
        if not isinstance(text, str):
            raise TypeError(f"write() argument must be str, not {type(text).__name__}")
        self.remaining -= len(text)
        if self.remaining < 0:
            # This is the only exception that doctest does not catch as the result of an example.
            raise KeyboardInterrupt
        self.printed.append(text)
        return len(text)


_runner = ExampleRunner()


def run(block: dict[str, Any], request: dict[str, Any]) -> dict[str, Any]:
    with context.entered(block) as ctx:
        example = doctest.Example(request["cmd"], "", exc_msg=RAISES)
        test = doctest.DocTest([example], {}, f"line {request['line']}", None, 0, None)
        test.globs = namespace_of(ctx["lp"])
        _runner.printed, _runner.remaining = [], request["maxOutput"]
        ignore: Callable[[str], None] = lambda _: None  # noqa: E731
        try:
            _runner.run(test, out=ignore, clear_globs=False)
        except KeyboardInterrupt:
            if _runner.remaining < 0:
                raise Failure(request["limitMessage"]) from None
            _runner.collector.exception = "KeyboardInterrupt\n"
    output, exception = "".join(_runner.printed), _runner.collector.exception
    if exception is None:
        return {"output": output, "exit": 0}
    line_end = "\n" if output and not output.endswith("\n") else ""
    return {"output": output + line_end + TRACEBACK + exception, "exit": 1}
