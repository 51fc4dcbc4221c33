import csv
import re
import tomllib
from pathlib import Path

import pytest
from pytest import approx

CFM, PSI = 0.3048**3 / 60, 6894.757
SHEETS = """
format = 1
name = "mine"
source = "Invented"

[[compressor]]
name = "Small"
kind = "data-sheet"
flow = "6 m3/min FAD"
pressure = "8 bar(a)"
power = "40 kW"
idle_power = "10 kW"
estimated = ["idle_power", "approach"]

[[compressor]]
name = "Large"
kind = "data-sheet"
control = "start-stop"
flow = "12 m3/min FAD"
pressure = "11 bar(a)"
power = "90 kW"
oil_free = true

[[dryer]]
name = "Small"
kind = "refrigerant"
flow = "9 m3/min FAD"
pressure = "8 bar(a)"
pressure_drop = "0.2 bar"
dew_point = "3 degC"

[[dryer]]
name = "Towers"
kind = "adsorption"
flow = "18 m3/min FAD"
pressure = "8 bar(a)"
pressure_drop = "0.4 bar"
dew_point = "-40 degC"
purge = "15 %"

[[pipe]]
name = "Tube"
diameter = "50 mm"
roughness = "0.05 mm"
max_pressure = "17 bar(a)"
"""
MINE = ("--catalogue", "mine.toml")
JSON = ("--format", "json")


@pytest.fixture(autouse=True)
def _mine(tmp_path):
    (tmp_path / "mine.toml").write_text(SHEETS)


@pytest.mark.parametrize(
    ("flags", "wanted"),
    [
        ((), "Small Large Small Towers Tube"),
        (("--type", "pipe"), "Tube"),
        (("--type", "compressors", "--flow", "6 m3/min FAD"), "Small Large"),
        (("--flow", "7 m3/min FAD"), "Large Small Towers"),
        (("--max-flow", "6 m3/min FAD"), "Small"),
        (("--pressure", "9 bar(g)"), "Large Tube"),
        (("--pressure", "3.5 bar(g)", "--type", "compressor"), "Small"),
        (("--pressure", "20 bar(g)"), ""),
        (("--oil-free",), "Large"),
    ],
)
def test_list_filters(run, flags, wanted):
    data = run("catalogue", "list", "mine.toml", *flags, *JSON).json
    rows = [row for key in ("compressors", "dryers", "pipes") for row in data[key]]
    assert [row["model"] for row in rows] == [f"mine/{name}" for name in wanted.split()]


def test_list_gives_the_rated_point_or_the_one_asked_for(run):
    small, _ = run("catalogue", "list", "mine.toml", *JSON).json["compressors"]
    assert (small["flow_m3_s"], small["power_w"]) == approx((0.1, 40e3))
    _, large = run("catalogue", "list", "mine.toml", "--pressure", "8 bara", *JSON).json[
        "compressors"
    ]
    assert large["power_w"] == approx(90e3 * (8 ** (2 / 7) - 1) / (11 ** (2 / 7) - 1))


def test_the_whole_list_fits_80_columns(run):
    done = run("catalogue", "list")
    assert "atlas-copco/GA 110" in done.out and "estimated figures" in done.out
    assert max(map(len, done.out.splitlines())) <= 80


def test_show_gives_fields_source_and_estimates(run):
    data = run("catalogue", "show", "mine/Small", "--type", "compressor", *MINE, *JSON).json
    fields = {row["key"]: (row["written"], row["estimated"]) for row in data["fields"]}
    assert data["entry"]["source"] == "Invented"
    assert (fields["power"], fields["idle_power"]) == (("40 kW", False), ("10 kW", True))
    assert fields["approach"] == ("(the kind's default)", True)


def test_compare_follows_the_closed_forms(run):
    site = ("--site-pressure", "1 bar(a)", "--pressure", "7 bar(g)")
    data = run("catalogue", "compare", "mine/Small", "Large", *MINE, *site, *JSON).json
    small, large = data["compressors"]
    assert small["specific_power_j_m3"] == approx(40e3 / 0.1)
    assert small["isentropic_efficiency"] == approx(3.5e5 * 0.1 * (8 ** (2 / 7) - 1) / 40e3)
    assert data["part_load"][0]["power_at_50_w"] == approx(25e3)
    assert data["part_load"][1]["power_at_25_w"] == approx(large["power_w"] / 4)
    assert "mine/Large has the lowest" in data["verdict"]


