"""Sphinx's settings, for `make docs`. The site works with no network, straight from the folder."""

import re
from typing import Any

project = "Ringmain"
extensions = ["myst_parser"]
exclude_patterns = ["examples", "tools"]
myst_heading_anchors = 4
highlight_language = "text"
smartquotes = False
html_theme = "furo"
html_title = "Ringmain"
html_show_copyright = False
html_copy_source = False
html_static_path = ["site.css"]
html_css_files = ["site.css"]


def _add_menu(app: Any, page: str, source: list[str]) -> None:
    """Make the site's menu from the headings and links of the contents page."""
    if page == "index":
        for part in source[0].split("\n## ")[1:]:
            title, _, text = part.partition("\n")
            pages = "\n".join(re.findall(r"\]\(([\w/-]+)\.md\)", text))
            if pages:
                source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {title}\n{pages}\n```\n"


def setup(app: Any) -> None:
    app.connect("source-read", _add_menu)
