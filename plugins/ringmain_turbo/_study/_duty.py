"""`[turbo.duty]`: what a mapped machine must deliver, at one point or over a year."""

import math
from dataclasses import replace
from typing import Self

import numpy as np
from pydantic import model_validator

from ringmain.equipment import Intake, Remark
from ringmain.errors import OutOfRange
from ringmain.plant import ElectricityPrice, RegulatedYear
from ringmain.report import Axis, Chart, Series, Table, columns_of, say
from ringmain.spec import Spec, key_error
from ringmain.units import MachineFlow, Pressure, YearlyHours, as_mass_flow
from ringmain_turbo._fields import all_or_none
from ringmain_turbo._study._calculation import Answer
from ringmain_turbo._study._map_report import WAY_COLUMNS, Duty
from ringmain_turbo.maps import Comparison, MappedCompressor


class DutyPoint(Spec):
    """`[[turbo.duty.point]]`: a flow that is wanted for a part of the year."""

    flow: MachineFlow
    """The flow of dry gas."""
    hours: YearlyHours
    """For how many hours of a year."""
    pressure: Pressure | None = None
    """The pressure to deliver it at; by default the system's."""


class System(Spec):
    """The pressure that the network needs: `static`, plus a loss proportional to flow squared."""

    static: Pressure | None = None
    """The pressure with no flow; by default the inlet's. Alone, it makes the curve flat."""
    flow: MachineFlow | None = None
    """A flow at which the pressure is known."""
    pressure: Pressure | None = None
    """The pressure at that flow, with `static` in it."""

    @model_validator(mode="after")
    def _is_a_curve(self) -> Self:
        all_or_none(self, "flow", "pressure")
        if self.static is None and self.flow is None:
            raise key_error("static", "is missing; give it, or flow and pressure, or all three")
        if (self.pressure or math.inf) < (self.static or 0):
            raise key_error("pressure", "includes static, so it must be at least as high")
        return self

    def pressure_at(self, flow: float, intake: Intake) -> float:
        static = self.static or intake.pressure
        if self.flow is None or self.pressure is None:
            return static
        share = flow / as_mass_flow(self.flow, intake.density)
        return static + (self.pressure - static) * share**2


class DeliveryTable(Spec):
    """`[turbo.duty]`: what the machine must deliver."""

    flow: MachineFlow | None = None
    """The flow of dry gas to deliver; with points, by default their largest."""
    pressure: Pressure | None = None
    """The pressure to deliver it at; by default the system's."""
    system: System | None = None
    """The network's curve."""
    point: tuple[DutyPoint, ...] = ()
    """The flows of a year, to compare the ways of regulating."""

    @model_validator(mode="after")
    def _has_pressures(self) -> Self:
        if self.flow is None and (self.pressure or not self.point):
            raise key_error("flow", "is missing; add it")
        if self.flow and not (self.pressure or self.system):
            raise key_error("pressure", "is missing; add it, or system")
        if not self.system and not all(point.pressure for point in self.point):
            raise key_error("point", "needs a pressure; give each point one, or add system")
        if sum(point.hours for point in self.point) > 8784:
            raise key_error("point", "has more hours than a year; shorten them")
        return self

    def duties(self, intake: Intake) -> list[Duty]:
        """The duty to show on the map, and then each point."""

        def duty(written: float, pressure: float | None) -> Duty:
            flow = as_mass_flow(written, intake.density)
            if pressure is None and self.system:
                pressure = self.system.pressure_at(flow, intake)
            return Duty(flow, pressure or 0.0)

        points = [duty(point.flow, point.pressure) for point in self.point]
        return [duty(self.flow, self.pressure) if self.flow else max(points), *points]


def year_answer(
    machine: MappedCompressor,
    intake: Intake,
    table: DeliveryTable,
    comparison: Comparison,
    price: ElectricityPrice | None,
) -> Answer:
    """Its row is each way's year, by rising energy. `comparison` is that at the main duty."""
    duties, hours = table.duties(intake)[1:], [point.hours for point in table.point]
    years, remarks = [], []
    for way in machine.regulations():
        powers = []
        try:
            points = [machine.operate(intake, duty.pressure, duty.flow, way) for duty in duties]
            powers = [point.power_w for point in points]
            remarks += [r for point in points for r in point.remarks if r.code != "near-surge"][:1]
        except OutOfRange as error:
            text = say("By {way}, a point is not met. {why}", way=way, why=error.reason)
            remarks.append(Remark("regulation-limit", text))
        years.append(RegulatedYear.of(way, powers, hours, price))
    years.sort(key=lambda year: year.yearly_energy_j or math.inf)
    at_duty = {operation.regulation: vars(operation) for operation in comparison.operations}
    rows = [at_duty.get(y.name, {"regulation": y.name}) | vars(y) for y in years]
    columns = [*columns_of(RegulatedYear), *(replace(c, detail=True) for c in WAY_COLUMNS)]
    note = "The drive's losses are " + ("in." if machine.drive_efficiency else "not in.")
    tables = [Table("regulations", "Regulation over a year", columns, rows, note=note)]
    if not (able := [year for year in years if year.powers_w]):
        text = "No way of regulating meets every point of the year. Choose another machine."
        return Answer(tuple(years), "", [Remark("no-regulation", text, "error"), *remarks], tables)
    flows = np.array([duty.flow for duty in duties])
    order = np.argsort(flows)
    lines = [Series(y.name, flows[order], np.array(y.powers_w)[order]) for y in able]
    chart = Chart("Regulation", Axis("Flow", "process_flow"), Axis("Power", "shaft_power"), lines)
    return Answer(tuple(years), able[0].against(able[-1], price), remarks, tables, [chart])
