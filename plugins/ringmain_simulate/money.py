"""Columns for sums of money, in the currency of the plant's `[tariff]`."""

from ringmain.report import Column, Measure

__all__ = ["annuity", "money", "payback", "priced"]

CENTS = Measure("1", "1", "1", (2, 2))


def priced(title: str, currency: str | None) -> str:
    """A title with the currency, if the file names one."""
    return f"{title} ({currency})" if currency else title


def money(key: str, title: str, currency: str | None, measure: str | Measure = "whole") -> Column:
    """A column whose title names the currency. It shows whole sums unless `measure` is given."""
    return Column(key, priced(title, currency), measure)


def annuity(years: float, rate: float) -> float:
    """The present value of 1 paid at the end of each year, at a yearly discount `rate`.

    >>> round(annuity(10, 0.05), 3)
    7.722
    """
    return float((1 - (1 + rate) ** -years) / rate) if rate else years


def payback(cost: float | None, saving: float | None) -> float | None:
    """The years in which a yearly saving repays a cost; None if it never does, or is not known."""
    return cost / saving if cost is not None and saving and saving > 0 else None
