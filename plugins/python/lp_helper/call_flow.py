"""Runs a function, and records the calls that it leads to."""

from __future__ import annotations

import dis
import inspect
import re
import reprlib
import sys
from importlib import import_module
from types import CodeType, FrameType, ModuleType
from typing import Any

from . import channel
from .channel import Failure

# A browser needs seconds to draw this many.
MAX_CALLS = 1000
# Far more than is shown, so that lp sees a secret whole and can mask it.
MAX_VALUE = 4000
ENDINGS = ("RETURN_VALUE", "RETURN_CONST", "YIELD_VALUE", "YIELD_FROM", "RESUME")


def _short_repr(value: object) -> str:
    short = reprlib.Repr()
    short.maxstring = short.maxother = 2 * MAX_VALUE
    text = short.repr(value)[:MAX_VALUE]
    # Memory addresses are removed, since they differ in every run.
    return re.sub(r"<(?:[\w<>]+\.)*(\w+)(?: object)? at 0x[0-9a-f]+>", r"<\1>", text)


def _arguments_of(frame: FrameType) -> list[tuple[str, str]]:
    spec = inspect.getargvalues(frame)
    names = [name for name in (*spec.args, spec.varargs, spec.keywords) if name]
    return [(name, _short_repr(spec.locals.get(name))) for name in names if name not in ("self", "cls")]


def _codes_of(member: Any) -> list[CodeType]:
    if isinstance(member, property):
        return [code for part in (member.fget, member.fset, member.fdel) for code in _codes_of(part)]
    function = inspect.unwrap(getattr(member, "__func__", member))
    return [function.__code__] if inspect.isfunction(function) else []


class Tracer:
    def __init__(self, targets: list[Any]) -> None:
        self.modules = [vars(target) for target in targets if isinstance(target, ModuleType)]
        self.owners: dict[CodeType, str] = {}
        for target in targets:
            self._watch(target)
        self.steps: list[dict[str, Any]] = []
        self.stack: list[tuple[FrameType, str]] = []
        self.calls = 0

    def _watch(self, target: Any) -> None:
        if isinstance(target, ModuleType):
            for member in vars(target).values():
                if inspect.isclass(member) and member.__module__ == target.__name__:
                    self._watch(member)
        elif inspect.isclass(target):
            for member in (member for base in target.__mro__ for member in vars(base).values()):
                self.owners.update(dict.fromkeys(_codes_of(member), target.__name__))
        elif _codes_of(target):
            self.owners.setdefault(_codes_of(target)[0], target.__name__)
        elif not callable(target):
            raise Failure(f"Cannot trace {_short_repr(target)}: expected a module, a class or a function")

    def _owner(self, frame: FrameType) -> str | None:
        code = frame.f_code
        if code in self.owners:
            return self.owners[code]
        if code.co_name.startswith("<") or not any(frame.f_globals is names for names in self.modules):
            return None
        module = str(frame.f_globals["__name__"])
        return code.co_name if module == "__main__" else module

    @property
    def _caller(self) -> str:
        return self.stack[-1][1] if self.stack else "caller"

    def _enter(self, frame: FrameType) -> None:
        owner = self._owner(frame)
        if not owner:
            return
        self.calls += 1
        if self.calls <= MAX_CALLS:
            call = {"kind": "call", "name": frame.f_code.co_name, "arguments": _arguments_of(frame)}
            self.steps.append({"from": self._caller, "to": owner, **call})
            self.stack.append((frame, owner))

    def _leave(self, frame: FrameType, result: object) -> None:
        _, callee = self.stack.pop()
        # A profiler also gets None when the function raised, so the last instruction must tell the two
        # apart.
        has_raised = result is None and dis.opname[frame.f_code.co_code[frame.f_lasti]] not in ENDINGS
        end = {"kind": "raise"} if has_raised else {"kind": "return", "value": _short_repr(result)}
        self.steps.append({"from": callee, "to": self._caller, **end})

    def __call__(self, frame: FrameType, event: str, result: object) -> None:
        if event == "call":
            self._enter(frame)
        elif event == "return" and self.stack and self.stack[-1][0] is frame:
            self._leave(frame, result)


def show(name: str, /, call: Any = None, trace: Any = None, **_: Any) -> None:
    if not callable(call) or not trace:
        raise Failure(f'Cannot show "{name}": it needs call= (a function) and trace= (what to record)')
    tracer = Tracer([*(trace if isinstance(trace, (list, tuple)) else [trace]), call])
    earlier = sys.getprofile()
    sys.setprofile(tracer)
    try:
        returned = call()
        if inspect.iscoroutine(returned):
            import_module("asyncio").run(returned)
    finally:
        sys.setprofile(earlier)
    channel.call("show", {"kind": "call_flow", "steps": tracer.steps, "calls": tracer.calls})
