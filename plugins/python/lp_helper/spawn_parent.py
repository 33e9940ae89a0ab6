"""
Sends the code of the blocks to each child that multiprocessing spawns.

Such a child normally imports the main script, but blocks have no file that it could import.
"""

from __future__ import annotations

import sys
import threading
from typing import Any

from . import blocks


class Prelude:
    """Runs `spawn_child.py` in the process that unpickles it."""

    def __reduce__(self) -> tuple[Any, ...]:
        source = getattr(sys.modules[__name__].__loader__, "sources")["lp_helper.spawn_child"]
        given = {"history": blocks.history, "running": _running_line(), "path": sys.path}
        return exec, (source, {"__name__": "spawned", "GIVEN": given})


def _running_line() -> int | None:
    """The line of the block's top level that is running."""
    frame: Any = sys._current_frames().get(threading.main_thread().ident or 0)
    names = vars(sys.modules["__main__"])
    line = None
    while frame:
        if frame.f_globals is names and frame.f_code.co_name == "<module>":
            line = frame.f_lineno
        frame = frame.f_back
    return line


def patch(spawn: Any) -> None:
    prepare = spawn.get_preparation_data

    def get_preparation_data(name: str) -> dict[str, Any]:
        data: dict[str, Any] = prepare(name)
        data.pop("init_main_from_path", None)
        return {**data, "lp_blocks": Prelude()}

    spawn.get_preparation_data = get_preparation_data
