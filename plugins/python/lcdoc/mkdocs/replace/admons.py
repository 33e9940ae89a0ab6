"""Custom admonitions, as entries for a replace table."""

from __future__ import annotations

from lp_helper.channel import Failure

_BRACKETS = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24">'
    '<path d="M8 5 1 12l7 7 2-2-5-5 5-5zm8 0-2 2 5 5-5 5 2 2 7-7z"/></svg>'
)

cust_admons: dict[str, dict[str, str]] = {
    "dev": {"title": "Developer Tip", "ico": _BRACKETS, "col": "rgb(67, 160, 71)"},
}


def _definition(name: str) -> dict[str, str]:
    if name not in cust_admons:
        raise Failure(f'Cannot use the admonition "{name}": cust_admons has only {", ".join(cust_admons)}')
    given = {"title": name, **cust_admons[name]}
    if "col" in given:
        given.setdefault("bgcol", f"color-mix(in srgb, {given['col']} 10%, transparent)")
    return given


def admons(*names: str) -> dict[str, dict[str, dict[str, str]]]:
    return {name: {"admonition": _definition(name)} for name in names}
