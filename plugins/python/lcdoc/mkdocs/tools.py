"""Helpers for what goes on a page."""

from __future__ import annotations

import os
import subprocess
import tempfile
from typing import Any, Callable
from urllib.parse import quote

from lcdoc.tools import app, project, read_file
from lp_helper import context, hooks
from lp_helper.channel import Failure

__all__ = ["add_post_page_func", "app", "make_img", "page_dir", "script", "srclink", "srcref", "style"]


def add_post_page_func(kw: dict[str, Any], f: Callable[..., object], once: bool = False) -> None:
    """Has `f(output=html, page=page, config=config)` rewrite the finished page."""
    state = context.current()["LP"]
    hooks.add(lambda html: f(output=html, page=state.page, config=state.config), f, once)


def page_dir(kw: dict[str, Any] | None = None) -> str:
    return str((kw or context.current())["DOCU_DIR"]) + "/"


def script(code: str) -> str:
    return f"<script>\n{code}\n</script>"


def style(rules: str) -> str:
    return f"<style>\n{rules}\n</style>"


def make_img(create: Callable[[str], object], fn: str | None = None, kw: dict[str, Any] | None = None) -> str:
    """Has `create(path)` write an SVG, puts that into the site, and gives the markdown that shows it."""
    kw = kw or context.current()
    if fn and os.path.isabs(fn):
        raise Failure(f'Cannot write "{fn}": fn must be relative to the page')
    with tempfile.TemporaryDirectory() as scratch:
        name = (fn or "").removesuffix(".svg") + ".svg"
        path = os.path.join(page_dir(kw) if fn else scratch, name if fn else "image.svg")
        os.makedirs(os.path.dirname(path), exist_ok=True)
        create(path)
        svg = read_file(path)
    if not fn:
        kw["LP"].stats["images"] = count = kw["LP"].stats.get("images", 0) + 1
        name = f"img/{kw['id']}_image_{count}.svg"
    return f"![]({kw['lp'].publish(name, svg)})"


def _default_branch() -> str:
    command = ["git", "-C", project.root(), "symbolic-ref", "--short", "refs/remotes/origin/HEAD"]
    try:
        return (
            subprocess.run(command, capture_output=True, text=True).stdout.strip().partition("/")[2] or "main"
        )
    except FileNotFoundError:
        return "main"


def srclink(
    fn: str, config: dict[str, Any], line: int | None = None, match: str = "", title: str = ""
) -> dict[str, str]:
    """The `url` of a file in the repository, and a markdown `link` to it."""
    if not config.get("repo_url"):
        raise Failure(f'Cannot link to "{fn}": the config has no repo_url')
    file = os.path.join(project.root(), fn)
    path = os.path.relpath(file, project.root())
    if match:
        before, found, _ = read_file(file).partition(match)
        line = before.count("\n") + 1 if found else line
    url = f"{config['repo_url'].rstrip('/')}/blob/{_default_branch()}/{quote(path)}"
    url += f"#L{line}" if line else ""
    return {"url": url, "link": f"[{title or f'`{path}`'}]({url})"}


def srcref(**kw: Any) -> dict[str, str]:
    """
    A replacement function for links to source files. It rewrites its own keys to `:srcref:`, which lp then
    resolves.
    """
    line, config = str(kw["line"]), kw.get("config", {})
    separator = config.get("separator") or ":"
    for key, value in kw.get("table", {}).items():
        if value is srcref:
            line = line.replace(f"{separator}{key}{separator}", ":srcref:")
    return {"line": line}
