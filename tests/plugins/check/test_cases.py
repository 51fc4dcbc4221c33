"""The worked cases, through the command line."""

import re

import pytest

import ringmain


def by_name(rows, key):
    return {row["name"]: row[key] for row in rows}


def test_ring_main(run, examples):
    done = run("check", examples / "ring-main.toml", "--format", "json")
    assert (done.code, done.json["ok"]) == (0, True)
    expected = {"room": 801325, "tee": 799346, "press": 779428, "paint": 777350}
    expected |= {"assembly": 778223, "packing": 787763, "spare": 787763, "lab": 776797}
    assert by_name(done.json["nodes"], "pressure_pa") == pytest.approx(expected, abs=100)
    assert by_name(done.json["pipes"], "mass_flow_kg_s")["ring 3"] == pytest.approx(
        -0.0259, rel=0.02
    )


def test_blow_moulder_line(run, examples):
    done = run("check", examples / "blow-moulder-line.toml", "--format", "json")
    (line,) = done.json["pipes"]
    found = [line["reynolds"], line["friction_factor"], line["pressure_drop_pa"]]
    assert found == pytest.approx([8.03e5, 0.02175, 36050], rel=0.005)
    assert done.code == 0


def test_edible_oil_works_fails_and_names_the_cure(run, examples):
    done = run("check", examples / "edible-oil-works.toml", "--format", "json")
    totals, cure = done.json["totals"], done.json["cures"][0]
    assert (done.code, done.json["ok"]) == (1, False)
    assert all(row["margin_pa"] < 0 for row in done.json["consumers"])
    assert totals["demand_kg_s"] == pytest.approx(0.7786, rel=0.005)
    assert 1 < totals["capacity_kg_s"] / totals["demand_kg_s"] < 1.05
    assert 6.70e5 < totals["required_pressure_pa"] < 6.87e5
    assert "soap line to a bore of 100 mm" in cure["summary"]
    errors = [each["code"] for each in done.json["findings"] if each["severity"] == "error"]
    assert errors == ["low-pressure"] * 5 + ["raise-pressure"]


def test_the_higher_setting_works_and_a_step_less_leaves_too_little_margin(examples, followed):
    path = examples / "edible-oil-works.toml"
    mixed, raising = ringmain.check(ringmain.load(path)).to_dict()["cures"]
    assert 0 < mixed["power_change_w"] < raising["power_change_w"]
    assert followed(path, mixed["changes"]).ok and followed(path, raising["changes"]).ok
    less = [c | {"value": f"{float(c['value'][:4]) - 0.05} bar(a)"} for c in raising["changes"]]
    assert min(row.margin_pa for row in followed(path, less).consumers) < 1e4 < raising["margin_pa"]


def test_the_advised_bore_gains_what_is_promised(examples):
    text = (examples / "edible-oil-works.toml").read_text()
    text = text.replace('min_pressure = "6.2 bar(a)"', 'min_pressure = "5.5 bar(a)"')
    before = ringmain.check(ringmain.loads(text))
    after = ringmain.check(ringmain.loads(text.replace('"80 mm"', '"100 mm"')))
    (advice,) = [f for f in before.findings if f.code == "enlarge-pipe"]
    gain = (after.consumers[0].pressure_pa - before.consumers[0].pressure_pa) / 1e5
    assert advice.subject == "soap line"
    assert "100 mm" in advice.message
    assert float(re.search(r"([\d.]+) bar more", advice.message)[1]) == pytest.approx(
        gain, abs=0.005
    )


def test_edible_oil_lines_from_a_fixed_header(examples):
    text = (examples / "edible-oil-works.toml").read_text()
    head, lines = text[: text.index("[[compressor]]")], text[text.index("[[node]]") :]
    supply = '[[supply]]\nname = "s"\nnode = "header"\npressure = "6.2 bar(a)"\n'
    lines = lines.replace("count =", "k_rough = 2, k_re = 1, count =")
    result = ringmain.check(ringmain.loads(head + supply + lines))
    drops = [pipe.pressure_drop_pa for pipe in result.pipes]
    assert drops == pytest.approx([30090, 15370, 5850, 3310, 9640], rel=0.01)
    assert result.totals.required_pressure_pa == pytest.approx(6.487e5, abs=500)
    # The 5 m rise weighs 347 Pa at the header's pressure, and less along the line as it falls.
    (height,) = [row.pressure_drop_pa for row in result.budget if row.item == "Height"]
    assert height == pytest.approx(347 * (1 - 30090 / 2 / 6.2e5), rel=0.005)


def test_the_budget_adds_up_from_unload_to_consumer(examples):
    result = ringmain.check(ringmain.load(examples / "edible-oil-works.toml"))
    assert result.worst_path == ("Dryer bank", "Filter bank", "soap line")
    lost = sum(row.pressure_drop_pa or 0 for row in result.budget)
    assert 7e5 - lost == pytest.approx(result.consumers[0].pressure_pa, abs=1)


def test_the_starter_passes_with_no_warning(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert run("init", "plant.toml").code == 0
    done = run("check", "plant.toml")
    assert done.code == 0
    assert done.out.splitlines()[1].startswith("OK")
    assert "warning" not in done.out
    assert run("init", "plant.toml").code == 2
