"""What an mdreplace.py imports."""

from __future__ import annotations

import time
from typing import Any

from lcdoc.mkdocs.replace import admons
from lcdoc.mkdocs.tools import srcref

__all__ = ["BuiltInReplacements", "admons", "css"]


class Css:
    """`css(rules)` is a style element, and the attributes are ready-made ones."""

    def __call__(self, rules: str) -> str:
        return f"<style>{' '.join(rules.split())}</style>"

    @property
    def fullwidth(self) -> str:
        return self("@media (min-width: 76.25em) { .md-grid, .md-content { max-width: none } }")

    @property
    def pdf(self) -> str:
        return self("@page { size: A4 } @media print { h1, h2, h3, h4, h5, h6 { break-after: avoid } }")


css = Css()


class BuiltInReplacements:
    """
    The built-in replacements, for a table that wants them under other keys. lp itself handles the usual keys.
    """

    ctime = time.strftime("%a, %d %b %Y %Hh GMT", time.gmtime())
    csspdf = css.pdf
    fullwidth = width = css.fullwidth
    srcref = staticmethod(srcref)

    @staticmethod
    def pthbase(**kw: Any) -> str:
        return "../" * int(kw["page"].url.count("/"))
