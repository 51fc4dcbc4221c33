"""A compressor's map, as a file gives it."""

from collections import Counter
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, model_validator

from ringmain.equipment import Intake
from ringmain.spec import Spec, key_error
from ringmain.units import FanFlow, FilePath, Length, Pressure, Temperature, as_inlet_volume, parse
from ringmain_turbo._fields import OtherGas, all_or_none, one_of
from ringmain_turbo._map._lines import DrawnLine, SpeedLine, head_in
from ringmain_turbo._suction import Suction
from ringmain_turbo.similarity import STANDARD_INLET

if TYPE_CHECKING:
    from ringmain_turbo._map._grid import Grid

_LEAST_EFFICIENCY = 0.05
_HOTTEST = 1500.0


class CompressorMap(Spec):
    """Speed lines, and the gas, inlet state and wheel that they were drawn for."""

    gas: OtherGas
    """The gas that it was drawn for: "air", or a table like `[gas]`."""
    basis: Literal["isentropic", "polytropic"]
    """Which efficiency, and which head, the lines give."""
    inlet_pressure: Pressure | None = None
    """The inlet pressure that it was drawn for; by default 1.01325 bar(a)."""
    inlet_temperature: Temperature | None = None
    """The inlet temperature that it was drawn for; by default 15 degC."""
    diameter: Length | None = None
    """The diameter of the wheel that it was drawn for."""
    line: Annotated[tuple[SpeedLine, ...], Field(min_length=1)] | None = None
    """The speed lines, in place of `file` or `head_file`."""
    file: FilePath | None = None
    """A spreadsheet with the keys of a line as its columns, and one point to a row."""
    head_file: FilePath | None = None
    """Blocks of flow and head, each opened by a row of `x` and the speed in rpm."""
    efficiency_file: FilePath | None = None
    """Blocks of flow and efficiency from 0 to 1, laid out as `head_file` is."""
    flow_unit: str | None = None
    """The unit of the flows in those two files: an inlet volume flow, or a mass flow."""
    head_unit: str | None = None
    """The unit of the heads in `head_file`."""

    @model_validator(mode="after")
    def _is_a_map(self) -> Self:
        source = one_of(self, "line", "file", "head_file")
        all_or_none(self, "head_file", "efficiency_file", "flow_unit", "head_unit")
        all_or_none(self, "inlet_pressure", "inlet_temperature")
        self._check_units()
        forms = {trace.form for trace in self.traces}
        if len(forms) > 1:
            raise key_error(source, f"mixes {' and '.join(sorted(forms))}; keep to one form")
        if "speed" in forms and self.inlet_pressure is None:
            raise key_error("inlet_pressure", "is missing; give the inlet state of the map")
        if "speed_invariant" in forms and self.diameter is None:
            raise key_error("diameter", "is missing; give the wheel that the map was drawn for")
        if max(Counter((trace.speed, trace.vanes) for trace in self.traces).values()) > 1:
            raise key_error(source, "has two lines at one speed and vane setting; remove one")
        if all(any(trace.vanes) for trace in self.traces):
            raise key_error(source, "has no line with the vanes at 0 deg, their full-load setting")
        if fault := next(filter(None, map(self._implausible, self.traces)), None):
            raise key_error(source, fault)
        return self

    def _implausible(self, trace: DrawnLine) -> str | None:
        if min(trace.efficiencies) < _LEAST_EFFICIENCY:
            return "has an efficiency below 5 %; a column of per cent needs 82, not 0.82"
        rise, efficiency = max(trace.rises), max(trace.efficiencies)
        inlet = self.suction.perfect
        work = rise / efficiency if trace.is_head else inlet.work(rise, efficiency)
        if inlet.outlet_temperature(1.0, work) > _HOTTEST:
            return "would heat the gas past 1500 K; check the head's unit, or the ratio"
        return None

    def _check_units(self) -> None:
        try:
            head_in(self.head_unit or "J/kg")
        except ValueError:
            raise key_error("head_unit", 'must be a unit such as "kJ/kg" or "m"') from None
        try:
            self._inlet_volume_in(self.flow_unit or "m3/s")
        except ValueError:
            raise key_error("flow_unit", 'must be a unit such as "m3/h" or "kg/h"') from None

    def _inlet_volume_in(self, unit: str) -> float:
        """The m3/s at the map's inlet in one `unit` of flow."""
        return as_inlet_volume(parse(f"1 {unit}", FanFlow, gas=self.gas), self.suction.density)

    @cached_property
    def traces(self) -> tuple[DrawnLine, ...]:
        """The lines, from whichever source."""
        if self.line is not None:
            return tuple(line.trace() for line in self.line)
        from ringmain_turbo._map._files import read_blocks, read_points

        if self.file is not None:
            return read_points(self.file, self.gas)
        assert self.head_file and self.efficiency_file and self.flow_unit and self.head_unit
        sizes = self._inlet_volume_in(self.flow_unit), head_in(self.head_unit)
        return read_blocks(self.head_file, self.efficiency_file, *sizes)

    @cached_property
    def suction(self) -> Suction:
        """The gas at the map's own inlet."""
        pressure = self.inlet_pressure or STANDARD_INLET[0]
        temperature = self.inlet_temperature or STANDARD_INLET[1]
        return Suction.of(Intake(gas=self.gas, pressure=pressure, temperature=temperature))

    @cached_property
    def grid(self) -> "Grid":
        from ringmain_turbo._map._grid import Grid

        return Grid(self.traces, self.suction, self.basis, self.diameter)
