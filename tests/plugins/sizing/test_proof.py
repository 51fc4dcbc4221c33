"""Designs that pass the one test: frost, metered storage, tools at once, and thin margins."""

import pytest
from pytest import approx

import ringmain
from ringmain.units import convert
from ringmain_verify import verify

FAD = 1e5 / (287.05 * 293.15) / 60  # kg/s in one m3/min


def edited(text, changes):
    for old, new in changes.items():
        assert old in text
        text = text.replace(old, new)
    return text


def wet_pipes(plant):
    return [f for f in ringmain.check(plant, cures=False).findings if f.code == "freezing"]


def test_the_desiccant_dryer_stands_before_the_pipe_in_frost(sized, brief_text):
    result = sized(brief_text("frozen-line"))
    fridge, desiccant = (row for row in result.treatment if row.type == "dryer")
    assert result.ok and not wet_pipes(result.plant)
    assert fridge.dew_point_k > 273.15 and desiccant.mass_flow_kg_s < 0.2 * fridge.mass_flow_kg_s
    assert result.plant.consumers[1].node == "silo" and result.plant.pipes[0].start != "dry"


@pytest.mark.parametrize(
    "changes",
    [
        {', max_dew_point = "-20 degF"': ""},
        {'from = "dry", to = "silo"': 'from = "silo", to = "dry"'},
        {'"130 scfm"': '"10 scfm"', '"20 scfm"': '"120 scfm"'},
        {'"Fridge", model = "auto"': '"Fridge", model = "treatment/Generic refrigerant 10"'},
        {"dryer = [": "# [", '"dry"': '"room"', ', max_dew_point = "-20 degF"': ""},
        {  # A ring.
            "pipe = [": 'pipe = [{ name = "Back", from = "silo", to = "dry", length = "90 m", '
            'model = "steel-sch40/auto", ambient = "-5 degC" }, '
        },
        {  # The pipe lies before the dryer.
            'Screw 37-8.6", node = "room"': 'Screw 37-8.6", node = "shed"',
            'from = "dry", to = "silo"': 'from = "shed", to = "room"',
            'node = "silo"': 'node = "dry"',
            "sch40/1in": "sch40/auto",
        },
    ],
)
def test_no_design_has_a_pipe_that_freezes(sized, brief_text, changes):
    result = sized(edited(brief_text("frozen-line"), changes) + "[sizing]\n")
    assert result.ok and not wet_pipes(result.plant)


def test_a_pipe_that_no_dryer_protects_fails_the_brief(sized, brief_text, found):
    result = sized(edited(brief_text("frozen-line"), {'"-10 degF"': '"-85 degC"'}))
    assert not result.ok and result.plant is None and found(result, "frost")[0].subject == "Yard"


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {", check = true": ""},
        {'"generic/Screw 75-8.6"': '"generic/auto"'},
        {
            'valve = [{ name = "Needle", from = "plant", to = "pot", cv = 2.0, check = true }]': "",
            "pipe = [": 'pipe = [{ name = "Needle", from = "plant", to = "pot", length = "100 ft", '
            'model = "steel-sch40/1/2in" }, ',
        },
    ],
)
def test_storage_behind_a_restriction_falls_to_what_its_consumer_needs(sized, brief_text, changes):
    result = sized(edited(brief_text("metered-storage"), changes))
    (local,) = (r for r in result.plant.receivers if r.node == "pot")
    least = 900 * 1.5 * 14.5 / 30  # ft3: 900 scfm for 90 s, over a fall of 30 psi
    assert least < convert(local.chosen.volume, "m3", "ft3") < 1.4 * least
    assert ringmain.simulate(result.plant, duration="24 h").ok


def test_storage_that_cannot_refill_in_time_is_made_larger(sized, brief_text):
    result = sized(edited(brief_text("metered-storage"), {"cv = 2.0": "cv = 0.95"}))
    assert result.ok and result.storage[1].installed_volume_m3 > 20
    assert ringmain.simulate(result.plant, duration="24 h").ok


def test_the_report_says_how_many_tools_run_at_once(sized, brief_text, found):
    (warning,) = found(sized(brief_text("five-chairs")), "tools-at-once")
    chance = 5 * 0.4**4 * 0.6 + 0.4**5
    assert warning.severity == "warning" and "3 of its 5" in warning.message
    assert f"{100 * chance:.1f} %" in warning.message


def test_five_chairs_at_once_keep_their_pressure(sized, brief_text, found):
    result = sized(edited(brief_text("five-chairs"), {"count = 5": "count = 5, at_once = 5"}))
    keys = {"tools": None, "flow": "10 cfm FAD", "cycle": {"on": "1 min", "every": "150 s"}}
    together = result.plant.changed(set={"consumer": {"Chairs": keys}})
    assert together.consumers[0].mean_flow == approx(result.plant.consumers[0].mean_flow)
    assert ringmain.simulate(together, duration="8 h").ok and not found(result, "tools-at-once")


def test_tools_at_once_with_no_run_time_get_a_larger_line(brief, sized):
    tools = 'tools = [{ flow = "1 m3/min FAD", count = 8, duty_factor = "10 %"@ }]'
    one, six = (
        sized(brief(edit={'flow = "300 m3/h FAD"': tools.replace("@", more)}))
        for more in ("", ", at_once = 6")
    )
    assert six.pipes[0].diameter_m > 1.3 * one.pipes[0].diameter_m


@pytest.mark.parametrize("number", [1, 6])
def test_at_once_must_be_possible(brief_text, number):
    with pytest.raises(ringmain.InputError, match="give a number from 2 to 5"):
        ringmain.loads(brief_text("five-chairs").replace("= 5,", f"= 5, at_once = {number},"))


@pytest.mark.parametrize("base", [3.0, 3.05, 3.6])
def test_a_compressor_has_flow_to_spare_for_refilling(sized, brief_text, base):
    result = sized(edited(brief_text("thin-margin"), {'"3 m3/min': f'"{base} m3/min'}))
    assert result.ok and verify(result.plant).ok
    assert result.compressors[0].capacity_kg_s > 1.04 * (base + 20 * 18 / 210) * FAD


def test_day_types_above_the_stated_flow_are_sized_for(brief, sized, found):
    days = '[[simulation.day]]\ndays = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]\n'
    result = sized(brief() + days + 'flows = { unit = "m3/min FAD", values = [2, 9, 4] }\n')
    assert result.ok and found(result, "sized-for-profile") and ringmain.simulate(result.plant).ok
    assert result.required_flow_kg_s == approx(9 * FAD, rel=1e-3)
