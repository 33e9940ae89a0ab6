"""Makes `mkdocs serve` watch the files that pages depend on."""

from contextlib import suppress
from typing import Optional

from mkdocs.livereload import LiveReloadServer


class Watcher:
    """Remembers the paths, because the first build runs before the server exists. Later builds add more."""

    def __init__(self) -> None:
        self._server: Optional[LiveReloadServer] = None
        self._wanted: set[str] = set()
        self._watched: set[str] = set()

    def attach(self, server: LiveReloadServer) -> None:
        self._server = server
        self.follow(self._wanted)

    def follow(self, paths: set[str]) -> None:
        self._wanted = paths
        if not self._server:
            return
        for path in self._watched - paths:
            self._server.unwatch(path)
            self._watched.remove(path)
        for path in sorted(paths - self._watched):
            # It may be gone by now.
            with suppress(OSError):
                self._server.watch(path)
                self._watched.add(path)