def test_compare_takes_the_site(run):
    site = ("--altitude", "1000 m", "--temperature", "35 degC")
    data = run("catalogue", "compare", "mine/Small", *MINE, *site, *JSON).json
    assert data["conditions"]["pressure_pa"] == approx(8e5 - 101325 + 89875, abs=1)
    thinner = 0.89875 * 293.15 / 308.15
    assert data["compressors"][0]["flow_m3_s"] == approx(0.1 * thinner, rel=1e-3)


def test_compare_gives_no_figures_for_a_machine_that_cannot_run(run):
    done = run("catalogue", "compare", "mine/Small", "Large", *MINE, "--pressure", "11 bara", *JSON)
    assert done.code == 1 and done.json["findings"][0]["subject"] == "mine/Small"
    assert [row["power_w"] is None for row in done.json["compressors"]] == [True, False]
    assert {point["model"] for point in done.json["curves"]} == {"mine/Large"}


def test_compare_gives_dryers_the_same_air(run):
    words = ("mine/Towers", "mine/Small", *MINE, "--temperature", "25 degC", "--plot", "a.svg")
    data = run("catalogue", "compare", *words, *JSON).json
    towers, small = data["dryers"]
    assert (small["load"], small["pressure_drop_pa"], small["dew_point_k"]) == approx(
        (1, 2e4, 276.15), rel=1e-4
    )
    assert (towers["load"], towers["pressure_drop_pa"]) == approx((0.5, 1e4))
    assert (towers["purge_m3_s"], towers["dew_point_k"]) == approx((0.045, 233.15), rel=1e-4)
    assert "2 of 2" in data["verdict"] and "mine/Towers loses the least" in data["verdict"]
    assert Path("a.svg").read_text().count("mine/Towers") == 3  # drop, dew point and purge


def test_compare_does_not_recommend_an_overloaded_dryer(run):
    words = ("mine/Towers", "mine/Small", *MINE, "--flow", "12 m3/min FAD")
    data = run("catalogue", "compare", *words, *JSON).json
    assert "1 of 2" in data["verdict"]
    assert ("overloaded", "mine/Small") in [(f["code"], f["subject"]) for f in data["findings"]]


def test_compare_feeds_each_filter_the_oil_that_it_is_made_for(run):
    names = [f"treatment/Generic {name} 10" for name in ("coalescing", "carbon")]
    coarse, carbon = run("catalogue", "compare", *names, *JSON).json["filters"]
    assert carbon["oil_kg_m3"] < carbon["inlet_oil_kg_m3"] < coarse["inlet_oil_kg_m3"]
    assert coarse["oil_kg_m3"] < coarse["inlet_oil_kg_m3"]


NEW_FAMILIES = """
import ringmain
from ringmain.equipment import EndUse, Iso6358, PressureRegulator, Restriction
from ringmain.units import MassFlow

class Drill(EndUse):
    kind = "my-drill"
    flow: MassFlow
    def mass_flow(self, feed):
        return self.flow * feed.pressure / self.pressure

class Cock(Iso6358, Restriction):
    kind = "my-iso"

class Reducer(Iso6358, PressureRegulator):
    kind = "my-iso"
    def outlet_pressure(self, setting, inlet): return setting

@ringmain.hookimpl
def ringmain_kinds():
    return [Drill, Cock, Reducer]
"""


