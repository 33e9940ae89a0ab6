"""Python loads this at its start. It logs each variable as it is set, and then gets out of the way."""

import os
import sys


def _watch() -> None:
    folder = os.path.dirname(__file__)
    sys.path.remove(folder)
    others = os.environ.pop("PYTHONPATH").partition(os.pathsep)[2]
    if others:
        os.environ["PYTHONPATH"] = others
    log, write = os.open(os.path.join(folder, "variables"), os.O_WRONLY | os.O_APPEND), os.write
    sys.addaudithook(lambda event, args: event == "os.putenv" and write(log, b"=".join(args) + b"\0"))


_watch()
_own = sys.modules.pop(__name__)
try:
    # The one that this file has hidden.
    __import__(__name__)
finally:
    sys.modules.setdefault(__name__, _own)
