"""Measures on the uses, the dryer, the intake and the network, against the plant so changed."""

import pytest
from pytest import approx

import ringmain
from ringmain.errors import InputError

YEAR = 8760 * 3600
PLANT = """format = 1
site = { pressure = "1 bar(a)", temperature = "35 degC" }
network = { temperature = "20 degC" }
simulation = { duration = "6 h", demand_pressure = "7 bar(g)" }
receiver = [{ name = "R", node = "dry", volume = "6 m3" }]
pipe = [
  { name = "main", from = "dry", to = "shop", length = "80 m", model = "steel-en10255/DN40" },
  { name = "spur", from = "shop", to = "yard", length = "30 m", model = "steel-en10255/DN32" },
]
consumer = [
  { name = "Works", node = "shop", flow = "5 m3/min FAD", min_pressure = "5.5 bar(g)", unregulated = "50 %" },
  { name = "Blow", node = "yard", kind = "nozzle", diameter = "5 mm" },
]
leak = [{ name = "L", node = "yard", flow = "1.5 m3/min FAD", pressure = "7 bar(g)" }]
[[dryer]]
name = "D"\nfrom = "room"\nto = "dry"\nkind = "adsorption"\nflow = "20 m3/min FAD"
pressure = "7 bar(g)"\npressure_drop = "0.1 bar"\ndew_point = "-40 degC"\npurge = "10 %"
[[compressor]]
name = "C"\nnode = "room"\nkind = "data-sheet"\nflow = "15 m3/min FAD"\npower = "90 kW"
pressure = "7 bar(g)"\nmax_pressure = "9 bar(g)"\ncontrol = "start-stop"
load = "7 bar(g)"\nunload = "7.7 bar(g)"
"""  # noqa: E501
CONTROLLER = 'regulator = [{ name = "FC", from = "dry", to = "low", pressure = "6 bar(g)" }]\npipe'
COLD = """kind = "refrigerant", flow = "20 m3/min FAD", pressure = "7 bar(g)", power = "3 kW",
    pressure_drop = "0.1 bar", dew_point = "3 degC" """.replace("\n", "")


def priced(kind, keys="", plant=PLANT):
    result = ringmain.audit(ringmain.loads(f'{plant}[[audit.measure]]\nkind = "{kind}"\n{keys}'))
    return result.measures[0], {finding.code for finding in result.findings}


def power(*edits):
    """The simulated power, with the air left in store counted at 6 kW for a m3/min."""
    text = PLANT
    for old, new in edits:
        assert old in text
        text = text.replace(old, new)
    run = ringmain.simulate(ringmain.loads(text))
    return run.mean_power_w - run.stored_kg / 1.19 * 360e3 / run.duration_s


@pytest.mark.parametrize(
    ("kind", "keys", "edits"),
    [
        ("cut-use", 'consumer = "Works"\nshare = 0.2', [('"5 m3/min', '"4 m3/min')]),
        ("cut-use", 'consumer = "Works"\nflow = "1 m3/min FAD"', [('"5 m3/min', '"4 m3/min')]),
        (
            "replace-use",
            'consumer = "Blow"\nnew = { kind = "nozzle", diameter = "2 mm" }',
            [('"5 mm"', '"2 mm"')],
        ),
        ("purge-on-demand", 'dryer = "D"', [('"10 %"', '"10 %"\npurge_on_demand = true')]),
        ("cool-intake", 'temperature = "15 degC"', [('"35 degC"', '"15 degC"')]),
        ("raise-pressure", 'by = "1 bar"', [('load = "7', 'load = "8')]),
        (
            "add-flow-controller",
            'pressure = "6 bar(g)"',
            [
                ("\npipe", f"\n{CONTROLLER}"),
                ('from = "dry", to = "shop"', 'from = "low", to = "shop"'),
            ],
        ),
    ],
)
def test_a_measure_saves_what_the_edited_file_does(kind, keys, edits):
    row, _ = priced(kind, keys)
    saved = YEAR * (power() - power(*edits))
    assert row.yearly_energy_saved_j == approx(saved, rel=0.015)
    assert row.yearly_energy_saved_low_j < saved < row.yearly_energy_saved_high_j
    assert row.outcome == ("saves" if saved > 0 else "costs energy")


def test_cooler_air_saves_by_its_absolute_temperature():
    row, _ = priced("cool-intake", 'temperature = "15 degC"')
    assert row.yearly_energy_saved_j == approx(0.065 * YEAR * power(), rel=0.03)


def test_a_refrigerant_dryer_saves_the_purge_unless_the_air_must_be_drier():
    row, codes = priced("replace-dryer", f'dryer = "D"\nnew = {{ {COLD} }}')
    assert "measure-in-doubt" in codes
    assert row.yearly_energy_saved_j == approx(
        YEAR * (power() - power(('"10 %"', "0")) - 3e3), 0.05
    )
    needy = PLANT.replace('"50 %"', '"50 %", max_dew_point = "-20 degC"')
    needy = needy.replace('flow = "20 m3/min FAD"', 'flow = "30 m3/min FAD"').replace(
        "35 d", "15 d"
    )
    row, _ = priced("replace-dryer", f'dryer = "D"\nnew = {{ {COLD} }}', needy)
    assert (row.outcome, "dew point" in row.reason) == ("starves", True)


