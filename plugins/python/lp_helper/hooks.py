"""Functions that rewrite a page's finished HTML. lp calls them back by number."""

from __future__ import annotations

from typing import Callable

from .channel import Failure, call

_hooks: list[Callable[[str], object]] = []
_queued: list[object] = []
_place = ("", 0)


def enter(page: str, line: int) -> None:
    """
    Records the location of the running block, and resets the list of queued hooks when a page starts.

    A session outlives its page, and under `lp serve` it runs the same page again.
    """
    global _place
    if page != _place[0] or line <= _place[1]:
        _queued.clear()
    _place = (page, line)


def add(hook: Callable[[str], object], identity: object = None, once: bool = False) -> None:
    """With `once`, does nothing when the page has a hook of this identity."""
    if once and identity in _queued:
        return
    _queued.append(identity)
    _hooks.append(hook)
    name = f"{getattr(identity, '__module__', '')}.{getattr(identity, '__qualname__', '<')}"
    call("afterPage", len(_hooks) - 1, name if once and not name.endswith(("<", "<lambda>")) else None)


def run(number: int, html: str) -> str | None:
    changed = _hooks[number](html)
    if not changed:
        return None
    if not isinstance(changed, str):
        raise Failure(f"it returned a {type(changed).__name__}, expected HTML or None")
    return changed
