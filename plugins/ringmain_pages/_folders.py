"""Hides the folders of absolute paths, which tell a reader about the author's computer."""

import re

_ROOT = r"(?:~?/|[A-Za-z]:[\\/]|\\\\)"
_NAME = r'(?:[^\s\\/".]+\.? )*[^\s\\/"]+'
"""Without quotes, a name may hold spaces, but it ends after a word like `plant.toml`."""
_FOLDERS = re.compile(
    # Between quotes, all up to the last name. The other sort of quote is a part of the path.
    rf"""(?<=(?<!\w)"){_ROOT}[^"\n]*[\\/](?=[^"\n\\/]+[\\/]*")"""
    rf"""|(?<=(?<!\w)'){_ROOT}(?:[^'\n]|'(?=[\w/\\]| \w))*[\\/](?=[^\n\\/]+[\\/]*')"""
    # In a sentence or a comment, all up to the name of a file.
    rf"""|(?<![^\s(=])(?:~|/[^\s/]+|[A-Za-z]:|\\)[\\/]+(?:{_NAME}[\\/]+)*(?={_NAME}\.[A-Za-z])"""
)


def without_folders(text: str) -> str:
    """`text` with each absolute path cut down to its last name."""
    return _FOLDERS.sub("…/", text)
