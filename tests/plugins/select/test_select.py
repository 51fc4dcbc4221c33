"""`select` against brute force, and the limits that it must respect."""

from dataclasses import replace
from itertools import product

import pytest
from pytest import approx

import ringmain
from ringmain.equipment import Compressor
from ringmain_select import _screen
from ringmain_simulate._engine._run import run_plant
from ringmain_simulate._profile import demand_of
from ringmain_simulate.settings import Sequencer, Simulation

TWO_SHIFTS = """format = 1
compressor = [{ name = "N", model = "auto", node = "room", load = "100 psig", unload = "110 psig" }]
receiver = [{ name = "R", volume = "1060 gal", node = "room" }]
consumer = [{ name = "Plant", node = "room", flow = "450 scfm", min_pressure = "90 psig" }]
tariff = { currency = "USD", price_per_kwh = 0.10 }
simulation.day = [
  { days = ["mon", "tue", "wed", "thu", "fri"], shares = [0.2, 1.0, 0.6] },
  { days = ["sat", "sun"], shares = [0.15] },
]
"""
STEADY = 'profile = "./works-day.csv"', 'duration = "2 h"'


@pytest.fixture
def station(examples):
    path = examples / "new-station.toml"

    def make(*changes, extra=""):
        text = path.read_text()
        for old, new in changes:
            assert old in text
            text = text.replace(old, new)
        return ringmain.loads(text + extra, path)

    return make


@pytest.fixture(scope="module")
def brute_force(examples):
    """Each order of up to three working machines that holds: kWh a year, price, models."""
    plant = ringmain.load(examples / "new-station.toml")
    demand, _ = demand_of(plant, None, None, None)
    entries, (blank,) = plant.library.entries(Compressor), plant.compressors
    intake = plant.site.intake(plant.gas)
    flow = {e.model: e.equipment.full_load(intake, blank.load).mass_flow for e in entries}
    found = []
    for duty in (duty for n in (1, 2, 3) for duty in product(entries, repeat=n)):
        if sum(flow[entry.model] for entry in duty) < 0.95 * demand.peak:
            continue
        names = tuple("ABC"[: len(duty)])
        machines = [
            blank.model_copy(update={"name": name, "equipment": entry.equipment})
            for name, entry in zip(names, duty, strict=True)
        ]
        sequencer = Sequencer(load=blank.load, unload=blank.unload, order=names, stop_after=600)
        trial = replace(plant, compressors=tuple(machines))
        run = run_plant(trial, demand, Simulation(sequencer=sequencer))
        left = sum(sorted(flow[entry.model] for entry in duty)[:-1])
        spares = [e.equipment.price for e in entries if left + flow[e.model] >= demand.peak]
        if not run.time_below and all(each.load_cycles for each in run.duties):
            price = sum(entry.equipment.price for entry in duty) + min(spares)
            found.append((250 * run.energy / 3.6e6, price, sorted(e.model for e in duty)))
    return found


@pytest.mark.parametrize("rate", [0.005, 0.14, 0.9])
def test_the_lowest_lifetime_cost_is_brute_force_s(station, brute_force, rate):
    annuity = sum(1.05**-year for year in range(1, 11))
    cost, duty = min((price + annuity * rate * kwh, duty) for kwh, price, duty in brute_force)
    result = ringmain.select(station(("0.14", str(rate))))
    assert (result.ranked_by, sorted(result.choices[0].duty)) == ("cost", duty)
    assert result.choices[0].lifetime_cost == approx(cost)
    costs = [choice.lifetime_cost for choice in result.choices]
    assert costs == sorted(costs) and len(costs) == 5


@pytest.mark.parametrize("rate", [0.005, 0.14])
def test_a_near_tie_is_said(station, brute_force, rate):
    annuity = sum(1.05**-year for year in range(1, 11))
    first, second = sorted(price + annuity * rate * kwh for kwh, price, _ in brute_force)[:2]
    codes = {finding.code for finding in ringmain.select(station(("0.14", str(rate)))).findings}
    assert ("near-tie" in codes) == (second < 1.03 * first)


