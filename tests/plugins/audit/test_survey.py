"""An audit with no log: timed tests and the leak survey."""

import pytest
from pytest import approx

import ringmain
from ringmain.errors import InputError
from ringmain_audit._model import _case

DENSITY = 1e5 / (287.05 * 293.15)
CFM, KWH, YEAR = 0.3048**3 / 60 * DENSITY, 3.6e6, 8760 * 3600
CHEAP = '[[audit.measure]]\nkind = "recover-heat"\nused = 0.5\n'
LOAD_TIME = 'kind = "load-time"\ncompressor = "C"\nloaded = "8 s"\nunloaded = "48 s"'


def text(more="", cfm=900, control="load-unload", volume=10, load="100 psig", unload="110 psig"):
    """Its flow and power hold in the middle of the band."""
    return f"""format = 1
        site = {{ pressure = "1 bar(a)" }}
        simulation = {{ duration = "6 h" }}
        tariff = {{ price_per_kwh = 0.1 }}
        receiver = [{{ name = "R", node = "n", volume = "{volume} m3" }}]
        consumer = [{{ name = "W", node = "n", flow = "{0.4 * cfm} cfm FAD" }}]
        [[compressor]]
        name = "C"\nnode = "n"\nkind = "data-sheet"\nflow = "{cfm} cfm FAD"\npower = "{cfm / 6} kW"
        pressure = "105 psig"\nmax_pressure = "125 psig"\ncontrol = "{control}"
        idle_power = "{cfm / 24} kW"\nblowdown = "0 s"\nload = "{load}"\nunload = "{unload}"
        {more}"""


def audit(more="", **keys):
    return ringmain.audit(ringmain.loads(text(f"{more}\n{CHEAP}", **keys)))


def leak(name, keys):
    return f'[[leak]]\nname = "{name}"\nnode = "n"\n{keys}\n'


def test_with_no_log_the_energy_is_that_of_simulate():
    plant = ringmain.loads(text(leak("L", 'size = "severe"\ncount = 9')))
    result, simulated = ringmain.audit(plant), ringmain.simulate(plant)
    assert result.totals.yearly_energy_j == approx(simulated.yearly_energy_j)
    assert result.totals.yearly_cost == approx(simulated.yearly_cost)
    assert result.totals.mean_demand_kg_s == approx(simulated.consumed_kg / (6 * 3600))
    assert (result.log, result.measures[0].outcome) == (None, "saves")


def test_load_time_gives_the_leaks():
    result = audit(f"[[audit.test]]\n{LOAD_TIME}")
    assert result.totals.leakage_kg_s == approx(128.6 * CFM, rel=0.005)
    assert result.totals.mean_demand_kg_s == approx((360 + 128.6) * CFM, rel=0.005)


def test_a_dryers_purge_is_no_leak():
    dryer = """[[dryer]]\nname = "D"\nfrom = "n"\nto = "m"\nkind = "adsorption"\npurge = "10 %"
        flow = "500 cfm FAD"\npressure = "7 bar(g)"\npressure_drop = "0.1 bar"
        dew_point = "-40 degC"
    """
    result = audit(f"{dryer}[[audit.test]]\n{LOAD_TIME}")
    assert result.totals.leakage_kg_s == approx(78.6 * CFM, rel=0.005)


def test_a_bleed_down_gives_the_leaks():
    test = (
        '[[audit.test]]\nkind = "bleed-down"\nfrom = "7 bar(g)"\nto = "5 bar(g)"\ntime = "10 min"'
    )
    result = audit(test, load="6.7 bar(g)", unload="7.3 bar(g)")
    assert result.totals.leakage_kg_s == approx(2.301 / 60 * DENSITY, rel=0.005)


