"""Starts the helper process. Its modules arrive as text with the first call, since lp may run from a URL."""

import sys

if sys.version_info < (3, 9):
    sys.exit("lp needs Python 3.9 or newer")

# The project may have a json.py or a types.py of its own, so the working directory is added to the path only
# later.
sys.path[:] = [folder for folder in sys.path if folder]

import json  # noqa: E402
import os  # noqa: E402
from importlib.machinery import ModuleSpec  # noqa: E402
from types import ModuleType  # noqa: E402


class Importer:
    """
    Imports modules from source texts. A name that is only the prefix of others becomes an empty package.
    """

    def __init__(self, sources: "dict[str, str]") -> None:
        self.sources = sources

    def find_spec(self, name: str, path: object = None, target: object = None) -> "ModuleSpec | None":
        is_package = any(other.startswith(name + ".") for other in self.sources)
        if not is_package and name not in self.sources:
            return None
        return ModuleSpec(name, self, is_package=is_package)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        name = module.__name__
        exec(compile(self.sources.get(name, ""), "<lp " + name + ">", "exec"), vars(module))


def boot() -> None:
    # User code gets an empty stdin, and may do as it likes with descriptors 1 and 2.
    reader, output = os.fdopen(os.dup(0), "rb"), os.dup(1)
    nothing = os.open(os.devnull, os.O_RDONLY)
    os.dup2(nothing, 0)
    os.close(nothing)
    prefix = reader.readline().rstrip(b"\n")
    start = json.loads(reader.readline().removeprefix(prefix))
    sys.meta_path.insert(0, Importer(start["params"][0]))

    from lp_helper import channel, main

    main.serve(channel.connect(reader, output, prefix), start["id"])


boot()
