"""Runs the commands of a transcript, one at a time, as a prompt would. lp itself compares what they give."""

from __future__ import annotations

import __future__

import builtins
import io
import linecache
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import CodeType
from typing import Any

from . import context, imports, tracebacks
from .blocks import evaluate, namespace_of
from .channel import Failure

STREAMS = ("stdin", "stdout", "stderr")


class OutputLimit(BaseException):
    """Stops an example that has printed too much. Its own `except Exception` must not catch this."""


class RecordingStdout(io.StringIO):
    """
    Takes the place of sys.stdout. It records what doctest would compare, and passes it on to the real
    stream, where it mixes with stderr and with the output of child processes as on a terminal.
    """

    def __init__(self) -> None:
        super().__init__()
        self.stream: Any = None
        self.printed: list[str] = []
        self.remaining = 0

    def write(self, text: str) -> int:
        if not isinstance(text, str):
            raise TypeError(f"write() argument must be str, not {type(text).__name__}")
        self.remaining -= len(text)
        if self.remaining < 0:
            raise OutputLimit
        self.printed.append(text)
        if not self.stream.closed:
            self.stream.write(text)
        return len(text)

    def fileno(self) -> int:
        return 1

    @property
    def buffer(self) -> Any:
        return self.stream.buffer


# One stream serves all examples, since a logger may keep a reference to it.
_stdout = RecordingStdout()
# The streams that examples have put into `sys`. They stay there for the later examples of that namespace.
_redirected: dict[str, Any] = {}
_last_namespace: dict[str, Any] | None = None
_builtin_input = builtins.input


class PageInput:
    """Takes the place of input(), and answers with the rest of the page's line that shows the prompt."""

    def __init__(self, lines: list[str]) -> None:
        self.lines = lines
        self.position = 0
        self.stdin = sys.stdin
        self.prompts: list[str] = []
        self.unanswered = ""
        self.was_used = False

    def _answer_to(self, printed: str) -> str | None:
        prompt = printed.rpartition("\n")[2]
        if not prompt.strip():
            # Without a prompt, the answer is the line of the page that the output has reached.
            index = printed.count("\n")
            line = self.lines[index] if index < len(self.lines) else ""
            return line.removeprefix(prompt) if line and not line.startswith("Traceback (") else None
        self.prompts.append(prompt)
        for index in range(self.position, len(self.lines)):
            if (self.lines[index] + " ").startswith(prompt):
                self.position = index + 1
                return self.lines[index][len(prompt) :]
        self.unanswered = prompt
        return None

    def ask(self, prompt: object) -> str:
        sys.stdout.write(str(prompt))
        self.was_used = True
        answer = self._answer_to("".join(_stdout.printed))
        if answer is None:
            raise EOFError("EOF when reading a line")
        sys.stdout.write(answer + "\n")
        return answer


_page_input: PageInput | None = None


def _input(prompt: object = "", /) -> str:
    if _page_input and sys.stdin is _page_input.stdin and sys.stdout is _stdout:
        return _page_input.ask(prompt)
    return _builtin_input(prompt)


builtins.input = _input


def _display_as_ipython(value: object) -> None:
    if value is None:
        return
    setattr(builtins, "_", value)
    text = repr(value)
    if type(value) is type:
        text = f"{value.__module__}.{value.__qualname__}".removeprefix("builtins.")
    # lp fills in the number, so that a cached result still holds when the page's cells are renumbered.
    sys.stdout.write("Out[]:" + ("\n" if "\n" in text else " ") + text + "\n")


@contextmanager
def _at_prompt(request: dict[str, Any]) -> Iterator[PageInput]:
    """Sets up the streams for one example."""
    global _stdout, _page_input
    if _stdout.closed:
        _stdout = RecordingStdout()
    _stdout.stream, _stdout.printed, _stdout.remaining = sys.stdout, [], request["maxOutput"]
    _page_input = PageInput(request["lines"])
    before = {name: getattr(sys, name) for name in (*STREAMS, "displayhook")}
    usual = {**before, "stdout": _stdout}
    for name in STREAMS:
        setattr(sys, name, _redirected.get(name, usual[name]))
    sys.displayhook = _display_as_ipython if request["isCell"] else sys.__displayhook__
    try:
        yield _page_input
    finally:
        _page_input = None
        _redirected.clear()
        for name in STREAMS:
            stream = getattr(sys, name)
            is_usual = stream is usual[name] or stream is getattr(sys, f"__{name}__")
            if not is_usual and not getattr(stream, "closed", False):
                _redirected[name] = stream
        for name, value in before.items():
            setattr(sys, name, value)


def _compile(request: dict[str, Any], names: dict[str, Any]) -> list[CodeType]:
    source, file = request["cmd"] + "\n", f"<python-input-{request['line']}>"
    # inspect.getsource finds a function of an example here.
    linecache.cache[file] = (len(source), None, source.splitlines(True), file)
    flags = tracebacks.ALLOW_AWAIT
    for name in __future__.all_feature_names:
        if names.get(name) is getattr(__future__, name):
            flags |= getattr(__future__, name).compiler_flag
    if not request["isCell"]:
        return [compile(source, file, "exec" if request["isScript"] else "single", flags, dont_inherit=True)]
    # An IPython cell has any number of statements. It shows the value of the last, unless a `;` follows it.
    ast = imports.standard_module("ast")
    body = compile(source, file, "exec", flags | ast.PyCF_ONLY_AST, dont_inherit=True).body
    has_value = body and isinstance(body[-1], ast.Expr) and not source.rstrip().endswith(";")
    last = [body.pop()] if has_value else []
    trees = [(ast.Module(body, []), "exec"), (ast.Interactive(last), "single")]
    return [compile(tree, file, mode, flags, dont_inherit=True) for tree, mode in trees]


def run(block: dict[str, Any], request: dict[str, Any]) -> dict[str, Any]:
    """Runs one example. The answer has the shape of `ExampleAnswer` in transcript.ts."""
    global _last_namespace
    reports: list[str] = []
    with context.entered(block) as ctx:
        names = namespace_of(ctx["lp"])
        if names is not _last_namespace:
            _redirected.clear()
        _last_namespace = names
        with _at_prompt(request) as page_input:
            try:
                for code in _compile(request, names):
                    evaluate(code, names)
            except OutputLimit:
                raise Failure(request["limitMessage"]) from None
            except BaseException as error:
                reports = tracebacks.reports_at_prompt(error, is_qualified=not request["isCell"])
    answer: dict[str, Any] = {"printed": "".join(_stdout.printed), "tracebacks": reports}
    if page_input.was_used:
        answer.update(asked=page_input.unanswered, prompts=sorted(set(page_input.prompts)))
    return answer
