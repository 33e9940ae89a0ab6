"""Runs in a child that multiprocessing has spawned, and gives it the `__main__` of the blocks."""

from __future__ import annotations

import ast
import contextlib
import io
import sys
from types import ModuleType

DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef, ast.Import, ast.ImportFrom)


def rebuild(history: list[tuple[str, str, int]], running: int | None, path: list[str]) -> None:
    """
    Runs the code of the earlier blocks again, to define their names in this child.

    From the statement that started the child onward, only definitions run, so the code needs no `if __name__
    == "__main__"` guard.
    """
    sys.path[:] = path
    main = sys.modules["__main__"] = sys.modules["__mp_main__"] = ModuleType("__mp_main__")
    vars(main).update(show=lambda *_, **__: None, ctx={})
    for index, (code, file, first) in enumerate(history):
        end = running if running and index == len(history) - 1 else sys.maxsize
        for statement in _statements_of(code, file, first):
            if (statement.end_lineno or 0) >= end and not isinstance(statement, DEFINITIONS):
                continue
            # The parent has shown what it prints, and has dealt with its errors.
            with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
                with contextlib.suppress(Exception, SystemExit):
                    exec(compile(ast.Module([statement], []), file, "exec", dont_inherit=True), vars(main))


def _statements_of(code: str, file: str, first: int) -> list[ast.stmt]:
    try:
        return ast.parse("\n" * (first - 1) + code, file).body
    except SyntaxError:
        return []


rebuild(**globals()["GIVEN"])
