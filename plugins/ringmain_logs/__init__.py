"""The one reader of loggers' files, for `simulate`, `select` and `audit`."""

from ringmain_logs._columns import Column, Measured, means_first, titles
from ringmain_logs._file import LogFile, read_log_file
from ringmain_logs._readings import GAP

__all__ = ["GAP", "Column", "LogFile", "Measured", "means_first", "read_log_file", "titles"]