def test_a_timed_cycle_gives_the_storage():
    test = (
        '[[audit.test]]\nkind = "cycle-time"\ncompressor = "C"\nloaded = "15 s"\nunloaded = "5 s"'
    )
    result = audit(test, cfm=100, volume=1)
    assert result.tests[0].demand_kg_s == approx(75 * CFM, rel=0.005)
    assert result.totals.storage_m3 == approx(9.19 * 0.3048**3, rel=0.015)


@pytest.mark.parametrize(
    ("test", "control", "words"),
    [
        ('kind = "bleed-down"\nfrom = "5 barg"\nto = "7 barg"\ntime = "1 min"', "", "swap them"),
        ('kind = "bleed-down"\nfrom = "7 barg"\nto = "0 barg"\ntime = "1 min"', "", "half of from"),
        (LOAD_TIME.replace('"C"', '"D"'), "", 'test 1, compressor: unknown compressor "D"'),
        (LOAD_TIME.replace('"8 s"', '"0 s"'), "", "loaded"),
        (LOAD_TIME.replace("load-time", "loadtime"), "", 'did you mean "load-time"'),
        (LOAD_TIME, "variable-speed", "bleed-down"),
    ],
)
def test_bad_tests_name_their_cure(test, control, words):
    with pytest.raises(InputError, match=words):
        audit(f"[[audit.test]]\n{test}", control=control or "load-unload")


@pytest.mark.parametrize(("control", "share"), [("start-stop", 1.0), ("load-unload", 0.75)])
def test_repairs_are_priced_by_what_the_machine_saves_in_order_of_payback(control, share):
    """A machine that idles at 25 % of its power saves only the other 75 %."""
    result = audit(
        leak("bag", 'bag = { volume = "8.68 ft3", time = "12 s" }\ncost = 900')
        + leak("free", 'size = "severe"')
        + leak("ear", 'size = "small"\ncount = 5\ncost = 10')
        + f"[[audit.test]]\n{LOAD_TIME}",
        control=control,
    )
    assert [row.name for row in result.leaks] == ["ear", "bag", "free"]
    assert [row.mass_flow_kg_s / CFM for row in result.leaks] == approx([4, 43.4, 10], rel=0.005)
    at_mid_band = 119.5 / 114.5
    for row in result.leaks:
        kilowatts = share * at_mid_band * row.mass_flow_kg_s / CFM / 6
        assert row.yearly_money_saved == approx(0.1 * 8760 * kilowatts, rel=0.02)
        assert row.yearly_money_saved_low < row.yearly_money_saved < row.yearly_money_saved_high
    assert result.leaks[0].payback_years == approx(50 / result.leaks[0].yearly_money_saved)
    assert result.survey.found_share == approx(57.4 * at_mid_band / 128.6, rel=0.005)


def test_a_survey_is_priced_at_no_more_than_the_test_measured():
    result = audit(leak("L", 'size = "severe"\ncount = 30') + f"[[audit.test]]\n{LOAD_TIME}")
    assert "leaks-exceed-test" in {finding.code for finding in result.findings}
    assert result.survey.yearly_energy_saved_j == approx(750 * 128.6 / 6 * YEAR, rel=0.02)


def test_one_tiny_leak_stands_out_from_the_scatter():
    (row,) = audit(leak("L", 'size = "minimal"\npressure = "105 psig"')).leaks
    assert row.yearly_energy_saved_j == approx(750 * 0.2 / 6 * YEAR, rel=0.05)


def test_a_thousand_leaks_take_no_more_simulations_than_one(monkeypatch):
    runs, simulate = [], _case.run_plant
    monkeypatch.setattr(_case, "run_plant", lambda *a, **k: runs.append(0) or simulate(*a, **k))
    one = audit(leak("L", 'size = "minimal"\ncount = 1000'))
    count = len(runs)
    many = audit("".join(leak(n, f'size = "minimal"\ncost = {n}') for n in range(1000)))
    assert len(runs) == 2 * count
    assert many.survey.yearly_money_saved == approx(one.survey.yearly_money_saved)
