"""Runs the statements of the mode `example`, one at a time, and observes those that have a result comment."""

from __future__ import annotations

import ast
import builtins
import io
import re
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TextIO, cast

from . import blocks, context, tracebacks
from .snapshots import Snapshot, snapshot_of

# No page states a value that is larger than this many characters.
MAX_SNAPSHOT = 2**21
MAX_MESSAGE = 10_000
# The name under which instrumented code finds `_observe`.
OBSERVE = "__lp_observe__"

Observation = dict[str, Any]


class Stop(BaseException):
    """Stops a statement that has exceeded a limit."""

    def __init__(self, cause: str, message: str) -> None:
        super().__init__(message)
        self.cause = cause


def _describe(error: BaseException, path: str, is_assertion: bool = False) -> dict[str, Any]:
    """Gives an `ObservedError` of core/model/statement_value_snapshots.ts."""
    if isinstance(error, Stop):
        return {"cause": error.cause, "message": str(error)}
    if isinstance(error, SystemExit):
        return {"cause": "exit", "message": f"it ends the process, with exit code {error.code or 0}"}
    message, kind = str(error), type(error)
    if len(message) > MAX_MESSAGE:
        # The cut falls between words, since half a secret could no longer be masked.
        message = re.sub(r"\S{0,500}$", "…", message[:MAX_MESSAGE], count=1)
    described = {
        "cause": "assertion" if is_assertion and isinstance(error, AssertionError) else "exception",
        "names": [kind.__name__, f"{kind.__module__}.{kind.__qualname__}"],
        "message": message,
        "stack": "\n".join(f"    at {path}:{line}" for line in tracebacks.lines_in(error, path)[::-1][:8]),
    }
    undefined = re.match(r"name '(\w+)' is not defined", message) if kind is NameError else None
    if undefined:
        described.update(cause="missing-name", missing=undefined[1])
    elif isinstance(error, ImportError):
        described.update(cause="missing-module", missing=error.name or "")
    return described


class Capture:
    """One run of an observed statement."""

    def __init__(self, recorder: Recorder | None, is_first: bool) -> None:
        self.recorder = recorder if is_first else None
        self.printed: list[str] = []
        self.observation: Observation = {}

    def value(self, value: object) -> object:
        if self.recorder:
            self.observation["value"] = self.recorder.snapshot(value)
        return value

    def print(self, function: Any, /, *values: object, **options: Any) -> object:
        """Calls the statement's print function, and keeps the arguments."""
        if self.recorder and not options:
            self.observation["printedValues"] = [self.recorder.snapshot(value) for value in values]
        return function(*values, **options)


class Recorder(io.TextIOBase):
    """Observes the statements of one block. It stands in for `sys.stdout` while they run."""

    encoding = "utf-8"

    def __init__(self, path: str, limits: dict[str, Any]) -> None:
        self.path = path
        self.limits = limits
        self.captures: list[Capture] = []
        self.runs: dict[int, list[str]] = {}
        self.observed: list[tuple[int, Observation]] = []
        # What an observed statement has raised last. The statement around it must not report that again.
        self.raised: BaseException | None = None
        self._printed = self._snapshot_size = 0

    @property
    def buffer(self) -> Any:
        return getattr(sys.__stdout__, "buffer")

    def fileno(self) -> int:
        return 1

    def write(self, text: str) -> int:
        # A logger may keep this stream, and write to it during a later block.
        recorder = _recorder or self
        recorder._printed += len(text.encode("utf-8", "replace"))
        if _recorder and recorder._printed > recorder.limits["maxOutput"]:
            raise Stop("limit", recorder.limits["limitMessage"])
        for capture in recorder.captures:
            capture.printed.append(text)
        return len(text)

    def snapshot(self, value: object) -> Snapshot:
        snapshot, size = snapshot_of(value, min(MAX_SNAPSHOT, self.limits["maxOutput"] - self._snapshot_size))
        self._snapshot_size += size
        return snapshot

    @contextmanager
    def observe(self, example: int, role: str) -> Iterator[Capture]:
        is_first = example not in self.runs
        runs = self.runs.setdefault(example, [])
        capture = Capture(self, is_first)
        self.captures.append(capture)
        try:
            yield capture
        except BaseException as error:
            if is_first or role == "assert":
                self.raised = error
                capture.observation["error"] = _describe(error, self.path, role == "assert")
            raise
        finally:
            self.captures.remove(capture)
            if capture.printed:
                runs.append("".join(capture.printed))
                capture.observation["printed"] = runs[-1]
            if is_first or "error" in capture.observation:
                self.observed.append((example, capture.observation))


