"""What is installed, for code that works outside any file and so is given no library.

An example is `Compressor.model_validate({"model": ...})`. The parts that need this stand below the
catalogues and the registry, so `ringmain/__init__.py`, which stands above all parts, provides it.
"""

from collections.abc import Callable
from typing import Any

library: Callable[[], Any]
"""Makes a `Library` of all installed catalogues, with the `Registry` of all installed plugins."""
