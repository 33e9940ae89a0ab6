"""Prints, as JSON, the text of the code blocks that docutils finds in each file that is named."""

import json
import sys

from docutils import nodes
from docutils.core import publish_doctree
from docutils.parsers.rst import directives
from docutils.parsers.rst.directives.body import CodeBlock

SETTINGS = {
    "report_level": 5,
    "halt_level": 5,
    "file_insertion_enabled": False,
    "syntax_highlight": "none",
    "input_encoding": "utf-8-sig",
}


class SphinxCodeBlock(CodeBlock):
    """Takes the options that Sphinx adds."""

    option_spec = {name: directives.unchanged for name in ("caption", "linenos", "emphasize-lines", "name")}


def is_code(node: nodes.Node) -> bool:
    is_block = isinstance(node, (nodes.literal_block, nodes.doctest_block))
    return is_block and not isinstance(node.parent, nodes.system_message)


def blocks_in(path: str) -> list[str]:
    with open(path, "rb") as file:
        tree = publish_doctree(file.read(), settings_overrides=SETTINGS)
    return [node.astext() for node in tree.findall(is_code)]


directives.register_directive("code-block", SphinxCodeBlock)
print(json.dumps({path: blocks_in(path) for path in sys.argv[1:]}))
