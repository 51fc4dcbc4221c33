"""How a check shows itself."""

from pytest import approx

import ringmain

PLANT = """format = 1
supply = [{{ name = "meter", node = "a", pressure = "{pressure}" }}]
consumer = [{{ name = "boiler", node = "b", flow = "{flow}" }}]
pipe = [
  {{ name = "main", from = "a", to = "b", length = "9 m", diameter = "27 mm", roughness = "0 m" }},
  {{ name = "spare", from = "a", to = "c", length = "9 m", diameter = "27 mm", roughness = "0 m" }},
]
gas = {{ model = "papay", composition = {{ methane = 100 }} }}
"""


def supply_table(run, tmp_path, pressure, *flags):
    path = tmp_path / "plant.toml"
    path.write_text(PLANT.format(pressure=pressure, flow="6 kg/h"))
    return run("check", path, *flags).out.partition("Supplies")[2].partition("Totals")[0].split()


def test_a_low_pressure_network_is_shown_in_small_units(run, tmp_path):
    """Methane has 0.7175 kg/m3 at 0 degC, and 0.6785 at 60 degF."""
    assert {"mbar(g)", "21.00", "Nm3/h", "8.36"} <= set(supply_table(run, tmp_path, "21 mbar(g)"))
    us = supply_table(run, tmp_path, "7 inH2O(g)", "--units", "us")
    assert {"inH2O(g)", "7.00", "scfh"} <= set(us)
    assert float(us[-1]) == approx(6 / 0.6785 / 0.3048**3, rel=1e-3)
    assert {"bar(g)", "Nm3/h"} <= set(supply_table(run, tmp_path, "4 bar(g)"))


def test_a_pipe_at_rest_shows_no_friction_factor():
    result = ringmain.check(ringmain.loads(PLANT.format(pressure="4 bar(g)", flow="6 kg/h")))
    (table,) = (block for block in result.tables() if block.key == "pipes")
    (factor,) = (column for column in table.columns if column.key == "friction_factor")
    assert [factor.of(row) is None for row in table.rows] == [False, True]
    assert result.to_dict()["pipes"][1]["friction_factor"] == 0


def test_a_choked_network_is_drawn_with_its_fault_and_no_pressures():
    result = ringmain.check(ringmain.loads(PLANT.format(pressure="4 bar(g)", flow="9 kg/s")))
    (diagram,) = result.plots()
    assert [(link.name, link.flowing) for link in diagram.links if link.marked] == [("main", None)]
    assert {node.value for node in diagram.nodes} == {None}
