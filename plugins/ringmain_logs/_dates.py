"""Dates as loggers and spreadsheets write them, with month names in Europe's languages."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from datetime import date
from functools import cache, lru_cache

ORDERS = ("dmy", "mdy", "ymd")
_LANGUAGES = (
    "en de de_AT fr es it pt nl pl cs sv da nb fi hu ro sk sl tr ru uk el bg hr lt lv et ca"
)
_ENGLISH_MONTHS = (
    "january february march april may june july august september october november december"
)
_ENGLISH_DAYS = "monday tuesday wednesday thursday friday saturday sunday"
_FILLERS = "t st nd rd th er of at de del a as las alle ore um om den kl klo r godz \u0433 \u0440 o"
_FILLERS += " 年 月 日 년 월 일"
_OLDER_SPELLINGS = {"de": {"mrz": 3, "maerz": 3}, "en": {"sept": 9}}
_PARTS = re.compile(r"[0-9]+|[^\W\d_]+")
_DAY_SIGN = re.compile(r"[(\uff08][^\W\d]{1,3}\.?[)\uff09]|[^\W\d](?:曜日?|요일)|(?:星期|周|週)\w")
"""A weekday in brackets, or in Chinese, Japanese or Korean."""
_COMPACT = re.compile(r"([12][0-9]{3})([01][0-9])([0-3][0-9])\W?T?")

Names = dict[str, int]
"""The number of each month by its names; 0 for a word that says nothing more, such as a weekday."""


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold().replace("\u0131", "i"))
    return unicodedata.normalize("NFC", "".join(c for c in letters if not unicodedata.combining(c)))


@cache
def _names(language: str) -> Names:
    fillers = _FILLERS.split()
    if language == "en":
        days = dict.fromkeys([*_ENGLISH_DAYS.split(), "weds"], 0)
        months = {name: number for number, name in enumerate(_ENGLISH_MONTHS.split(), 1)}
    else:
        from babel import Locale

        locale = Locale.parse(language)
        days, months = {}, {}
        patterns = map(str, (*locale.date_formats.values(), *locale.datetime_formats.values()))
        fillers += _PARTS.findall(_plain(" ".join(re.findall("'([^']*)'", " ".join(patterns)))))
        for context in ("format", "stand-alone"):
            for width in ("wide", "abbreviated"):
                for name in locale.days[context][width].values():
                    days |= dict.fromkeys(_PARTS.findall(_plain(name)), 0)
                for number, name in locale.months[context][width].items():
                    *before, word = _PARTS.findall(_plain(name))  # as in d'abril
                    months[word], fillers = number, fillers + before
    short: dict[str, set[int]] = {}
    for name, number in months.items():
        for length in (3, 4):
            short.setdefault(name[:length], set()).add(number)
    return (
        dict.fromkeys(fillers, 0)
        | {name[:length]: 0 for name in days for length in (2, 3, 4, 5, None)}
        | {name: min(numbers) for name, numbers in short.items() if len(numbers) == 1}
        | months
        | _OLDER_SPELLINGS.get(language[:2], {})
    )


@lru_cache(maxsize=10_000)
def _parts(text: str) -> tuple[str, ...]:
    compact = _COMPACT.fullmatch(text.strip())
    return (
        compact.groups()
        if compact
        else tuple(_PARTS.findall(_plain(_DAY_SIGN.sub(" ", text[:100]))))
    )


def languages(dates: Collection[str]) -> Iterator[str]:
    """Each language in which all of `dates` can be read, the commonest first."""
    words = {part for text in dates for part in _parts(text) if not part.isdigit()}
    for code in _LANGUAGES.split():
        if words <= (names := _names(code)).keys() and all(_reads(text, names) for text in dates):
            yield code


def _reads(text: str, names: Names) -> bool:
    return any(day_number(text, order, names) for order in ORDERS)


def month_names(texts: Collection[str]) -> list[Names]:
    """The names in each language that the dates may have. If they share none, each date's own.

    Croatian's October is November in Polish, so a language that writes them just so comes alone.
    """
    dates = list(filter(is_date, texts))
    if next(languages(dates), None) == "en":
        return [_names("en")]
    if codes := list(languages(dates)):
        return list(map(_names, [code for code in codes if _writes(dates[0], code)] or codes))
    merged = dict(_names("en"))
    for text in dates:
        merged = _names(next(languages([text]))) | merged
    return [merged]


def _writes(text: str, language: str) -> bool:
    from babel.dates import format_date

    day = date.fromordinal(day_number(text, "dmy", _names(language)) or 1)
    forms = (format_date(day, form, language) for form in ("full", "long", "medium"))
    return any(" ".join(text.split()).startswith(" ".join(form.split())) for form in forms)


@lru_cache(maxsize=10_000)
def is_date(text: str) -> bool:
    """Whether `text` is a date in some order and language."""
    if not 2 <= sum(part.isdigit() for part in _parts(text)) <= 3 or len(_parts(text)) < 3:
        return False
    return any(languages([text]))


def is_like_date(text: str) -> bool:
    """Whether `text` would be a date if it had a year, or if its month's name were known."""
    figures = [part for part in _parts(text) if part.isdigit()]
    if any(re.fullmatch("20[0-9]{2}", part) for part in figures):
        return 2 <= len(figures) <= 3 <= len(_parts(text)) and len("".join(figures)) <= 8
    return is_date(f"{text} 2024")


def weekdays(texts: Collection[str]) -> dict[str, int]:
    """The number of each text's weekday, from 0 for Monday; empty unless all are weekdays."""
    words = {text: "".join(_parts(text)) for text in texts}
    if all(word.isalpha() and len(word) > 1 for word in words.values()):
        for days in map(_weekdays, _LANGUAGES.split()):
            if days.keys() >= set(words.values()):
                return {text: days[word] for text, word in words.items()}
    return {}


@cache
def _weekdays(language: str) -> dict[str, int]:
    if language == "en":
        named = list(enumerate(_ENGLISH_DAYS.split()))
    else:
        from babel import Locale

        days = Locale.parse(language).days["format"]
        named = [pair for width in ("wide", "abbreviated") for pair in days[width].items()]
    return {"".join(_parts(name))[:size]: n for n, name in named for size in (2, 3, 4, None)}


def day_number(text: str, order: str, names: Names) -> int:
    """The date's ordinal, or zero if it is not a date. `order` decides what its form leaves open.

    >>> date.fromordinal(day_number("mar. 18 mars 2025", "mdy", _names("fr")))
    datetime.date(2025, 3, 18)
    """
    parts = [part for part in _parts(text) if part.isdigit() or names.get(part) != 0]
    while len(parts) > 3 and parts[0] in names:  # a weekday that is spelt like a month
        del parts[0]
    if len(parts) == 4 and parts[-1] in names:  # the same, at the end
        del parts[-1]
    if len(parts) != 3:
        return 0
    if (len(parts[0]) == 4 or order == "ymd") and parts[0].isdigit():
        year, month, day = parts if parts[2].isdigit() else (parts[0], parts[2], parts[1])
    elif not parts[0].isdigit() or (order == "mdy" and parts[1].isdigit()):
        month, day, year = parts
    else:
        day, month, year = parts
    try:
        full_year = {2: 2000, 4: 0}[len(year)] + int(year)
        return date(full_year, names.get(month) or int(month), int(day)).toordinal()
    except (KeyError, ValueError, OverflowError):
        return 0
