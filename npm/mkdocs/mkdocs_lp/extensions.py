"""Makes Python-Markdown read lp's results as they are meant."""

from importlib.util import find_spec

from mkdocs.config.defaults import MkDocsConfig

from .nested_html import NestedHtml

TABS = "pymdownx.tabbed"
NEEDED = ("admonition", "attr_list", "md_in_html", "pymdownx.details", "pymdownx.superfences", TABS)


def has_pymdownx() -> bool:
    """Whether the pymdownx extensions are installed. They come with Material, but not with MkDocs itself."""
    return find_spec("pymdownx") is not None


def _names(config: MkDocsConfig) -> set[str]:
    listed = config["markdown_extensions"]
    return {str(name).removeprefix("markdown.extensions.").partition(":")[0] for name in listed}


def turn_on_extensions(config: MkDocsConfig) -> bool:
    """Adds the extensions that lp's output needs. Returns whether the theme lacks a style for tabs."""
    missing = [name for name in NEEDED if name not in _names(config)]
    config["markdown_extensions"].extend([*missing, NestedHtml()])
    if TABS not in missing:
        return False
    is_material = config["theme"].name == "material"
    config["mdx_configs"][TABS] = {"alternate_style": is_material}
    return not is_material
