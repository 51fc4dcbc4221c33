"""Pump-downs against a closed form and a separate calculation of the same method."""

import math
from pathlib import Path

import ringmain

EXAMPLE = Path(__file__).parents[2] / "docs" / "examples" / "pumpdown.toml"
WORKED = "The same method, calculated separately"


def rows():
    text = EXAMPLE.read_text()
    own = ringmain.pumpdown(ringmain.loads(text))
    case = "Configuration II"
    yield f"{case}: time", WORKED, 48.5, own.duration_s / 3600, "h", 0.03
    yield f"{case}: end", WORKED, 3.74, own.final_pressure_pa / 1e5, "bar(a)", 0.03
    yield f"{case}: peak gas power", WORKED, 1054, own.peak_gas_power_w / 1e3, "kW", 0.03

    first = text.replace('"180 mm", "180 mm"]', '"110 mm", "110 mm"]')
    other = ringmain.pumpdown(ringmain.loads(first.replace("[[1, 2, 3], [4]]", "[[1, 2], [3, 4]]")))
    yield "Configuration I: time", WORKED, 67.8, other.duration_s / 3600, "h", 0.03

    table = text[text.index("[pumpdown]") : text.index("[pumpdown.engine]")]
    table = table.replace('clearance = "4 %"', 'clearance = "0 %"')
    ideal = ringmain.pumpdown(ringmain.loads(f"format = 1\n{table}")).phases[0].duration_s
    rate = 4 * 0.18**2 * 0.12 * 30 * 0.96 * 0.975 / (1.06**2 * 20e3)
    exact = math.log(4 * 0.975 / 1.024) / rate
    case = "An ideal gas with no clearance: first phase"
    yield case, "Closed form: exponential", exact / 3600, ideal / 3600, "h", 1e-6
