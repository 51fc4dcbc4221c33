"""The compressor room: cooling water by leg, natural ventilation, and the receiver's fittings."""

import pytest
from pytest import approx

import ringmain
from ringmain_sizing import rules

ZR = "atlas-copco/ZR 400 VSD-10.4"


@pytest.mark.parametrize(
    ("flow", "bore"), [(2.69, 58.5), (1.46, 43.1), (1.22, 39.4), (0.68, 29.4), (0.54, 26.2)]
)
def test_the_bores_of_the_worked_case(flow, bore):
    assert 1000 * rules.water_bore(flow / 1000, 1.0) == approx(bore, abs=0.05)


def test_each_leg_has_its_water_and_the_smallest_tube(brief, sized):
    machine = {'"C", model = "auto"': f'"C", model = "{ZR}"', "300 m3/h": "2000 m3/h"}
    result = sized(brief('cooling = "open"', edit=machine))
    legs = {leg.leg: leg for leg in result.water_legs if leg.name == "C"}
    whole = legs.pop("all")
    assert list(legs) == ["jacket and oil cooler", "intercooler", "aftercooler"]
    assert sum(leg.heat_w for leg in legs.values()) == approx(result.heat[0].water_w)
    assert sum(leg.flow_m3_s for leg in legs.values()) == approx(whole.flow_m3_s)
    assert 1 <= legs["aftercooler"].heat_w / result.heat[0].aftercooler_w < 1.15  # It condenses.
    entries = result.plant.library.entries(ringmain.equipment.Pipe, "steel-en10255")
    bores = {entry.model: entry.equipment.diameter for entry in entries}
    for leg in result.water_legs:
        assert bores[leg.tube] == min(bore for bore in bores.values() if bore >= leg.bore_m)


def test_the_catalogue_of_tubes_can_be_named(brief, sized):
    result = sized(brief('cooling = "open"\nwater_tubes = "copper"'))
    assert {leg.tube.partition("/")[0] for leg in result.water_legs} == {"copper"}
    with pytest.raises(ringmain.InputError, match=r"water_tubes.*coper"):
        sized(brief('cooling = "open"\nwater_tubes = "coper"'))


def test_natural_ventilation_of_the_worked_case(brief, sized, found):
    warm = {"[site]": '[site]\ntemperature = "30 degC"'}
    result = sized(brief('ventilation = "natural"', edit=warm))
    room, scale = result.ventilation, 15.76e3 / result.ventilation.heat_w
    assert room.pressure_pa == approx(1.094, rel=0.003)
    assert scale * room.mass_flow_kg_s == approx(1.569, rel=0.003)
    assert scale * room.opening_area_m2 == approx(2.34, rel=0.005)
    assert "fan" not in {row.type for row in result.bill} and not found(result, "large-openings")
    low = sized(brief('ventilation = "natural"\nstack_height = "1 m"', edit=warm))
    assert found(low, "large-openings")


def test_a_new_receiver_has_a_proof_pressure_and_its_fittings(brief, sized):
    result = sized(brief())
    (vessel,), outside = result.vessels, 101325
    assert vessel.proof_pressure_pa - outside == approx(1.5 * (vessel.design_pressure_pa - outside))
    assert vessel.valve_pressure_pa == approx(8.8e5 + outside)
    assert vessel.valve_flow_kg_s == approx(sum(row.capacity_kg_s for row in result.compressors))
    items = [row.model.partition(",")[0] for row in result.bill if row.type == "accessory"]
    assert items == ["Safety valve", "Pressure gauge", "Condensate drain"]
