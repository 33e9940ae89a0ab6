"""Stand-ins for the objects that MkDocs gives to its plugins."""

from __future__ import annotations

import os
import re
from typing import Any


class Config(dict):  # type: ignore[type-arg]
    """A dict whose keys are attributes too."""

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None


def config_of(written: dict[str, Any], root: str, docs: str = "", site: str = "") -> Config:
    config = Config(site_name="", site_url=None, repo_url=None, nav=None, extra={}, use_directory_urls=True)
    config.update(written)
    config["docs_dir"] = docs or os.path.join(root, config.get("docs_dir") or "docs")
    config["site_dir"] = site or os.path.join(root, config.get("site_dir") or "site")
    config.setdefault("config_file_path", os.path.join(root, "mkdocs.yml"))
    return config


class File:
    """A file of the docs folder, and where it goes in the site."""

    def __init__(self, source: str, config: Config) -> None:
        stem, extension = os.path.splitext(source)
        folder, self.name = os.path.split(stem)
        self.is_index = self.name in ("index", "README")
        if extension != ".md":
            self.url = target = source
        elif config["use_directory_urls"]:
            self.url = os.path.join(folder, "" if self.is_index else self.name + "/")
            target = self.url + "index.html"
        else:
            self.url = target = os.path.join(folder, "index.html" if self.is_index else self.name + ".html")
        self.src_path = self.src_uri = source
        self.dest_path = self.dest_uri = target
        self.abs_src_path = os.path.join(config["docs_dir"], source)
        self.abs_dest_path = os.path.join(config["site_dir"], target)


class Page:
    def __init__(self, info: dict[str, Any], config: Config, markdown: str | None = None) -> None:
        self.file = File(info["docsPath"], config)
        # A plugin's own pages lie outside the docs folder.
        self.file.abs_src_path = info["file"]
        self.url = self.file.url
        self.is_index = self.file.is_index
        self.is_homepage = self.is_index and "/" not in self.file.src_uri
        self.meta: dict[str, Any] = {}
        self.canonical_url = f"{config['site_url'].rstrip('/')}/{self.url}" if config["site_url"] else None
        self._markdown = markdown

    @property
    def markdown(self) -> str:
        if self._markdown is None:
            with open(self.file.abs_src_path, encoding="utf-8", errors="replace") as file:
                self._markdown = file.read()
        return self._markdown

    @property
    def title(self) -> str:
        heading = re.search(r"^# +(.+?)[ #]*$", self.markdown, re.M)
        if heading:
            return heading[1]
        return "Home" if self.is_homepage else re.sub("[-_]", " ", self.file.name).capitalize()


class BuildState:
    """The value of `kw["LP"]`: the state of the build, as docutools gives it to plugins."""

    def __init__(self, page: Config, config: Config, params: dict[str, Any]) -> None:
        self.page = Page(page, config)
        self.config = config
        self.stats: dict[str, Any] = {}
        self.fn_lp = page.file + ".lp.json"
        self.spec = Config(lang=params["lang"], source=params["sourceblock"], line=page.line, kwargs=params)

    @property
    def files(self) -> list[File]:
        docs = self.config["docs_dir"]
        paths = []
        for folder, folders, names in os.walk(docs):
            folders[:] = [name for name in folders if not name.startswith(".")]
            paths += [os.path.join(folder, name) for name in names if not name.startswith(".")]
        sources = sorted(path for path in paths if not path.endswith((".lp.json", ".lp.py")))
        return [File(os.path.relpath(path, docs), self.config) for path in sources]
