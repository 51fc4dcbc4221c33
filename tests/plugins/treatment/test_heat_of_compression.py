"""The heat-of-compression dryer, the nitrogen generator, and vacuum."""

import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx

import ringmain
from ringmain.catalogue import Library
from ringmain.equipment import Discharge, Dryer, Stream
from ringmain.moisture import dew_point

MODEL = "treatment/Generic HOC 40"
PLANT = f"""format = 1
site = {{ temperature = "25 degC", humidity = "60 %" }}
compressor = [{{ name = "C", node = "a", model = "atlas-copco/ZR 400 VSD-8.6", load = "7 barg" }}]
dryer = [{{ name = "D", from = "a", to = "b", model = "{MODEL}" }}]
consumer = [{{ name = "U", node = "b", flow = "35 m3/min FAD" }}]
"""


def water(hot, share=1.0):
    dryer = Library().build(Dryer, MODEL)
    inlet = Stream(
        gas=ringmain.loads("format = 1").gas,
        mass_flow=share * dryer.flow,
        pressure=dryer.pressure,
        temperature=308.15,
        discharge=Discharge(lubricated=False, temperature=hot),
    )
    return dryer.treat(inlet, 298.15).outlet.water


def test_the_water_left_follows_the_saturation_pressure_of_the_hot_air():
    assert dew_point(801325 - 25000, water(443.15)) == approx(253.15, abs=0.1)
    rated, cooler = (PropsSI("P", "T", t, "Q", 0, "Water") for t in (443.15, 413.15))
    assert water(413.15) / water(443.15) == approx(rated / cooler, rel=2e-3)


def test_it_dries_worse_at_a_low_load_and_above_its_capacity():
    assert water(443.15, 0.25) > 5 * water(443.15, 0.8) < water(443.15, 1.3)


def test_it_sees_the_compressor_that_feeds_it():
    plant = ringmain.loads(PLANT)
    result = ringmain.check(plant)
    assert result.ok
    assert "assumed-discharge" not in [finding.code for finding in result.findings]
    lower = plant.changed(set={"compressor": {"C": {"load": "5 barg"}}})
    dew_points = [
        ringmain.check(p).to_dict()["consumers"][0]["dew_point_k"] for p in (plant, lower)
    ]
    assert dew_points[0] < dew_points[1]


def test_it_refuses_a_lubricated_machine():
    oiled = ringmain.loads(PLANT.replace("atlas-copco/ZR 400 VSD-8.6", "generic/Screw 250-7.5"))
    errors = [f.message for f in ringmain.check(oiled).findings if f.severity == "error"]
    assert any("lubricated" in message for message in errors)


@pytest.mark.parametrize(("purity", "factor"), [("99 %", 3), ("99.9 %", 4), ("99.99 %", 5)])
def test_a_nitrogen_generator_draws_its_air_factor(purity, factor):
    table = {"purities": ["99 %", "99.99 %"], "air_factors": [3, 5], "purity": purity}
    user = {"name": "N2", "node": "a", "model": "pneumatics/Nitrogen PSA", "nitrogen": "36 Nm3/h"}
    supply = {"name": "S", "node": "a", "pressure": "8 barg"}
    plant = ringmain.Plant.from_dict({"format": 1, "supply": [supply], "consumer": [user | table]})
    assert plant.consumers[0].flow == approx(factor * 0.01 * 1.2929, rel=1e-3)


@pytest.mark.parametrize(
    "source",
    [
        'supply = [{ name = "P", node = "a", pressure = "-0.7 barg" }]',
        'compressor = [{ name = "P", from = "a", node = "out", load = "0.1 barg", '
        'model = "generic/Screw 75-7.5" }]\nsupply = [{ name = "Air", node = "out", '
        'pressure = "0 barg" }]',
        'compressor = [{ name = "P", node = "a", load = "-0.7 barg", '
        'model = "generic/Screw 75-7.5" }]',
        'compressor = [{ name = "P", from = "a", node = "out", load = "0.1 barg", '
        'model = "generic/Screw 75-7.5" }]',
    ],
)
def test_a_vacuum_system_is_called_unsupported(source, run, tmp_path):
    user = 'consumer = [{ name = "Cups", node = "a", flow = "1 m3/min FAD" }]'
    (path := tmp_path / "plant.toml").write_text(f"format = 1\n{source}\n{user}")
    done = run("check", path)
    assert "acuum system" in " ".join((done.out + done.err).split())
