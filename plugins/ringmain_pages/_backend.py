"""Imports matplotlib whatever backend the environment names, since our plots need none."""

import os
import sys
from contextlib import suppress


def import_matplotlib() -> None:
    """Call this before a module that draws is imported.

    A command started from Jupyter inherits its MPLBACKEND. If that backend is not installed beside
    Ringmain, matplotlib refuses to load. A backend that it knows is set as usual.
    """
    if "matplotlib" in sys.modules or not (backend := os.environ.get("MPLBACKEND")):
        return
    os.environ["MPLBACKEND"] = ""
    try:
        import matplotlib
    finally:
        os.environ["MPLBACKEND"] = backend
    with suppress(ValueError):
        matplotlib.rcParams["backend"] = backend
