"""Formats tracebacks with the page's line numbers, and without the stack frames of lp's own code."""

from __future__ import annotations

import linecache
import traceback
from types import CodeType

from .channel import Failure

# ast.PyCF_ALLOW_TOP_LEVEL_AWAIT, without the time that importing ast takes.
ALLOW_AWAIT = 0x2000
HEADER = "Traceback (most recent call last):\n"
ELIDED_STACK = "  ...\n"

_pages: dict[str, list[str]] = {}


def compile_at(code: str, path: str, line: int) -> CodeType:
    """Compiles code that starts at this line of a page."""
    above = max(line, 1) - 1
    own = [text + "\n" for text in code.split("\n")]
    end = above + len(own)
    lines = _pages.setdefault(path, [])
    lines.extend(["\n"] * (end - len(lines)))
    lines[above:end] = own
    # With no modification time, linecache never checks the file, whose relative path is wrong after a chdir.
    linecache.cache[path] = (0, None, lines, path)
    compiled: CodeType = compile("\n" * above + code, path, "exec", ALLOW_AWAIT, dont_inherit=True)
    return compiled


def _hide_own_frames(report: traceback.TracebackException | None) -> None:
    if report is None:
        return
    report.stack[:] = [f for f in report.stack if not f.filename.startswith(("<lp ", "<frozen importlib"))]
    for inner in report.__cause__, report.__context__, *(getattr(report, "exceptions", None) or ()):
        _hide_own_frames(inner)


def lines_in(error: BaseException, path: str) -> list[int]:
    """The lines of one file that led to the error, the innermost last."""
    steps = traceback.walk_tb(error.__traceback__)
    lines = [line for frame, line in steps if frame.f_code.co_filename == path]
    if isinstance(error, SyntaxError) and error.filename == path and error.lineno:
        lines.append(error.lineno)
    return lines


def failure_of(error: BaseException, line: int | None = None) -> Failure:
    if isinstance(error, Failure):
        return Failure(str(error), error.line or line)
    if isinstance(error, SystemExit):
        status = error.code or 0
        return Failure(f"exit code {status:d}" if isinstance(status, int) else f"exit code 1: {status}", line)
    report = traceback.TracebackException.from_exception(error)
    # Code that awaits is called by the event loop.
    while report.stack and report.stack[0].filename.startswith("<lp "):
        del report.stack[0]
    while report.stack and "/asyncio/" in report.stack[0].filename:
        del report.stack[0]
    _hide_own_frames(report)
    return Failure("".join(report.format()).rstrip(), line)


class _ElidedStack(traceback.StackSummary):
    def format(self, **_: object) -> list[str]:
        return [ELIDED_STACK]


def _elide_stacks(report: traceback.TracebackException | None) -> None:
    if report is None:
        return
    if report.stack:
        report.stack = _ElidedStack(report.stack)
    for inner in report.__cause__, report.__context__, *(getattr(report, "exceptions", None) or ()):
        _elide_stacks(inner)


def reports_at_prompt(error: BaseException, is_qualified: bool) -> list[str]:
    """
    Two tracebacks for an error, with dots in place of their stacks. The first has only the last exception,
    as doctest compares it. The second has what a prompt shows: also its causes, and the members of a group.

    :param is_qualified: Whether the first names the exception's module. IPython leaves that out.
    """
    lines = traceback.format_exception_only(type(error), error)
    # A syntax error starts with its place in the source, on indented lines.
    while len(lines) > 1 and lines[0].startswith(" "):
        del lines[0]
    if not is_qualified:
        lines[0] = lines[0].removeprefix(f"{type(error).__module__}.")
    short = HEADER + ELIDED_STACK + "".join(lines)
    report = traceback.TracebackException.from_exception(error, lookup_lines=False)
    if isinstance(error, SyntaxError) and not (report.__cause__ or report.__context__):
        return [short]
    _elide_stacks(report)
    return [short, "".join(report.format())]
