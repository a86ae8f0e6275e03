"""Sphinx's settings for `make docs`. The source is the whole checkout, so that links work as in a browser."""

import re
from typing import Any

from mecount import __version__

project = "mecount"
author = "The mecount authors"
release = __version__

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
root_doc = "README"
include_patterns = ["README.md", "docs/*", "results/*.md"]
html_theme = "furo"
html_show_copyright = False
myst_heading_anchors = 3

autodoc_typehints = "none"  # the docstrings give the types in words
autodoc_member_order = "bysource"
napoleon_use_param = napoleon_use_rtype = False
napoleon_use_ivar = True
nitpicky = True
# Types of other packages, and words in the type of an attribute, have no page here.
nitpick_ignore_regex = [("py:class|py:obj", r"(?!mecount\.).*"), ("py:exc", r"[A-Z]\w+")]


def _add_contents(app: Any, name: str, source: list[str]) -> None:
    """The README's table of pages is the table of contents, so there is no second list to keep up."""
    if name == root_doc:
        table = source[0].partition("## Documentation")[2]
        pages = re.findall(r"^\| \[[^]]+\]\((docs/[\w-]+)", table, re.MULTILINE)
        source[0] += "\n".join(["\n```{toctree}", ":hidden:", ":glob:", *pages, "results/*", "```\n"])


def setup(app: Any) -> None:
    app.connect("source-read", _add_contents)
