"""Converts MkDocs' pages to the types of core/commands/bridge/site_generator_adapter_api.ts."""

import os
from typing import TypedDict, Union

from mkdocs.structure.files import File, Files
from mkdocs.structure.nav import Navigation


class PublishedFile(TypedDict):
    path: str
    content: Union[str, bytes]


class HostResult(TypedDict):
    markdown: str
    header: str
    footer: str
    files: list[PublishedFile]
    isLive: bool
    hasHooks: bool
    errors: list[str]
    watch: list[str]


def _is_served(file: File) -> bool:
    """MkDocs 1.5 serves every page that a build leaves out, and 1.6 only the drafts among them."""
    inclusion = getattr(file, "inclusion", None)
    return not hasattr(inclusion, "is_in_serve") or bool(getattr(inclusion, "is_in_serve")())


def in_nav_order(files: Files, nav: Navigation, with_drafts: bool) -> list[File]:
    """The pages of this build. Those that the navigation does not list come last."""
    if with_drafts:
        pages = [file for file in files if file.is_documentation_page() and _is_served(file)]
    else:
        pages = list(files.documentation_pages())
    places = {page.file.src_uri: i for i, page in reversed(list(enumerate(nav.pages)))}
    return sorted(pages, key=lambda file: places.get(file.src_uri, len(nav.pages)))


def path_of(file: File, docs_dir: str) -> str:
    """From MkDocs 1.6 on, a page that another plugin made may have no file."""
    return file.abs_src_path or os.path.join(docs_dir, file.src_uri)


def host_page(file: File, docs_dir: str) -> dict[str, str]:
    """lp reads the file itself, front matter and all, so that its line numbers are the author's."""
    page = {"file": path_of(file, docs_dir), "docsPath": file.src_uri}
    return page if file.abs_src_path else {**page, "text": getattr(file, "content_string")}