def test_without_a_price_the_fewest_machines_within_5_percent_come_first(station, brute_force):
    least = {n + 1: min(kwh for kwh, _, duty in brute_force if len(duty) == n) for n in (1, 2, 3)}
    result = ringmain.select(station(("price_per_kwh = 0.14", "")))
    rows = {row.count: row for row in result.best_by_count}
    assert {n: row.yearly_energy_j / 3.6e6 for n, row in rows.items()} == approx(least, rel=1e-4)
    assert rows[3].yearly_energy_saved_j / 3.6e6 == approx(least[2] - least[3], rel=0.01)
    assert 1.01 < least[2] / min(least.values()) < 1.05
    assert (result.ranked_by, rows[2].rank, result.findings[0].code) == (
        "energy", 1, "fewest-machines",
    )  # fmt: skip


def test_a_further_machine_that_saves_over_5_percent_is_recommended(station, tmp_path, examples):
    """Without the large variable-speed machine, one on duty cycles all day."""
    quotes = (examples / "quotes.toml").read_text().splitlines()
    (path := tmp_path / "q.toml").write_text("\n".join(q for q in quotes if "V 75" not in q))
    changes = ("./quotes.toml", path.as_posix()), ("price_per_kwh = 0.14", "")
    two, three, _ = ringmain.select(station(*changes)).best_by_count
    assert three.rank == 1 and two.yearly_energy_j > 1.05 * three.yearly_energy_j


def test_a_quote_with_no_blowdown_is_not_chosen_in_silence(station, tmp_path, examples):
    quotes = (examples / "quotes.toml").read_text().replace(', blowdown = "40 s"', "").splitlines()
    kept = (q for q in quotes if "F 75" in q or "kind" not in q)
    (path := tmp_path / "q.toml").write_text("\n".join(kept))
    result = ringmain.select(station(("./quotes.toml", path.as_posix())))
    assert "assumed-blowdown" in {finding.code for finding in result.findings}
    assert result.tables()[1].note == "The number includes the standby."


def test_two_shifts_get_a_simple_set_and_see_what_more_machines_save():
    result = ringmain.select(ringmain.loads(TWO_SHIFTS + "selection.max_starts_per_hour = 30"))
    two, three, four = result.best_by_count
    assert (two.count, three.count, four.count) == (2, 3, 4) and two.rank and three.rank
    least = min(row.yearly_energy_j for row in result.best_by_count)
    fewest = next(row for row in result.best_by_count if row.yearly_energy_j <= 1.05 * least)
    assert fewest.rank == 1 and fewest.count < 4
    assert three.yearly_money_saved == approx(three.yearly_energy_saved_j / 3.6e6 * 0.10)
    assert not {"far-from-rating", "band-narrowed"} & {f.code for f in result.findings}


@pytest.fixture
def classes(station, tmp_path):
    """The result for a band, from one machine that is built for 7.5 bar(g) and for 13."""

    def select(load, unload, ratings=(7.5, 13)):
        sheets = {7.5: "12.8 m3/min FAD", 13: "12 m3/min FAD"}
        rows = [
            f'[[compressor]]\nname = "{bar}"\nkind = "data-sheet"\nflow = "{sheets[bar]}"\n'
            f'pressure = "{bar} bar(g)"\npower = "{42 + 6 * bar} kW"\n'
            for bar in ratings
        ]
        (path := tmp_path / "c.toml").write_text(
            'format = 1\nname = "c"\nsource = "invented"\n' + "".join(rows)
        )
        band = ('"7.5 bar(g)"', f'"{unload} bar(g)"'), ('"6.8 bar(g)"', f'"{load} bar(g)"')
        plant = station(("./quotes.toml", path.as_posix()), *band, extra="max_machines = 2")
        result = ringmain.select(plant)
        return result, {finding.code: finding.message for finding in result.findings}

    return select


@pytest.mark.parametrize("ratings", [(7.5, 13), (7.5,)])
def test_a_band_just_above_a_rating_is_narrowed_to_it(classes, ratings):
    result, said = classes(7, 7.7, ratings)
    assert result.ok and result.choices[0].duty == ("c/7.5",)
    assert result.unload_pressure_pa == approx(8.51325e5) and "band-narrowed" in said


def test_a_rating_that_leaves_no_band_is_explained(classes):
    result, said = classes(7.4, 7.9)
    assert (result.choices[0].duty, result.unload_pressure_pa) == (("c/13",), approx(8.91325e5))
    assert "lower load to 8.21 bar(a)" in said["rating-class-missed"]


