"""MkDocs' events, passed on to one lp process."""

import logging
from html import escape
from pathlib import Path
from typing import Any, Optional
from urllib.parse import urljoin

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.exceptions import PluginError
from mkdocs.livereload import LiveReloadServer
from mkdocs.plugins import BasePlugin, event_priority
from mkdocs.structure.files import File, Files
from mkdocs.structure.nav import Navigation
from mkdocs.structure.pages import Page

from .bridge import Bridge
from .command import lp_command
from .extensions import has_pymdownx, turn_on_extensions
from .pages import HostResult, host_page, in_nav_order, path_of
from .site_files import SiteFiles
from .watcher import Watcher

log = logging.getLogger("mkdocs.plugins.lp")

TABS_STYLE = "assets/lp/tabs.css"

# As in core/write/render/escape_mkdocs.ts. Python-Markdown leaves it in fences that preserve tabs.
BREAK = "\x02"


def _error_box(message: str) -> str:
    return f'<div class="admonition failure danger" role="alert"><pre>{escape(message)}</pre></div>'


class LpPlugin(BasePlugin):  # type: ignore[type-arg,no-untyped-call]
    """MkDocs keeps a plugin that has `on_startup` across rebuilds, and so sessions go on."""

    def __init__(self, config_names: tuple[str, ...] = ()) -> None:
        """`config_names` are files beside mkdocs.yml that lp reads in its place."""
        self._config_names = config_names
        self._replacement_file: Optional[str] = None
        self._no_sandbox = False
        self._is_serving = False
        self._bridge: Optional[Bridge] = None
        self._watcher = Watcher()
        self._site_files: Optional[SiteFiles] = None
        self._results: dict[str, HostResult] = {}
        # The error that kept lp from rendering any page in this build.
        self._failures: list[str] = []

    def load_config(
        self, options: dict[str, Any], config_file_path: Optional[str] = None
    ) -> tuple[list[Any], list[Any]]:
        """Accepts any key. lp reads the settings from the file, and checks them itself."""
        self._replacement_file = str(options.get("replacement_file") or "")
        self._no_sandbox = options.get("noSandbox") is True
        return [], []

    def on_startup(self, *, command: str, dirty: bool) -> None:
        self._is_serving = command == "serve"

    def on_serve(self, server: LiveReloadServer, **_: Any) -> None:
        self._watcher.attach(server)

    def on_config(self, config: MkDocsConfig) -> None:
        if not has_pymdownx():
            log.info("lp: Results have no tabs, colours or scripts until pymdown-extensions is installed")
        elif turn_on_extensions(config):
            config["extra_css"].insert(0, TABS_STYLE)

    # After the plugins that arrange the navigation.
    @event_priority(-100)
    def on_nav(self, nav: Navigation, *, config: MkDocsConfig, files: Files) -> None:
        site_files = self._site_files = SiteFiles(files, config)
        self._results, self._failures = {}, []
        try:
            self._evaluate(in_nav_order(files, nav, with_drafts=self._is_serving), config)
        except PluginError as error:
            self._failures = [str(error)]
            self._fail(self._failures, config)
        site_files.catch_up(self._replacement_file)
        for result in self._results.values():
            for file in result["files"]:
                site_files.add(file["path"], file["content"])
        if TABS_STYLE in config["extra_css"]:
            site_files.add(TABS_STYLE, Path(__file__).with_name("tabs.css").read_bytes())

    def on_page_read_source(self, *, page: Page, **_: Any) -> Optional[str]:
        result = self._results.get(page.file.src_uri)
        return result["markdown"] if result else None

    def on_page_content(self, html: str, *, page: Page, **_: Any) -> str:
        result = self._results.get(page.file.src_uri)
        if not result:
            return "".join(map(_error_box, self._failures)) + html
        html = html.replace(BREAK, "")
        # Inside the content, because instant navigation replaces only that, and runs its scripts again.
        return result["header"] + "".join(map(_error_box, result["errors"])) + html + result["footer"]

    def on_post_page(self, output: str, *, page: Page, config: MkDocsConfig) -> str:
        result = self._results.get(page.file.src_uri)
        if self._bridge and result and result["hasHooks"]:
            try:
                return str(self._bridge.call("finish", path_of(page.file, config["docs_dir"]), output))
            except PluginError as error:
                self._fail([str(error)], config)
        return output

    # After the plugins that may still read the files.
    @event_priority(-100)
    def on_post_build(self, **_: Any) -> None:
        self._clean_up(keep_lp=self._is_serving)

    def on_build_error(self, error: Exception) -> None:
        self._clean_up(keep_lp=self._is_serving)

    def on_shutdown(self) -> None:
        self._clean_up(keep_lp=False)

    def _clean_up(self, keep_lp: bool) -> None:
        if self._site_files:
            self._site_files.close()
            self._site_files = None
        if self._bridge and not keep_lp:
            self._bridge.close()
            self._bridge = None

    def _connect(self, config: MkDocsConfig) -> Bridge:
        if not self._bridge or not self._bridge.is_alive:
            self._bridge = Bridge(lp_command())
        own = Path(config["config_file_path"] or "mkdocs.yml").absolute()
        candidates = [*map(own.with_name, self._config_names), own]
        # A hook has no entry of its own, so it takes its option from `extra`.
        in_extra = config["extra"].get("lp")
        options = {
            "noSandbox": self._no_sandbox
            or (isinstance(in_extra, dict) and in_extra.get("noSandbox") is True),
            "cwd": str(own.parent),
            "config": next((str(file) for file in candidates if file.is_file()), False),
            "out": config["site_dir"],
            "flavor": "mkdocs" if has_pymdownx() else "gfm",
            "isMkdocs": True,
            "serving": self._is_serving,
        }
        # After it has succeeded once, this call does nothing.
        self._bridge.call("open", options)
        return self._bridge

    def _evaluate(self, pages: list[File], config: MkDocsConfig) -> None:
        bridge, docs = self._connect(config), config["docs_dir"]
        prepared = bridge.call("prepare", [host_page(file, docs) for file in pages], True)
        for note in prepared.get("notes", []):
            self._report(logging.INFO, note, config)
        for warning in prepared["warnings"]:
            self._report(logging.WARNING, warning, config)
        self._fail(prepared["errors"], config)
        for file in pages:
            place = {"file": file.dest_uri}
            if config["site_url"]:
                place["href"] = urljoin(config["site_url"].rstrip("/") + "/", "./" + file.url)
            result = self._results[file.src_uri] = bridge.call("render", path_of(file, docs), place)
            if result.get("isLive"):
                # Under --dirty, MkDocs would keep the HTML of an earlier run.
                setattr(file, "is_modified", lambda: True)
        inputs = {path for result in self._results.values() for path in result["watch"]}
        self._watcher.follow({path for path in inputs if not Path(path).is_relative_to(docs)})

    def _fail(self, errors: list[str], config: MkDocsConfig) -> None:
        if errors and not self._is_serving:
            raise PluginError("\n\n".join(errors))
        for error in errors:
            self._report(logging.ERROR, error, config)

    def _report(self, level: int, message: str, config: MkDocsConfig) -> None:
        # In strict mode, anything above INFO would end the server.
        log.log(logging.INFO if self._is_serving and config["strict"] else level, "lp: %s", message)
