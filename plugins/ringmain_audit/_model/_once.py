"""A cached property that threads can work out side by side."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

_Value = TypeVar("_Value")


class once(Generic[_Value]):
    """In Python 3.11, `functools.cached_property` has one lock for all objects of a class."""

    def __init__(self, work: Callable[[Any], _Value]) -> None:
        self._work, self.__doc__ = work, work.__doc__

    def __get__(self, owner: Any, _: type) -> _Value:
        value: _Value = vars(owner).setdefault(self._work.__name__, self._work(owner))
        return value
