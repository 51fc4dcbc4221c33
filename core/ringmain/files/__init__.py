"""Reading users' text and TOML files, and writing files safely."""

from ringmain.files._encodings import decode
from ringmain.files._io import read_bytes, read_text, report_progress, shipped
from ringmain.files._outputs import check_outputs, refuse_overwrite, write_file
from ringmain.files._toml import parse_toml
from ringmain.files._toml_text import toml_text

__all__ = [
    "check_outputs", "decode", "parse_toml", "read_bytes", "read_text", "refuse_overwrite",
    "report_progress", "shipped", "toml_text", "write_file",
]  # fmt: skip
