"""Python loads this at startup. It installs a hook that logs each variable, and then unloads itself."""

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
    # Load the real sitecustomize, which this file has shadowed.
    __import__(__name__)
finally:
    sys.modules.setdefault(__name__, _own)
