"""`ringmain turbo`: every calculation that a file's `[turbo]` asks for."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Self

from pydantic import model_validator

from ringmain.equipment import Compressor, Intake
from ringmain.errors import InputError, OutOfRange
from ringmain.plant import ElectricityPrice, Plant, RegulatedYear
from ringmain.report import Figures, Finding, FrontPage, Plot, Result, Table, say
from ringmain.spec import Spec, key_error
from ringmain_turbo import compression, meanline
from ringmain_turbo._study._calculation import Answer, Calculation, InletTable
from ringmain_turbo._study._design import Axial, AxialFanTable, Centrifugal
from ringmain_turbo._study._duty import DeliveryTable, year_answer
from ringmain_turbo._study._map_report import map_answer
from ringmain_turbo._study._power import (
    InjectionTable,
    IntercoolingTable,
    InternalCoolingTable,
    MeasuredTable,
)
from ringmain_turbo._study._shaft import BearingLoads, Bearings, CriticalSpeed, Shaft
from ringmain_turbo._study._similar_point import Similarity, SimilarPoint
from ringmain_turbo._study._stress import Blade, Disc, Stress
from ringmain_turbo._suction import Suction
from ringmain_turbo.maps import Comparison, MappedCompressor, MapPoint

_LEAST_RATIO = 1.0001


class Turbo(Spec):
    """The `[turbo]` table. Each table under it is one calculation."""

    inlet: InletTable = InletTable()
    """The state of the gas drawn in; by default the site's, with its humidity."""
    compressor: Compressor | None = None
    """A machine with a map, or its model."""
    duty: DeliveryTable | None = None
    """What that machine must deliver. Without it, the map is shown."""
    similarity: Similarity | None = None
    """A known point, to move to the file's gas and inlet state."""
    measured: MeasuredTable | None = None
    """A test from which to find the efficiency."""
    intercooling: IntercoolingTable | None = None
    """A compression to split into cooled sections."""
    internal_cooling: InternalCoolingTable | None = None
    """A compression that is cooled as it goes."""
    injection: InjectionTable | None = None
    """Cooling by a spray of liquid."""
    centrifugal: Centrifugal | None = None
    """The first design of a centrifugal stage."""
    axial: Axial | None = None
    """The first design of an axial stage."""
    axial_fan: AxialFanTable | None = None
    """The first design of an axial fan."""
    disc: Disc | None = None
    """A disc to check for stress."""
    blade: Blade | None = None
    """A blade to check for stress and resonance."""
    bearings: Bearings | None = None
    """A rotor whose bearing loads are wanted."""
    shaft: Shaft | None = None
    """A shaft whose critical speed is wanted."""

    @model_validator(mode="after")
    def _has_a_map(self) -> Self:
        if self.duty and self.compressor is None:
            raise key_error("compressor", "is missing; a duty needs [turbo.compressor] and its map")
        if self.compressor and not isinstance(self.compressor, MappedCompressor):
            raise key_error("compressor", f'has no map; use kind = "{MappedCompressor.kind}"')
        return self


@dataclass(frozen=True, kw_only=True)
class TurboResult(Result):
    """A calculation that was not asked for, or has no solution, is None."""

    title: ClassVar[str] = "Turbocompressor"

    comparison: Comparison | None = None
    """The ways of meeting the duty."""
    speed_lines: tuple[tuple[MapPoint, ...], ...] = ()
    """The map at the inlet state: each line's points, from surge to choke."""
    similarity: SimilarPoint | None = None
    """The known point, once it is moved."""
    measured: compression.Measurement | None = None
    """The powers and efficiencies of the test."""
    intercooling: compression.Intercooling | None = None
    """The compression in the number of sections asked for."""
    internal_cooling: compression.InternalCooling | None = None
    """The compression that is cooled as it goes."""
    regulations: tuple[RegulatedYear, ...] = ()
    """The year's energy under each way of regulating, if the duty has points."""
    injection: compression.Injection | None = None
    """The gas behind the spray."""
    centrifugal: meanline.CentrifugalStage | None = None
    """The centrifugal stage."""
    axial: meanline.AxialStage | None = None
    """The axial stage."""
    axial_fan: meanline.AxialFan | None = None
    """The axial fan."""
    disc: Stress | None = None
    """The stress in the disc."""
    blade: Stress | None = None
    """The stress in the blade."""
    bearings: BearingLoads | None = None
    """The loads on the bearings."""
    shaft: CriticalSpeed | None = None
    """The critical speed and the deflection of the shaft."""
    _answers: Sequence[Answer] = field(repr=False, compare=False)
    _blocks: Sequence[Table | Figures] = field(repr=False, compare=False)

    def verdict(self) -> str:
        sentences = {f"s{number}": item.verdict for number, item in enumerate(self._answers)}
        return say(" ".join(f"{{{key}}}" for key in sentences), **sentences)

    def tables(self) -> Sequence[Table | Figures]:
        return self._blocks

    def front_page(self) -> FrontPage:
        """With a year's duty, its table comes before that of one point."""
        page = super().front_page()
        ways = [b for b in self._blocks if isinstance(b, Table) and b.key == "regulations"]
        return replace(page, table=ways[-1]) if ways else page

    def plots(self) -> Sequence[Plot]:
        return [plot for answer in self._answers for plot in answer.plots]


