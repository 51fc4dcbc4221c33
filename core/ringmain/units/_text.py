"""Sentences whose numbers follow the reader's units."""

from collections.abc import Sequence
from string import Formatter
from typing import Any, Literal

from ringmain.units._measures import MEASURES, Display


class _Text(str):
    template: str
    values: dict[str, Any]


class _Wording(Formatter):
    def __init__(self, display: Display) -> None:
        self.display = display

    def format_field(self, value: Any, format_spec: str) -> str:
        if format_spec == "metric_or_us":  # a pair of names, such as ("DN40", "1-1/2in")
            return str(value[self.display.units == "us"])
        if format_spec in MEASURES:
            return self.display.quantity(value, format_spec)
        return format(worded(value, self.display) if isinstance(value, str) else value, format_spec)


def say(template: str, /, **values: Any) -> str:
    """A sentence with SI values, each marked with its measure. Names go in as values too.

    It is an ordinary string in metric units, and a report words it again in the reader's.

    >>> say("Load {name} at {p:level}.", name="C1", p=6.8e5)
    'Load C1 at 6.8 bar(a).'
    """
    text = _Text(_Wording(Display()).format(template, **values))
    text.template, text.values = template, values
    return text


def worded(text: str, display: Display) -> str:
    """`text` in the display's units, if it came from `say`."""
    return (
        _Wording(display).format(text.template, **text.values) if isinstance(text, _Text) else text
    )


def rough_sum(amount: float, currency: str | None, digits: Literal[2, 3] = 3) -> str:
    """An estimated sum of money, for a sentence.

    >>> rough_sum(103_115.2, "EUR"), rough_sum(9514, None, 2)
    ('103,000 EUR', '9,500')
    """
    return f"{Display().quantity(amount, f'money_{digits}')} {currency or ''}".rstrip()


def listed(names: Sequence[str], most: int = 4) -> str:
    """Names for a sentence, cut short when they are many. Each still follows the reader's units.

    >>> listed(["a", "b", "c"]), listed(["a", "b", "c", "d"], most=2)
    ('a, b and c', 'a, b and 2 more')
    """
    shown = list(names) if len(names) <= most + 1 else [*names[:most], f"{len(names) - most} more"]
    *first, last = [f"{{names[{place}]}}" for place in range(len(shown))] or [""]
    return say(f"{', '.join(first)} and {last}" if first else last, names=shown)
