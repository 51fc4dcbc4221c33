"""Tables of a result. A column's key is the attribute of a row, and its key in JSON and CSV."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, MISSING, dataclass, field, fields, replace
from typing import Any

from ringmain.units._measures import Measure, find_measure


@dataclass(frozen=True)
class Column:
    """One value of each row. A row holds it in SI, and the measure says how to show it.

    The measures are level (a pressure), least_level (the same, rounded up), drop, fan_pressure,
    stress, gas_flow (kg/s, shown as free air or in standard volumes), gas_mass (kg, likewise),
    mass_flow, process_flow (a mass_flow, but a gas_flow in US units), free_air (m3/s),
    volume_flow, water_flow, condensate (kg/s), temperature, temperature_difference, power,
    shaft_power, energy, specific_power (J/m3), specific_energy, length, diameter, area, volume,
    mass, density, concentration, velocity, rotation, angle, force, seconds, hours (both of a time
    in s), share (0.5 for 50 %), number and whole. For an estimate, energy_3, energy_2, money_3
    and money_2 keep that many digits. A `Measure` adds one of your own.
    """

    key: str
    """The row's attribute, and the key in JSON. It ends in the SI unit, as in `pressure_pa`."""
    title: str
    measure: str | Measure | None = None
    """None for text, a yes or no, or a list of names."""
    detail: bool = False
    """Left out of the terminal unless `--all`, to fit 80 columns."""
    data_only: bool = False
    """For JSON and CSV alone, such as an SI number that another column gives in words."""

    def __post_init__(self) -> None:
        if self.measure is not None:
            find_measure(self.measure)

    def of(self, row: Any) -> Any:
        """This column's value in an object or a dict."""
        return row.get(self.key) if isinstance(row, dict) else getattr(row, self.key)


def column(
    title: str,
    measure: str | Measure | None = None,
    *,
    detail: bool = False,
    data_only: bool = False,
    default: Any = MISSING,
) -> Any:
    """Declare a dataclass field to be a column, for `columns_of`."""
    metadata: Mapping[str, Any] = {"column": (title, measure, detail, data_only)}
    return field(default=default, metadata=metadata)


def columns_of(row_class: Any) -> tuple[Column, ...]:
    """The columns that a dataclass declares with `column`."""
    declared = (item for item in fields(row_class) if "column" in item.metadata)
    return tuple(Column(item.name, *item.metadata["column"]) for item in declared)


def picked(columns: Sequence[Column], *keys: str, **titles: str) -> list[Column]:
    """Some of the columns, for a front page. Those given by keyword get that title."""
    by_key = {item.key: item for item in columns}
    return [
        replace(by_key[key], title=titles.get(key) or by_key[key].title, detail=False)
        for key in (*keys, *titles)
    ]


@dataclass(frozen=True)
class Table:
    """Rows of objects or dicts. In JSON it is a list under `key`, even when it is empty."""

    key: str
    title: str
    columns: Sequence[Column]
    rows: Sequence[Any]
    _: KW_ONLY
    worst: Callable[[Any], float] | None = None
    """Ranks the rows, highest worst. A long table then shows its worst rows unless `--all`."""
    note: str = ""
    detail: bool = False
    """Left out of the terminal unless `--all`."""
    data_only: bool = False
    """For JSON and CSV alone, such as a time series that a plot shows."""
    section: str = ""
    """The heading that it stands under on a page, with the figures and plots that give the same."""


@dataclass(frozen=True)
class Figures:
    """Single values of one object or dict. In JSON they go under `key`, or at the top if None.

    A value that is None is left out of the terminal.
    """

    key: str | None
    title: str
    columns: Sequence[Column]
    row: Any
    _: KW_ONLY
    note: str = ""
    section: str = ""
