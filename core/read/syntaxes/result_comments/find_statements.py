"""Finds the statements and comments of Python examples, and runs none of them.

It reads a JSON list of bodies from stdin. For each it writes a `ParsedCode` or a `ParseFailure`,
as parsed_code_types.ts defines them.
"""

from __future__ import annotations

import ast
import io
import json
import re
import symtable
import sys
import tokenize
import warnings
from typing import Any

DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef)
DECLARATIONS = (*DEFINITIONS, ast.ClassDef, ast.Import, ast.ImportFrom)
WITH_VALUE = (ast.Expr, ast.Assign, ast.AnnAssign, ast.AugAssign, ast.Return)


def utf16_length(text: str) -> int:
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


def called_name(statement: ast.stmt) -> str:
    """The last name of the function that an expression statement calls, or ""."""
    if not isinstance(statement, ast.Expr) or not isinstance(statement.value, ast.Call):
        return ""
    return str(getattr(statement.value.func, "id", None) or getattr(statement.value.func, "attr", ""))


def inner_globals(table: symtable.SymbolTable) -> set[str]:
    names = {symbol.get_name() for symbol in table.get_symbols() if symbol.is_global()}
    return names.union(*map(inner_globals, table.get_children()))


def names_of(statement: ast.stmt) -> dict[str, list[str]]:
    reads: set[str] = set()
    defines: set[str] = set()
    # As the body of a coroutine, the statement may await. What it defines is then local to that coroutine.
    source = re.sub(r"(?m)^(\s*)from \S+ import \*$", r"\1pass", ast.unparse(statement))
    try:
        wrapped = "async def _():\n " + source.replace("\n", "\n ")
        table = symtable.symtable(wrapped, "<example>", "exec").get_children()[-1]
        defines = {symbol.get_name() for symbol in table.get_symbols() if symbol.is_local()}
        reads = inner_globals(table)
        if not isinstance(statement, DECLARATIONS):
            reads |= {s.get_name() for s in table.get_symbols() if s.is_local() and s.is_referenced()}
    except SyntaxError:
        pass  # The statement reports this itself when it runs.
    assigns: set[str] = set()
    changes: set[str] = set()
    if isinstance(statement, ast.AugAssign) and isinstance(statement.target, ast.Name):
        assigns, defines, reads = defines, set(), reads | defines
    for node in ast.walk(statement):
        if isinstance(node, (ast.Attribute, ast.Subscript)) and not isinstance(node.ctx, ast.Load):
            root: ast.expr = node
            while isinstance(root, (ast.Attribute, ast.Subscript)):
                root = root.value
            changes |= {getattr(root, "id", "")} & reads
    found = {"reads": reads, "defines": defines, "assigns": assigns, "changes": changes}
    return {key: sorted(names) for key, names in found.items()}


class Outline:
    def __init__(self, code: str) -> None:
        self.code = code
        self.lines = code.split("\n")
        self.line_starts = [0]
        for line in self.lines:
            self.line_starts.append(self.line_starts[-1] + utf16_length(line) + 1)

    def offset(self, line: int, byte_column: int) -> int:
        before = self.lines[line - 1].encode()[:byte_column].decode()
        return self.line_starts[line - 1] + utf16_length(before)

    def span(self, node: Any) -> dict[str, int]:
        decorators = getattr(node, "decorator_list", None)
        start = self.offset(decorators[0].lineno if decorators else node.lineno, node.col_offset)
        return {"start": start, "end": self.offset(node.end_lineno, node.end_col_offset)}

    def comments(self) -> list[dict[str, int]]:
        found = []
        for token in tokenize.generate_tokens(io.StringIO(self.code + "\n").readline):
            if token.type == tokenize.COMMENT:
                end = self.line_starts[token.start[0]] - 1
                found.append({"start": end - utf16_length(token.string), "end": end})
        return found

    def sites(self, top: ast.stmt, step: int) -> list[dict[str, Any]]:
        in_definition: set[ast.AST] = set()
        caught: set[ast.AST] = set()
        found: list[dict[str, Any]] = []
        for node in ast.walk(top):
            if isinstance(node, DEFINITIONS) or node in in_definition:
                in_definition.update(ast.iter_child_nodes(node))
            if node in caught:
                caught.update(ast.iter_child_nodes(node))
            elif isinstance(node, ast.Try) and node.handlers:
                caught.update(node.body)
            elif isinstance(node, ast.With) and re.search("(?i)raises|suppress", ast.dump(node.items[0])):
                caught.update(node.body)
            if not isinstance(node, ast.stmt):
                continue
            name = called_name(node)
            is_assert = isinstance(node, ast.Assert) or re.match("assert[_A-Z]", name) is not None
            has_value = isinstance(node, WITH_VALUE) and node.value is not None
            site = {
                **self.span(node),
                "step": step,
                "node": len(found),
                "isAssert": is_assert and node not in caught,
                "isPrint": name in ("print", "pprint"),
                "isTopLevel": node is top,
                "isInDefinition": node in in_definition,
            }
            found.append({**site, "expression": self.span(node)} if has_value else site)
        return found

    def declares(self, statement: ast.stmt) -> bool:
        if isinstance(statement, ast.Assign):
            # A shell could mean `a=1` too, but never `a = 1`.
            return re.match(r"\w+=", self.lines[statement.lineno - 1]) is None
        return isinstance(statement, (*DECLARATIONS, ast.AnnAssign))

    def result(self) -> dict[str, Any]:
        body = ast.parse(self.code).body
        return {
            "steps": [{**self.span(statement), **names_of(statement)} for statement in body],
            "sites": [site for step, statement in enumerate(body) for site in self.sites(statement, step)],
            "comments": self.comments(),
            "declares": any(map(self.declares, body)),
        }


def outline_of(code: str) -> dict[str, Any]:
    try:
        return Outline(code).result()
    except SyntaxError as error:
        message, line = error.msg, error.lineno or 1
    except (RecursionError, MemoryError):
        message, line = "it is nested too deeply", 1
    except (ValueError, tokenize.TokenError) as error:
        message, line = str(error), 1
    return {"error": {"cause": "syntax", "message": message}, "index": line - 1}


warnings.simplefilter("ignore")
json.dump([outline_of(code) for code in json.load(sys.stdin.buffer)], sys.stdout)