def test_end_uses_valves_and_regulators_are_listed_shown_and_validated(run, install):
    install("vendor", NEW_FAMILIES)
    throttle = 'kind = "my-iso"\nconductance = "5 l/(s bar)"\ncritical_ratio = 0.3\n'
    Path("new.toml").write_text(
        'format = 1\nname = "new"\nsource = "Invented"\n'
        '[[consumer]]\nname = "D"\nkind = "my-drill"\nflow = "8 l/s FAD"\n'
        f'[[valve]]\nname = "V"\n{throttle}[[regulator]]\nname = "R"\n{throttle}'
    )
    data = run("catalogue", "list", "new.toml", *JSON).json
    assert data["consumers"][0]["flow_m3_s"] == approx(0.008)
    choked = 0.005 * 7.31325 * 1.185 / 1.1884  # ISO 6358, as free air
    share = (1 - ((6.81325 / 7.31325 - 0.3) / 0.7) ** 2) ** 0.5
    for (row,) in (data["valves"], data["regulators"]):
        assert (row["choked_flow_m3_s"], row["flow_m3_s"]) == approx(
            (choked, share * choked), rel=1e-3
        )
    shown = run("catalogue", "show", "new/D", "--catalogue", "new.toml", *JSON).json
    assert shown["rated"]["flow_m3_s"] == approx(0.008)
    assert "3 sound" in run("catalogue", "validate", "new.toml").out


@pytest.mark.parametrize("model", ["steel-sch40/1-1/2in", 'steel-sch40/1 1/2"', "1.5 in sch 40"])
def test_show_takes_every_name_that_a_plant_takes(run, model):
    shown = run("catalogue", "show", model)
    assert shown.code == 0 and shown.out == run("catalogue", "show", "steel-sch40/DN40").out


def test_a_list_of_large_and_small_entries_shows_the_small_flows(run):
    listing = run("catalogue", "list", "treatment", "--type", "dryer").out
    assert re.search(r" adsorption +0.05 ", listing)


def test_compare_names_every_unit_of_a_tie(run):
    models = ("treatment/Generic refrigerant 10", "treatment/Generic heatless (-40) 10")
    verdict = run("catalogue", "compare", *models, *JSON).json["verdict"]
    assert f"{' and '.join(models)} each lose 0.2" in verdict


def test_compare_says_when_the_winner_is_an_estimate(run):
    assert (
        "is an estimate"
        in run("catalogue", "compare", "generic/Screw 75-7.5", *JSON).json["verdict"]
    )


@pytest.mark.parametrize(
    ("words", "cure"),
    [
        (("list", "--pressure", "7 bar"), '"7 bar(g)" or "7 bar(a)"\n'),
        (("list", "--flow", "500 cfm"), "500 cfm FAD"),
        (("list", "--flow", "2 kg/s", "--max-flow", "1 kg/s"), "swap them"),
        (("list", "--type", "drier"), 'did you mean "dryer"'),
        (("list", "coper"), 'did you mean "copper"'),
        (("show", "mine/Smal", *MINE), 'did you mean "mine/Small"'),
        (("show", "mine/Small", *MINE), "--type"),
        (("show", "DN40"), "write it in full"),
        (("show", "copper"), "catalogue list copper"),
        (("compare", "mine/Tube", *MINE), "is a pipe, not a compressor"),
        (("compare", "reciprocating/Booster 40 bar"), "--suction"),
        (("compare", "mine/Large", *MINE, "--pressure", "0 barg"), "above the pressure"),
        (("compare", "mine/Large", *MINE, "--site-pressure", "1 barg"), "--site-pressure"),
        (("compare", "mine/Large", *MINE, "--humidity", "60"), "--humidity"),
        (("compare", "mine/Large", *MINE, "--flow", "1 kg/s"), "does not apply"),
        (("compare", "mine/Towers", "mine/Large", *MINE), "is a compressor, not a dryer"),
        (("compare", "mine/Towers", *MINE, "--inlet-temperature", "200 degC"), "too hot"),
        (("validate", "gone.toml"), "cannot be read"),
    ],
)
def test_bad_input_exits_2_with_the_cure(run, words, cure):
    done = run("catalogue", *words)
    assert (done.code, done.out) == (2, "") and cure in done.err


@pytest.mark.parametrize(
    ("old", "new", "status", "code"),
    [
        ('"40 kW"', '"14 kW"', 1, "power-above-isothermal"),
        ('"0.2 bar"', '"20 bar"', 1, "passes-its-flow"),
        ('"3 degC"', '"38 degC"', 1, "dries"),
        ('"40 kW"', '"400 kW"', 0, "implausible"),
        ('"3 degC"', '"-40 degC"', 0, "implausible"),
        ('"0.05 mm"', '"5 mm"', 0, "implausible"),
        (SHEETS[SHEETS.index("[[") :], "", 0, "empty"),
    ],
    ids=lambda value: str(value)[:22],
)
def test_validate_tells_the_impossible_from_the_doubtful(run, old, new, status, code):
    Path("mine.toml").write_text(SHEETS.replace(old, new))
    done = run("catalogue", "validate", "mine.toml", *JSON)
    assert (done.code, [finding["code"] for finding in done.json["findings"]]) == (status, [code])


