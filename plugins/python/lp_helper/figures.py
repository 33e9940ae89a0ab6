"""Renderers for matplotlib and diagrams. The same code gives the same bytes, on any day and in any folder."""

from __future__ import annotations

import base64
import html
import io
import mimetypes
import re
import shutil
from functools import wraps
from importlib import import_module
from typing import Any

from . import blocks
from .channel import Failure, call

# The figure that pyplot's own show has closed last.
_closed: Any = None


def show_plot(value: Any, /, fn: object = None, clf: bool = True, **_: Any) -> None:
    """Shows a plot. `value` is the pyplot module, its name, or a figure."""
    source = import_module(value) if isinstance(value, str) else value
    if hasattr(source, "gcf") and _closed and not source.get_fignums():
        # It is on the page already, and pyplot would make an empty one.
        if not fn:
            return
        source = _closed
    figure = source.gcf() if hasattr(source, "gcf") else source
    svg = io.StringIO()
    with import_module("matplotlib").rc_context({"svg.hashsalt": "lp"}):
        figure.savefig(svg, format="svg", transparent=True, metadata={"Date": None})
    alt = next((axes.get_title() for axes in figure.axes if axes.get_title()), "Plot")
    # On a dark page, black labels need the background colour that the figure was drawn for.
    background = import_module("matplotlib.colors").to_hex(figure.get_facecolor(), keep_alpha=True)
    style = f"<style>@media (prefers-color-scheme: dark) {{ :root {{ background: {background} }} }}</style>"
    content = svg.getvalue().replace("<defs>", "<defs>" + style, 1)
    image = {"kind": "image", "type": "svg", "content": content, "alt": alt}
    call("show", {**image, "fn": fn and str(fn)})
    if clf:
        figure.clf()


def patch(pyplot: Any) -> None:
    """Patches `pyplot.show` and `Figure.show` to put the figure on the page instead of opening a window."""

    def present(figure: Any) -> None:
        global _closed
        # A cleared figure has only one child, its background, and is not shown.
        if blocks.shows_figures and len(figure.get_children()) > 1:
            show_plot(figure, clf=False)
            _closed = figure
        pyplot.close(figure)

    @wraps(pyplot.show)
    def show(*_: object, **__: object) -> None:
        for number in pyplot.get_fignums():
            present(pyplot.figure(number))

    pyplot.show = show
    pyplot.Figure.show = lambda figure, warn=True: present(figure)


def _embed(link: re.Match[str]) -> str:
    path = html.unescape(link[2])
    with open(path, "rb") as icon:
        data = base64.b64encode(icon.read()).decode()
    return f'{link[1]}data:{mimetypes.guess_type(path)[0] or "image/png"};base64,{data}"'


def show_diagram(diagram: Any, /, **_: Any) -> None:
    if isinstance(diagram, str):
        raise Failure(f'Cannot show "{diagram}" by name: pass the diagram itself to show')
    if not shutil.which("dot"):
        raise Failure('Cannot draw the diagram: "dot" is not on PATH. Install the package "graphviz"')
    svg = diagram.dot.pipe(format="svg", quiet=True).decode()
    # Comments and titles hold the nodes' random names, and every diagram has the same ids.
    svg = re.sub(r'<!--.*?-->\n?|<title>.*?</title>\n?|(?<=<g) id="[^"]*"', "", svg, flags=re.S)
    svg = re.sub(r'(<image\b[^>]*?href=")(?!data:)([^"]+)"', _embed, svg)
    call("show", {"kind": "svg", "svg": svg, "alt": diagram.name or "Diagram"})