_recorder: Recorder | None = None
_block_number = 0


@contextmanager
def _observe(block_number: int, example: int, role: str) -> Iterator[Capture]:
    # A function may be called after its block has ended.
    if _recorder is None or block_number != _block_number:
        yield Capture(None, False)
    else:
        with _recorder.observe(example, role) as capture:
            yield capture


class Instrumenter(ast.NodeTransformer):
    """Puts each observed statement into `with __lp_observe__(…) as __lp_capture__`."""

    def __init__(self, top: ast.stmt, probes: list[dict[str, Any]]) -> None:
        statements = [node for node in ast.walk(top) if isinstance(node, ast.stmt)]
        self.probes = {statements[probe["node"]]: probe for probe in probes}

    @staticmethod
    def _call(method: str, *arguments: ast.expr) -> ast.Call:
        function = ast.Attribute(ast.Name("__lp_capture__", ast.Load()), method, ast.Load())
        return ast.Call(function, list(arguments), [])

    def visit(self, node: Any) -> Any:
        self.generic_visit(node)
        probe = self.probes.get(node)
        if probe is None:
            return node
        if probe["role"] == "skip":
            return ast.copy_location(ast.Pass(), node)
        body = [node]
        if probe["role"] == "value" and isinstance(node, ast.AugAssign):
            body.append(ast.Expr(self._call("value", ast.parse(ast.unparse(node.target), mode="eval").body)))
        elif probe["role"] == "value":
            node.value = self._call("value", node.value)
        elif probe["role"] == "print" and isinstance(node, ast.Expr):
            call: Any = node.value
            node.value = self._call("print", call.func, *call.args)
            node.value.keywords = call.keywords
        arguments: list[ast.expr] = [
            ast.Constant(each) for each in (_block_number, probe["example"], probe["role"])
        ]
        opened = ast.Call(ast.Name(OBSERVE, ast.Load()), arguments, [])
        item = ast.withitem(opened, ast.Name("__lp_capture__", ast.Store()))
        return ast.copy_location(ast.With([item], body), node)


def _compile(step: dict[str, Any], path: str) -> Any:
    tree = ast.increment_lineno(ast.parse(step["code"], path), step["line"] - 1)
    tree = ast.fix_missing_locations(Instrumenter(tree.body[0], step["probes"]).visit(tree))
    return compile(tree, path, "exec", tracebacks.ALLOW_AWAIT, dont_inherit=True)


@contextmanager
def _time_limit(limits: dict[str, Any]) -> Iterator[None]:
    def stop(*_: object) -> None:
        raise Stop("timeout", limits["timeoutMessage"])

    earlier = signal.signal(signal.SIGALRM, stop)
    signal.setitimer(signal.ITIMER_REAL, limits["timeout"] or 0)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, earlier)


def run(block: dict[str, Any], step: dict[str, Any]) -> dict[str, Any]:
    """Runs one top-level statement, and gives what has been observed since the last one."""
    global _recorder, _block_number
    with context.entered(block) as ctx:
        page = block["facts"]["page"]
        path = (page.get("bodyFile") or page)["path"]
        if step["isFirst"] or _recorder is None:
            _recorder, _block_number = Recorder(path, step["limits"]), _block_number + 1
        recorder, has_failed, stdout = _recorder, False, sys.stdout
        setattr(builtins, OBSERVE, _observe)
        sys.stdout = cast(TextIO, recorder)
        try:
            with _time_limit(step["limits"]):
                blocks.evaluate(_compile(step, path), blocks.namespace_of(ctx["lp"]))
        except BaseException as error:
            has_failed = True
            if error is not recorder.raised:
                recorder.observed.append((step["example"], {"error": _describe(error, path)}))
        finally:
            sys.stdout = stdout
    observed, recorder.observed = recorder.observed, []
    if step["isLast"]:
        _recorder = None
        observed += [
            (each, {"printedInAll": "".join(runs)}) for each, runs in recorder.runs.items() if runs[1:]
        ]
    return {"observed": observed, "hasFailed": has_failed}
