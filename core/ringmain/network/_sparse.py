"""Imports scipy's sparse matrices, without the parts of numpy that they never use."""

from functools import cache
from importlib import import_module
from types import ModuleType
from typing import Any

import numpy as np

_UNUSED = ("char", "ctypeslib", "f2py", "ma", "polynomial", "rec", "strings", "testing")


@cache
def import_sparse() -> Any:
    """`scipy.sparse`, in about half of the usual time.

    scipy copies every name of numpy, which makes numpy load its Fortran and test tools. So it
    gets stand-ins, which load the real module at their first use. numpy does not keep them.
    """
    stand_ins = {name: _StandIn(f"numpy.{name}") for name in _UNUSED if name not in vars(np)}
    vars(np).update(stand_ins)
    try:
        return import_module("scipy.sparse")
    finally:
        for name, stand_in in stand_ins.items():
            if vars(np).get(name) is stand_in:
                delattr(np, name)


class _StandIn(ModuleType):
    def __getattr__(self, name: str) -> Any:
        return getattr(import_module(self.__name__), name)
