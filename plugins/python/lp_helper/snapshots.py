"""Copies a value, within a size limit, into a `ValueSnapshot` of core/model/statement_value_snapshots.ts."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, Callable

MAX_DEPTH = 40
# What a node counts against the size limit, besides its texts.
NODE_SIZE = 20
SEQUENCES = {"array": list, "tuple": tuple, "set": (set, frozenset)}

Snapshot = dict[str, Any]


def _attempt(convert: Callable[[Any], str], value: object) -> str | None:
    try:
        return convert(value)
    except Exception:
        return None


def _primitive(value: object) -> tuple[str, str | None] | None:
    """The kind and the text of a value that has no parts."""
    if value is None or isinstance(value, bool):
        return "scalar", repr(value)
    if isinstance(value, (int, float)):
        return "number", _attempt(int.__repr__ if isinstance(value, int) else float.__repr__, value)
    if isinstance(value, str):
        return "string", str.__str__(value)
    return ("bytes", value.decode("latin-1")) if isinstance(value, bytes) else None


class Copier:
    def __init__(self, room: int) -> None:
        self.room = room
        self.is_complete = True
        self._ancestors: set[int] = set()

    def _fits(self, text: str | None) -> bool:
        fits = text is not None and len(text) + NODE_SIZE <= self.room
        self.room -= NODE_SIZE + (len(text or "") if fits else 0)
        self.is_complete &= fits
        return fits

    def _copy_all(self, key: str, items: Iterable[Any], copy: Callable[[Any], object]) -> Snapshot:
        copies: list[object] = []
        for item in items:
            if self.room < 2 * NODE_SIZE:
                self.is_complete = False
                return {key: copies, "isCut": True}
            copies.append(copy(item))
        return {key: copies}

    def _content(self, value: Any) -> Snapshot:
        primitive = _primitive(value)
        if primitive:
            kind, text = primitive
            return {"kind": kind, "value": text} if self._fits(text) else {"kind": "omitted"}
        if len(self._ancestors) > MAX_DEPTH or not self._fits(""):
            self.is_complete = False
            return {"kind": "omitted"}
        for kind, classes in SEQUENCES.items():
            if isinstance(value, classes):  # type: ignore[arg-type]
                return {"kind": kind, **self._copy_all("items", value, self.copy)}
        if isinstance(value, Mapping):
            entries = self._copy_all("entries", value.items(), lambda pair: list(map(self.copy, pair)))
            return {"kind": "object", **entries}
        return {"kind": "opaque"}

    def copy(self, value: object) -> Snapshot:
        if id(value) in self._ancestors:
            return {"kind": "opaque", "inspected": "..."}
        self._ancestors.add(id(value))
        try:
            snapshot = self._content(value)
        except Exception:
            snapshot = {"kind": "opaque"}
        self._ancestors.discard(id(value))
        if snapshot["kind"] in ("omitted", "opaque") or type(value).__module__ != "builtins":
            snapshot["className"] = type(value).__name__
        if snapshot["kind"] == "opaque":
            self.add_repr(snapshot, value)
            spellings: list[Callable[[Any], str]] = [lambda date: str(date.isoformat())]
            if type(value).__str__ is not object.__str__:
                spellings.insert(0, str)
            texts = [_attempt(spell, value) for spell in spellings]
            snapshot["conversions"] = [self.copy(text) for text in dict.fromkeys(texts) if text is not None]
        return snapshot

    def add_repr(self, snapshot: Snapshot, value: object) -> None:
        text = _attempt(repr, value)
        if self._fits(text):
            snapshot["inspected"] = text


def snapshot_of(value: object, room: int) -> tuple[Snapshot, int]:
    """Gives a snapshot of at most `room` characters, and its size."""
    # Half of the room is kept for the value's text.
    copier = Copier(room // 2)
    snapshot = {"className": type(value).__name__, **copier.copy(value)}
    copier.room += room - room // 2
    if copier.is_complete and "inspected" not in snapshot:
        copier.add_repr(snapshot, value)
    return snapshot, room - copier.room