def bursts(station, on, volume, line=""):
    """3 m3/min all the time, and a press that draws 12 for `on` seconds in every 10 minutes."""
    press = 'name = "Press", node = "{}", flow = "12 m3/min FAD", min_pressure = "5.5 bar(g)"'
    press = press.format("press" if line else "room")
    press += f', cycle = {{ on = "{on} s", every = "10 min" }}'
    tank = f', {{ name = "Tank", node = "press", volume = "{volume} m3" }}' * bool(line)
    return station(
        STEADY,
        (
            '"11 m3/min FAD", min_pressure = "6.5 bar(g)" }]',
            f'"3 m3/min FAD" }}, {{ {press} }}]\n{line}',
        ),
        ('"4 m3" }', f'"{4 if line else volume} m3" }}{tank}'),
    )


@pytest.mark.parametrize(("on", "volume"), [(20, 2), (200, 2), (20, 10)])
def test_storage_carries_a_short_burst_and_machines_a_long_one(station, on, volume):
    """A burst may take the vessel down by 1.3 bar, which is 1.3 m3 FAD for each m3."""
    plant = bursts(station, on, volume)
    result = ringmain.select(plant)
    needed = max(15 - 1.3 * volume / (on / 60), 3 + 12 * on / 600)
    assert result.required_flow_kg_s / plant.free_air_density * 60 == approx(needed, rel=0.01)
    assert result.ok and result.choices[0].min_pressure_pa >= 6.51325e5


def test_a_tank_behind_a_thin_line_hides_its_burst_from_the_station(station):
    line = 'pipe = [{ name = "L", from = "room", to = "press", length = "50 m", '
    line += 'diameter = "15 mm", roughness = "0.05 mm" }]'
    plant = bursts(station, 20, 5, line)
    result = ringmain.select(plant)
    assert result.ok and result.peak_flow_kg_s / plant.free_air_density * 60 < 5
    failing = ringmain.select(bursts(station, 20, 0.2, line))
    assert failing.findings[0].code == "low-pressure" and "Press" in failing.findings[0].message


def test_a_piston_is_not_run_past_its_duty_cycle(station):
    changes = ('catalogues = ["./quotes.toml"]', ""), ('"auto"', '"workshop-pistons/auto"')
    plant = station(*changes, STEADY, ("11 m3", "0.1 m3"), ("4 m3", "0.1 m3"))
    known = {entry.model: entry.equipment for entry in plant.library.entries(Compressor)}
    rows = ringmain.select(plant).machines
    assert rows and all(row.loaded_share < known[row.model].duty_cycle + 0.03 for row in rows)


def test_a_set_repeats_in_simulate_with_its_dryer_and_regulator(station):
    line = """
dryer = [{ name = "D", from = "room", to = "dry", model = "treatment/Generic refrigerant 15" }]
regulator = [{ name = "F", from = "dry", to = "works", pressure = "6.5 bar(g)" }]
leak = [{ name = "L", node = "works", diameter = "3 mm" }]
consumer = [{ name = "Works", node = "works","""
    changes = [('"./quotes.toml"', '"./quotes.toml", "treatment"')]
    changes += [('\nconsumer = [{ name = "Works", node = "room",', line)]
    choice = ringmain.select(station(*changes)).choices[1]
    keys = 'node = "room", load = "6.8 bar(g)", unload = "7.5 bar(g)" }'
    machines = [f'{{ name = "{n}", model = "{m}", {keys}' for n, m in enumerate(choice.duty)]
    changes += [(f'{{ name = "New", model = "auto", {keys}', ", ".join(machines))]
    order = [str(n) for n in range(len(machines))]
    sequencer = (
        f'load = "6.8 bar(g)"\nunload = "7.5 bar(g)"\norder = {order}\nstop_after = "10 min"'
    )
    again = ringmain.simulate(station(*changes, extra=f"[simulation.sequencer]\n{sequencer}"))
    assert again.ok and again.yearly_energy_j == approx(choice.yearly_energy_j, rel=1e-6)


def test_a_plant_with_no_storage_or_a_fixed_supply_is_refused(station):
    with pytest.raises(ringmain.InputError, match=r"add a \[\[receiver"):
        ringmain.select(station(("receiver =", "# receiver =")))
    supply = 'supply = [{ name = "S", node = "room", pressure = "7 bar(g)" }]\nreceiver ='
    with pytest.raises(ringmain.InputError, match='supply "S": also feeds the plant'):
        ringmain.select(station(("receiver =", supply)))


