"""What must be bought to make one plant of another."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, cast

from ringmain.plant._base import Equipped
from ringmain.plant._consumer import Consumer
from ringmain.plant._contents import ARRAYS, Contents
from ringmain.plant._elements import PipeElement

_NO_PURCHASE = {"price", "source", "estimated"}


@dataclass(frozen=True)
class Purchases:
    """The equipment that a change buys. Work and installation are not counted."""

    priced: tuple[str, ...] = ()
    """The names of the elements for which something with a price is bought."""
    unpriced: tuple[str, ...] = ()
    """The names of the elements for which something without a price is bought."""
    subtotal: float = 0.0
    """The sum of the prices that are known."""

    @property
    def cost(self) -> float | None:
        """The whole cost; None if a price is missing. It is 0 if nothing is bought."""
        return None if self.unpriced else self.subtotal


def purchases(before: Contents, after: Contents) -> Purchases:
    """What is new in `after`, or has other equipment. A pipe is priced by its length."""
    priced, unpriced, subtotal = dict[str, None](), dict[str, None](), 0.0
    for attribute, model in ARRAYS.values():
        old = {element.name: element for element in getattr(before, attribute)}
        for element in getattr(after, attribute) if issubclass(model, Equipped) else ():
            if element is not (was := old.get(element.name)):
                for price, amount in _bought(was, element):
                    (unpriced if price is None else priced)[element.name] = None
                    subtotal += amount * (price or 0.0)
    return Purchases(tuple(priced), tuple(unpriced), subtotal)


def _bought(old: Any, new: Any) -> Iterator[tuple[float | None, float]]:
    """The price and the amount of each thing that is bought for one element."""
    if isinstance(new, Consumer) and (old is None or new.equipment is None):
        return  # More or less demand is no purchase.
    price = _price(new)
    amount = new.length if isinstance(new, PipeElement) else 1.0
    is_kept = old is not None and old.model == new.model and _figures(old) == _figures(new)
    if not is_kept:
        # A change to a machine that stays, such as another control, does not cost its price.
        is_altered = old is not None and old.model == new.model
        is_altered = is_altered and (new.model is not None or price == _price(old))
        yield None if is_altered else price, amount
    elif isinstance(new, PipeElement) and new.length > old.length:
        yield price, new.length - old.length
    if isinstance(new, PipeElement):
        had = Counter[str]()
        for use in old.fittings if is_kept else ():
            had[repr(use.equipment)] += use.count
        for use in new.fittings:
            kept = min(use.count, had[repr(use.equipment)])
            had[repr(use.equipment)] -= kept
            if use.count > kept and use.equipment and (use.model or use.equipment.price):
                yield use.equipment.price, use.count - kept


def _price(element: Any) -> float | None:
    return None if element.equipment is None else cast("float | None", element.equipment.price)


def _figures(element: Any) -> object:
    """What describes its hardware. A valve may have a size and no equipment."""
    own = {key: getattr(element, key) for key in element.in_place or () if key != "flow"}
    return own | {key: value for key, value in element.equipment or () if key not in _NO_PURCHASE}