def turbo(plant: Plant) -> TurboResult:
    """Run each calculation under the file's `[turbo]`."""
    section = plant.section("turbo", Turbo) or Turbo()
    parts = {key: part for key, part in section if isinstance(part, Calculation)}
    if not parts and section.compressor is None:
        tables = ", ".join(key for key in Turbo.model_fields if key not in ("inlet", "duty"))
        message = f"asks for nothing; add a table such as [turbo.compressor], from {tables}"
        raise InputError.at(plant.path, "[turbo]", message)
    intake = section.inlet.intake(plant.intake())
    _refuse_impossible(plant, section, intake)

    answers: dict[str, Answer] = {}
    rows: dict[str, Any] = {}
    blocks: list[Table | Figures] = []
    if isinstance(section.compressor, MappedCompressor):
        duties = section.duty.duties(intake) if section.duty else [None]
        answers["compressor"] = answer = map_answer(section.compressor, intake, duties[0])
        rows["comparison"], rows["speed_lines"] = answer.row
        blocks += answer.tables
        if section.duty and section.duty.point:
            price = plant.section("tariff", ElectricityPrice)
            year = year_answer(section.compressor, intake, section.duty, rows["comparison"], price)
            answers["duty"], rows["regulations"] = year, year.row
            blocks += year.tables
    for key, part in parts.items():
        answers[key] = answer = part.attempt(intake)
        rows[key] = answer.row
        blocks += part.blocks(key, answer)
    findings = [Finding.of(key, r) for key, answer in answers.items() for r in answer.remarks]
    return TurboResult(
        **rows,
        findings=(*findings, *_gas_findings(section, intake)),
        basis=plant.basis([section.compressor] if section.compressor else []),
        _answers=tuple(answers.values()),
        _blocks=tuple(blocks),
    )


def _gas_findings(section: Turbo, intake: Intake) -> Iterator[Finding]:
    gas, inlet = intake.gas, Suction.of(intake)
    states = [(intake.pressure, intake.temperature)]
    for key, pressure in _pressures(section, intake).items():
        ratio, table = pressure / intake.pressure, getattr(section, key)
        ideal = inlet.outlet_temperature(ratio, float(inlet.work(ratio)))
        # No outlet is colder than the isentropic one, unless a cooler or a reading says so.
        stated = getattr(table, "cooled_to", None) or getattr(table, "temperature", None)
        states.append((pressure, stated or ideal))
    for text in (text for state in states for text in gas.remarks(*state)):
        yield Finding("gas-range", "warning", "gas", text)
    if not gas.is_air:  # Every result leans on gamma, and the file need not have given it.
        gamma = gas.heat_capacity_ratio(intake.temperature)
        text = f"We use a gamma of {gamma:.2f} at the inlet."
        yield Finding("gas-gamma", "info", "gas", text)


def _pressures(section: Turbo, intake: Intake) -> dict[str, float]:
    """The discharge pressure of each table that has one; of a duty's, the lowest."""
    tables = {
        "measured": section.measured,
        "intercooling": section.intercooling,
        "internal_cooling": section.internal_cooling,
    }
    duty = {"duty": min(d.pressure for d in section.duty.duties(intake))} if section.duty else {}
    return duty | {key: table.pressure for key, table in tables.items() if table}


def _refuse_impossible(plant: Plant, section: Turbo, intake: Intake) -> None:
    """What is bad input, but only shows once the inlet state is known."""
    for key, pressure in _pressures(section, intake).items():
        if pressure < _LEAST_RATIO * intake.pressure:
            text = say(
                "must be above the inlet's {p:level}; is it meant as gauge?", p=intake.pressure
            )
            raise InputError.at(plant.path, f"[turbo], {key}.pressure", text)
    if section.measured:
        try:
            section.measured.answer(intake)
        except OutOfRange as error:
            raise InputError.at(plant.path, "[turbo], measured", str(error)) from None
