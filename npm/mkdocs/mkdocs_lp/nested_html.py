"""Python-Markdown takes HTML inside a tab, admonition, list or quote for a paragraph of markdown."""

import re

from markdown import Markdown
from markdown.extensions import Extension
from markdown.preprocessors import Preprocessor

# lp writes a terminal or a diagram on one line.
NESTED_RESULT = re.compile(r'([ >]+|[ >]*(?:(?:[-*+]|\d+\.) +)+)(<(div|p|figure) class="lp-.*</\3>)')

# After fences have been taken out (25), and before HTML at the top level is (20).
PRIORITY = 22


class _Stasher(Preprocessor):
    def run(self, lines: list[str]) -> list[str]:
        found = map(NESTED_RESULT.fullmatch, lines)
        return [m[1] + self.md.htmlStash.store(m[2]) if m else line for m, line in zip(found, lines)]


class NestedHtml(Extension):
    """Stashes lp's HTML, so that no extension changes it, such as by turning `(c)` into a symbol."""

    def extendMarkdown(self, md: Markdown) -> None:
        md.preprocessors.register(_Stasher(md), "lp_nested_html", PRIORITY)
