"""Numbers as people write them: decimal commas, thousands separators, odd minus signs."""

import math
import re
from collections.abc import Container
from unicodedata import normalize

_PLAIN = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,3})?")
_SPACED = re.compile(r"[+-]?[1-9][0-9]{0,2}(?:[ '’][0-9]{3})+(?:[.,][0-9]+)?")
_GROUPED = {
    ",": re.compile(r"[+-]?[1-9][0-9]{0,2}(?:,[0-9]{3})+(?:\.[0-9]*)?"),
    ".": re.compile(r"[+-]?[1-9][0-9]{0,2}(?:\.[0-9]{3})+(?:,[0-9]*)?"),
}
_LEADING = re.compile(r"[+-]?[.,]?[0-9](?:[0-9.,]|[ '’](?=[0-9]{3}))*(?:[eE][+-]?[0-9]+)?")
_FRACTION = re.compile(
    r"(?i)(?:([0-9]{1,4}) ?(?:['’\u2032]|ft\.?|feet)[ -]*)?(?:([0-9]{1,4})(?![0-9/])[ .-]*)?"
    r"(?:([0-9]{1,2})/(2|3|4|8|16|32|64))? ?"
    r"([\"”″]|''|in(?:ch(?:es)?)?\b|zoll|pouce|pulg|b?hp|psi)(.*)"
)
"""Feet, a whole number and a fraction. Only inches, hp and psi: "7/8 bar" is two settings."""
_COMMA_IS_THOUSANDS = re.compile(
    r"(?i)[0-9]{1,3},[0-9]{3} (?:['’\u2032]|ft|feet|cu\.? ?f|[as]?cf|(?:US ?)?gal|gpm|lb|b?hp"
    r"|btu|rpm)|[0-9],[0-9]{3} psi"
)
"""Units of those who write a decimal point, and rpm, which no one gives to three decimals."""
_COMMON = re.compile(r"(-?[0-9]{1,20}(?:\.[0-9]{1,20})?)(?: ([A-Za-z][!-~]{0,20}))?")
_EITHER = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
OTHER_MARK = {".": ",", ",": "."}
_SIGNS = str.maketrans(
    {"−": "-", "–": "-", "\u2044": "/"}
    | {sign: " " + normalize("NFKD", sign).replace("\u2044", "/") for sign in "¼½¾⅓⅛⅜⅝⅞"}
)
MAX_LENGTH = 200
MONEY = (
    r"(?:[A-Z]{0,3}[$¢-¥฿\u20a0-\u20bf\uffe5元円원](?<!¢)|(?!NPS)[A-Z]{3}(?![A-Za-z])|(?:R[Mp]?|TL|Ft)"
    r"(?![A-Za-z])|(?i:euros?|eur|usd|dollars?|kr|zł|kč|s?fr|rs|lei|лв|руб|грн)(?![^\W\d])\.?)"  # noqa: RUF001
)
"""The sign, the code or the short name of a currency."""
_FIGURES = r"([0-9](?:[0-9.,]|[ '’](?=[0-9]{3}))*?)(?:[.,:]--?|(?![0-9.,]|[ '’][0-9]))"
_PRICES = (re.compile(rf"({MONEY}) ?{_FIGURES}(.*)"), re.compile(rf"(){_FIGURES}( ?{MONEY}.*)"))
_WITH_POINT = re.compile("(?:US)?[$£¥₹]|USD|GBP|BHD|JOD|KWD|OMR|TND")
"""Currencies in which a point is a decimal point."""
_THOUSANDS = re.compile(
    r"[1-9][0-9]{0,2}[.,][0-9]{3}|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}(?:\.[0-9]+)?"
)


def tidy(text: str) -> str:
    """`text` with one plain space between words and plain minus signs and fractions."""
    if len(text) > MAX_LENGTH:
        raise ValueError(f"is longer than the {MAX_LENGTH} characters allowed for a quantity")
    return " ".join(text.translate(_SIGNS).split())


def plain_money(text: str, decimals: Container[str | None] = ()) -> str:
    """A sum of money with its currency last. A sum has two decimals at most, unlike a rate.

    So three figures after a mark are thousands, unless that is one of the known `decimals`.

    >>> [plain_money(text) for text in ("€ 1.090", "Fr. 40.-", "1,09,000 ₹", "$1.090/kWh", "7 bar")]
    ['1090 €', '40 Fr.', '109000 ₹', '1.090 $/kWh', '7 bar']
    """
    if not (found := next(filter(None, (way.fullmatch(tidy(text)) for way in _PRICES)), None)):
        return text
    figures, unit = found[2], (found[1] + found[3]).strip()
    mark = "," if "," in figures else "."
    decimal = mark in decimals or (mark == "." and _WITH_POINT.fullmatch(unit))
    if re.fullmatch(MONEY, unit) and _THOUSANDS.fullmatch(figures) and not decimal:
        figures = figures.replace(mark, "")
    return f"{figures} {unit}"