def test_a_flow_controller_finds_its_own_setting_and_too_low_a_one_starves():
    row, _ = priced("add-flow-controller")
    assert row.outcome == "saves"
    assert priced("add-flow-controller", 'pressure = "5.6 bar(g)"')[0].outcome == "starves"


def test_a_zone_shut_for_a_third_of_the_time_saves_a_third_of_its_air():
    row, codes = priced("shut-off", 'pipe = "spur"\nopen = { from = "02:00", to = "18:00" }')
    gone = power(('"5 mm"', '"0.01 mm"'), ('"1.5 m3/min', '"0 m3/min'))
    assert row.yearly_energy_saved_j == approx(YEAR * (power() - gone) / 3, rel=0.02)
    assert "measure-in-doubt" in codes  # The nozzle blows in the closed hours too.


def test_a_receiver_behind_a_narrow_pipe_saves_less_than_at_the_station():
    plant = PLANT.replace('"start-stop"', '"load-unload"\nblowdown = "40 s"')
    plant = plant.replace("DN32", "DN15").replace('"6 m3"', '"2 m3"').replace('"5 mm"', '"1 mm"')
    near, far = (
        priced("add-storage", f'volume = "5 m3"\nnode = "{node}"', plant)[0].yearly_energy_saved_j
        for node in ("dry", "yard")
    )
    assert far < near / 2


def test_a_pipe_is_enlarged_to_a_model_as_to_its_bore():
    by_model, _ = priced("enlarge-pipe", 'pipe = "main"\nmodel = "steel-en10255/DN65"')
    by_bore, _ = priced("enlarge-pipe", 'pipe = "main"\ndiameter = "68.9 mm"')
    assert by_model.outcome == "saves"
    assert by_model.yearly_energy_saved_j == approx(by_bore.yearly_energy_saved_j, rel=0.02)


def test_the_pressure_is_lowered_only_as_far_as_a_burst_allows():
    burst = '"5.5 bar(g)", cycle = { on = "20 s", every = "5 min" }'
    plant = PLANT.replace('"5.5 bar(g)"', burst).replace('"5 m3/min', '"13 m3/min')
    plant = plant.replace("DN40", "DN65")
    row, _ = priced("lower-pressure", plant=plant)
    by = float(row.change.split()[4])
    lowered = plant.replace('d = "7 b', f'd = "{7 - by} b').replace("7.7 b", f"{7.7 - by} b")
    assert 0.05e5 < ringmain.simulate(ringmain.loads(lowered)).consumers[0].margin_pa < 0.25e5


def test_a_consumer_is_credited_with_no_more_than_its_stated_flow(bench):
    bench.record(bench.plant('"start-stop"'), [0.8] * 3, 300)
    text = bench.text(
        ['"start-stop"'], more='[[audit.measure]]\nkind = "cut-use"\nconsumer = "Works"'
    )
    result = ringmain.audit(ringmain.loads(text.replace('"9 m3', '"3 m3')), log=bench.log)
    assert result.combined.saved_share == approx(3 / 12, rel=0.05)


@pytest.mark.parametrize(
    ("kind", "keys", "words"),
    [
        ("cut-use", 'consumer = "Blo"', 'did you mean "Blow"'),
        ("cut-use", 'flow = "50 m3/min FAD"', "is more than the"),
        ("cut-use", 'flow = "1 m3/min FAD"\nshare = 0.1', "remove one"),
        ("cut-use", "share = 0.1", "consumer: is missing"),
        ("add-storage", 'volume = "1 m3"\nnode = "x"', 'unknown node "x"'),
        ("enlarge-pipe", 'pipe = "main"', "or a model"),
        ("enlarge-pipe", 'pipe = "main"\nmodel = "steel-en10255/DN25"', "present bore"),
        ("enlarge-pipe", 'pipe = "main"\nmodel = "steel-en10255/DN66"', "unknown pipe"),
        ("shut-off", 'open = { from = "06:00" }', "name the pipe or the valve"),
        ("shut-off", 'valve = "main"\nopen = { from = "06:00" }', 'unknown valve "main"'),
        ("raise-pressure", 'by = "8 bar"', "give the rise"),
        ("cool-intake", 'temperature = "15 K"', "temperature"),
        ("replace-dryer", f'dryer = "E"\nnew = {{ {COLD} }}', 'unknown dryer "E"'),
    ],
)
def test_bad_measures_name_their_cure(kind, keys, words):
    with pytest.raises(InputError, match=words):
        priced(kind, keys)
