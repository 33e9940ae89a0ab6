"""
Finds the docstrings that doctest would find, without running any code. It runs under `python3 -I -S`.

Each line that it reads is the text of a file, as JSON. It answers with one line, which has the shape of
`ScanAnswer` in python_parser_process.ts.
"""

from __future__ import annotations

import ast
import json
import sys
from typing import Any, Iterator

DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)


def is_string(node: object) -> bool:
    return isinstance(node, ast.Constant) and isinstance(node.value, str)


def name_of(node: object) -> str:
    return str(getattr(node, "id", None) or getattr(node, "attr", ""))


def is_accessor(node: Any) -> bool:
    """A property keeps the docstring of its getter."""
    return any(name_of(decorator) in ("setter", "deleter") for decorator in node.decorator_list)


def docstrings_in(body: list[Any], path: str, is_conditional: bool) -> Iterator[tuple[Any, str | None]]:
    """
    The docstrings of what these statements define. doctest does not look inside functions.

    Each comes with the dotted name of its owner, if only running the module can tell whether that is defined.
    """
    last = {node.name: node for node in body if isinstance(node, DEFINITIONS) and not is_accessor(node)}
    imported = {
        alias.asname or alias.name
        for node in body
        if isinstance(node, (ast.ImportFrom, ast.Try, ast.If))
        for alias in ast.walk(node)
        if isinstance(alias, ast.alias)
    }
    for node in body:
        if isinstance(node, DEFINITIONS):
            # A later definition of the same name replaces this one.
            if last.get(node.name) is node:
                name = f"{path}.{node.name}".lstrip(".")
                yield from docstrings_of(node, name, is_conditional or node.name in imported)
        elif isinstance(node, ast.Assign):
            if name_of(node.targets[0]) == "__doc__" and is_string(node.value):
                yield node.value, None
            if name_of(node.targets[0]) == "__test__" and isinstance(node.value, ast.Dict):
                yield from ((value, None) for value in node.value.values if is_string(value))
        else:
            for field in "body", "handlers", "cases", "orelse", "finalbody":
                yield from docstrings_in(getattr(node, field, []), path, True)


def docstrings_of(node: Any, path: str, is_conditional: bool) -> Iterator[tuple[Any, str | None]]:
    if node.body and isinstance(node.body[0], ast.Expr) and is_string(node.body[0].value):
        yield node.body[0].value, path if is_conditional else None
    if isinstance(node, (ast.Module, ast.ClassDef)):
        yield from docstrings_in(node.body, path, is_conditional)


def literals_in(text: str) -> list[tuple[int, str]]:
    """The string literals that stand side by side in an expression, each with the index of its first line."""
    body = text.lstrip("rRuU")
    if body[:3] in ('"""', "'''") and body.find(body[:3], 3) == len(body) - 3:
        return [(0, text)]
    import io
    import tokenize

    tokens = tokenize.generate_tokens(io.StringIO(f"({text})").readline)
    return [(token.start[0] - 1, token.string) for token in tokens if token.type == tokenize.STRING]


def split_literal(literal: str) -> tuple[bool, str, str]:
    """Whether a literal is raw, its quotes, and the source between them."""
    quoted = literal.lstrip("rRuU")
    quotes = quoted[:3] if quoted[:3] in ('"""', "'''") else quoted[0]
    return literal[0] in "rR", quotes, quoted[len(quotes) : -len(quotes)]


def value_of(source: str, is_raw: bool) -> str:
    if is_raw or "\\" not in source:
        return source
    # The codec reads Latin-1, so it gets every other character as an escape. A backslash that escapes nothing
    # is doubled first, or it would take the backslash of such an escape for its own.
    pieces = [piece.split("\\") for piece in source.split("\\\\")]
    escaped = "\\\\".join(
        first + "".join(("\\" if text[:1].isascii() else "\\\\") + text for text in rest)
        for first, *rest in pieces
    )
    return escaped.encode("ascii", "backslashreplace").decode("unicode_escape")


def describe(node: Any, file_lines: list[str]) -> dict[str, Any]:
    """A docstring's lines, each with the line of the file on which it starts."""
    first, last = node.lineno - 1, node.end_lineno - 1
    # The columns of ast count bytes.
    encoded = [line.encode() for line in file_lines[first : last + 1]]
    after = encoded[-1][node.end_col_offset :].decode()
    encoded[-1] = encoded[-1][: node.end_col_offset]
    encoded[0] = encoded[0][node.col_offset :]
    literals = literals_in(b"\n".join(encoded).decode())
    lines: list[dict[str, Any]] = [{"text": "", "index": first, "isWhole": True}]
    for start, literal in literals:
        is_raw, quotes, source = split_literal(literal)
        for index, piece in enumerate(keep_ends(source), first + start):
            head, *rest = value_of(piece, is_raw).split("\n")
            ends_with_file_line = len(rest) == piece.endswith("\n") and not any(rest)
            if not lines[-1]["text"]:
                lines[-1].update(index=index, isWhole=True)
            lines[-1]["text"] += head
            lines[-1]["isWhole"] &= ends_with_file_line
            lines += [{"text": text, "index": index, "isWhole": False} for text in rest]
    if len(literals) > 1 or len(quotes) == 1:
        return {"lines": lines}
    return {"lines": lines, "literal": {"quotes": quotes, "isRaw": is_raw, "closing": quotes + after}}


def keep_ends(source: str) -> list[str]:
    """The lines with their line feeds. str.splitlines would also split at a form feed."""
    *complete, last = source.split("\n")
    return [line + "\n" for line in complete] + [last]


def scan(text: str) -> dict[str, Any]:
    try:
        tree = ast.parse(text)
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        version = "%d.%d" % sys.version_info[:2]
        message = f"Python {version} cannot parse the file: {getattr(error, 'msg', error)}"
        return {"error": {"line": getattr(error, "lineno", None) or 1, "message": message}}
    lines = text.split("\n")
    found = [(node, owner) for node, owner in docstrings_of(tree, "", False) if ">>>" in node.value]
    return {"docstrings": [{**describe(node, lines), "conditionalOwner": owner} for node, owner in found]}


for request in sys.stdin.buffer:
    print(json.dumps(scan(json.loads(request))), flush=True)
