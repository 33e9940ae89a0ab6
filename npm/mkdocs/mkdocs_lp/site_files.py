"""Decides which files, besides the pages, go into the site."""

import os
import re
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Optional, Union

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files, get_files

# As in core/model/file_names.ts, and Python's own cache of a replacement table.
PRIVATE = re.compile(
    r"\.lp\.(json|py)$|(^|/)(mdreplace\.[^/]*|lp\.lock|lp\.ya?ml|environ\.personal|__pycache__/.*)$"
)


class ResultFile(File):
    """A file from lp. It is published as it is, even if it is markdown."""

    def is_documentation_page(self) -> bool:
        return False


class SiteFiles:
    """
    The files of one build. Those from lp are kept outside the docs folder, which `mkdocs serve` watches.
    """

    def __init__(self, files: Files, config: MkDocsConfig) -> None:
        self._files = files
        self._config = config
        self._folder = TemporaryDirectory(prefix="mkdocs-lp-")
        self._before = {file.src_uri for file in get_files(config)}

    def _put(self, file: File) -> None:
        if old := self._files.get_file_from_path(file.src_uri):
            self._files.remove(old)
        self._files.append(file)

    def add(self, path: str, content: Union[str, bytes]) -> None:
        source = Path(self._folder.name, path)
        is_new = not source.exists()
        source.parent.mkdir(parents=True, exist_ok=True)
        source.write_bytes(content.encode(errors="replace") if isinstance(content, str) else content)
        if is_new:
            config = self._config
            self._put(ResultFile(path, self._folder.name, config["site_dir"], config["use_directory_urls"]))

    def catch_up(self, replacement_file: Optional[str]) -> None:
        """
        Adds and drops the files that blocks created or removed in the docs folder, and omits lp's own files.
        """
        now = {file.src_uri: file for file in get_files(self._config)}
        for path, file in now.items():
            if path not in self._before and not file.is_documentation_page():
                self._put(file)
        unwanted = self._before - now.keys()
        if replacement_file:
            docs = self._config["docs_dir"]
            unwanted.add(Path(os.path.relpath(os.path.join(docs, replacement_file), docs)).as_posix())
        for file in list(self._files):
            is_unwanted = file.src_uri in unwanted or PRIVATE.search(file.src_uri)
            if is_unwanted and not file.is_documentation_page():
                self._files.remove(file)

    def close(self) -> None:
        self._folder.cleanup()