def test_validate_passes_the_sound_and_refuses_the_malformed(run, plant_file):
    assert run("catalogue", "validate", "mine.toml", *JSON).json["findings"] == []
    Path("mine.toml").write_text(SHEETS.replace("oil_free", "oilfree"))
    done = run("catalogue", "validate", "mine.toml")
    assert done.code == 2 and 'mine.toml: compressor "Large", oilfree' in done.err
    assert "is a plant" in run("catalogue", "validate", plant_file()).err


def test_validate_takes_an_installed_name(run):
    done = run("catalogue", "validate", "atlas-copco", *JSON)
    assert done.code == 0
    assert [finding["subject"][:14] for finding in done.json["findings"]] == ["atlas-copco/ZR"] * 2


def test_import_names_the_catalogue_and_never_overwrites_unasked(run, examples):
    words = ("catalogue", "import", "cagi", examples / "cagi-sheets.csv", "--output")
    assert run(*words, "mine.toml").code == 2 and Path("mine.toml").read_text() == SHEETS
    assert run(*words, "new.toml", *JSON).json["imported"]
    assert run(*words, "mine.toml", "--force", "--name", "other").code == 0
    names = [tomllib.loads(Path(f"{n}.toml").read_text())["name"] for n in ("new", "mine")]
    assert names == ["new", "other"]


def test_import_writes_nothing_when_nothing_is_sound(run, examples):
    header = (examples / "cagi-sheets.csv").read_text().splitlines()[0]
    Path("a.csv").write_text(f"{header}\n{'x,' * header.count(',')}x\n")
    assert run("catalogue", "import", "cagi", "a.csv", "-o", "a.toml").code == 1
    assert not Path("a.toml").exists()
    assert "is also" in run("catalogue", "import", "cagi", "a.csv", "-o", "a.csv", "--force").err


def test_a_vendors_importer_gets_its_options_and_is_read_back(install, run):
    source = """
    import ringmain
    from ringmain.commands import Importer, Option
    from ringmain.report import Result

    class Done(Result):
        title = "Done"
        verdict = lambda self: "Done."
        tables = lambda self: ()

    def copy(path, name, junk=""):
        return path.read_text() + junk, Done()

    @ringmain.hookimpl
    def ringmain_commands():
        return [Importer(name="copy", help="", example="", run=copy, options=(Option("junk", ""),))]
    """
    install("acme", source)
    words = ("catalogue", "import", "copy", "mine.toml", "-o", "out.toml")
    assert run(*words, "--junk", "a = 1").code == 2 and not Path("out.toml").exists()
    assert run(*words).code == 0 and Path("out.toml").read_text() == SHEETS


def test_the_cagi_sample_imports_and_returns_its_own_figures(run, reference_data):
    sample = reference_data / "compressors" / "cagi_sample.csv"
    done = run("catalogue", "import", "cagi", sample, "--output", "sample.toml", *JSON)
    assert done.code == 0 and "800 kW" in done.json["left_out"][0]["reason"]
    assert run("catalogue", "validate", "sample.toml").code == 0
    listed = run("catalogue", "list", "sample.toml", *JSON).json["compressors"]
    with sample.open(encoding="utf-8-sig", newline="") as file:
        _, *rows = csv.reader(file)
    assert len({row["model"] for row in listed}) == len(rows) - len(done.json["left_out"])
    for imported, row in zip(done.json["imported"], listed, strict=True):
        cells = rows[imported["line"] - 2]
        numbers = [float(cell) for cell in cells if cell.replace(".", "", 1).isdigit()]
        assert approx(row["flow_m3_s"] / CFM) in numbers and approx(row["power_w"] / 1e3) in numbers
        assert approx((row["pressure_pa"] - 101325) / PSI) in numbers
        if "VSD" in row["model"]:
            assert row["control"] == "variable-speed"