def is_bare(text: str) -> bool:
    """Whether `text` is a number with nothing but digits, a minus sign and a point."""
    return bool((common := _COMMON.fullmatch(text)) and not common[2])


def parse_number(text: str, decimal: str | None = None) -> float:
    """The finite number that `text` spells.

    `decimal` is the decimal mark where it is known. Where it is not, a lone point is a decimal
    point, and a comma that could be either mark is refused.

    >>> parse_number("7,5"), parse_number("1 250"), parse_number("1.250", decimal=",")
    (7.5, 1250.0, 1250.0)
    """
    if decimal != "," and is_bare(text):
        return float(text)
    plain = tidy(text)
    if _SPACED.fullmatch(plain):
        plain = re.sub("[ '’]", "", plain)
    commas, points = plain.count(","), plain.count(".")
    if _GROUPED[","].fullmatch(plain) and (decimal != "," or points or commas > 1):
        if decimal is None and commas == 1 and not points:
            raise ValueError(
                f'"{text}" is ambiguous: write {plain.replace(",", "")} if the comma marks '
                f"thousands, or {plain.replace(',', '.')} if it is a decimal comma"
            )
        plain = plain.replace(",", "")
    elif _GROUPED["."].fullmatch(plain) and (decimal == "," or commas or points > 1):
        plain = plain.replace(".", "")
    plain = plain.replace(",", ".")
    if not _PLAIN.fullmatch(plain) or not math.isfinite(value := float(plain)):
        raise ValueError(f'"{text}" is not a finite number')
    return value


def is_doubtful(number: str) -> bool:
    """Whether the one mark in `number` could be a decimal mark or a thousands separator."""
    return bool(_EITHER.fullmatch(number))


def mark_shown(number: str) -> str | None:
    """The decimal mark that `number` proves.

    >>> [mark_shown(number) for number in ("7,5", "1,250,000", "1.250", "1.4.1")]
    [',', '.', None, None]
    """
    found = re.findall("[.,]", number)
    if not found or is_doubtful(number):
        return None
    try:
        parse_number(number)
    except ValueError:
        return None
    last: str = found[-1]
    return OTHER_MARK[last] if found.count(last) > 1 else last


def both_readings(number: str) -> str:
    """What a doubtful number could mean, and how to write each."""
    whole, decimal = re.sub("[.,]", "", number), float(number.replace(",", "."))
    return (
        f'"{number}" is ambiguous: it could be {whole} or {decimal:g}; write {whole}, '
        f"or {number}0 for the decimal"
    )


def cut_quantity(text: str) -> tuple[str, str]:
    """The figures that open `text`, and the rest. A fraction comes back as a decimal.

    >>> cut_quantity('1 1/2"'), cut_quantity("5 ft 6 in")
    (('1.500000', '"'), ('66.000000', 'in'))
    """
    if common := _COMMON.fullmatch(text):  # a short cut, for tables with many rows
        return common[1], common[2] or ""
    plain = tidy(text)
    if (parts := _FRACTION.fullmatch(plain)) and (parts[3] or (parts[1] and parts[2])):
        feet, whole, above, below = (int(part or 0) for part in parts.groups()[:4])
        if above < (below or 1):  # "11/2 in" may be 1 1/2 with its space lost
            return f"{12 * feet + whole + above / (below or 1):f}", parts[5] + parts[6]
    match = _LEADING.match(plain)
    if not match and re.match(r"(?i)(?:DN|NPS|NB) ?[0-9]", plain):
        raise ValueError(f'"{text}" is a nominal size; write a model, like "steel-sch40/{plain}"')
    if not match:
        raise ValueError(f'"{text}" does not start with a finite number')
    return match.group(), plain[match.end() :].strip()


def split_quantity(text: str) -> tuple[float, str]:
    """The number that opens `text`, and the rest."""
    if common := _COMMON.fullmatch(text):
        return float(common[1]), common[2] or ""
    number, rest = cut_quantity(text)
    return parse_number(
        number, "." if _COMMA_IS_THOUSANDS.match(f"{number} {rest}") else None
    ), rest