def test_a_pool_and_swaps_find_what_the_whole_search_does(station, monkeypatch):
    whole = ringmain.select(station())
    monkeypatch.setattr(_screen, "_MOST_SETS", 6)
    assert ringmain.select(station()).choices[0] == whole.choices[0]


def test_the_standby_covers_the_largest_machine(station):
    steps = []
    result = ringmain.select(station(), progress=lambda *step: steps.append(step))
    capacities = sorted(row.capacity_kg_s for row in result.machines if row.rank == 1)
    assert sum(capacities[:-1]) >= result.required_flow_kg_s
    assert all(len(choice.duty) <= 3 and choice.standby for choice in result.choices)
    assert len(steps) > result.simulations and steps[-1][0] == steps[-1][1]
    assert all(done <= total for done, total in steps)


def test_no_standby(station):
    result = ringmain.select(station(extra="standby = false\nmax_machines = 1"))
    assert [(c.duty, c.standby) for c in result.choices] == [
        (("quotes/V 75",), None),
        (("quotes/F 75",), None),
    ]


def test_ratings_and_oil_free_needs_in_the_installed_catalogues(station):
    plant = station(
        ('catalogues = ["./quotes.toml"]', ""),
        ('"auto"', '"generic/auto"'),
        ('"7.5 bar(g)"', '"8 bar(g)"'),
        ('min_pressure = "6.5 bar(g)"', 'quality = "1.4.0"'),
        extra="max_machines = 2\ntop = 3",
    )
    result = ringmain.select(plant)
    known = {entry.model: entry.equipment for entry in plant.library.entries(Compressor, "generic")}
    machines = [known[model] for c in result.choices for model in (*c.duty, c.standby)]
    assert len(machines) == 6
    assert all(m.oil_free and m.rating().max_pressure >= 9e5 for m in machines)


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        ('"7.5 bar(g)"', '"9 bar(g)"', "no-machine"),
        ('"6.5 bar(g)"', '"7 bar(g)"', "low-pressure"),
        ('profile = "./works-day.csv"', 'duration = "1 h"', "no-set"),
    ],
)
def test_no_solution_exits_1(run, examples, tmp_path, old, new, code):
    text = (examples / "new-station.toml").read_text().replace(old, new).replace("11 m3", "90 m3")
    (path := tmp_path / "p.toml").write_text(text.replace('"./', f'"{examples.as_posix()}/'))
    done = run("select", path, "--format", "json")
    assert (done.code, done.json["findings"][0]["code"], done.json["choices"]) == (1, code, [])


def test_the_present_machines_are_the_yardstick(run, examples):
    path = examples / "load-unload.toml"
    present = run("simulate", path, "--format", "json").json["yearly_energy_j"]
    data = run("select", path, "--format", "json").json
    assert data["present_yearly_energy_j"] == approx(present)
    assert data["choices"][0]["yearly_energy_j"] == approx(present)


def test_a_machine_far_from_its_rating_is_flagged(station):
    band = (('"6.8 bar(g)"', '"4.5 bar(g)"'), ('"7.5 bar(g)"', '"5 bar(g)"'), ("6.5 bar", "4 bar"))
    assert "far-from-rating" in {f.code for f in ringmain.select(station(*band)).findings}
    assert "far-from-rating" not in {f.code for f in ringmain.select(station()).findings}


def test_ranking_by_energy_leaves_out_the_oversized_and_the_overrated(station):
    changes = ('catalogues = ["./quotes.toml"]', ""), ('"auto"', '"generic/auto"')
    result = ringmain.select(station(*changes, extra="max_machines = 2"))
    assert {"oversized-left-out", "overrated-left-out"} <= {f.code for f in result.findings}
    assert all(row.model.endswith("-7.5") for row in result.machines)
    assert max(row.capacity_kg_s for row in result.machines) < 1.5 * result.peak_flow_kg_s


def test_a_sparse_catalogue_keeps_its_next_size(station):
    small = ('profile = "./works-day.csv"', 'duration = "1 h"'), ("11 m3", "1 m3")
    result = ringmain.select(station(*small, ("price_per_kwh = 0.14", "")))
    assert [choice.duty for choice in result.choices] == [("quotes/F 18",)]
