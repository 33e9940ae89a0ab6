"""How a renderer reaches the block that has called it."""

from __future__ import annotations

from typing import Any

from lp_helper import context


class _Session:
    @property
    def kw(self) -> dict[str, Any]:
        return context.current()


Session = _Session()


def lpkw() -> dict[str, Any]:
    return context.current()


def config() -> Any:
    return lpkw()["LP"].config


def page() -> Any:
    return lpkw()["LP"].page
