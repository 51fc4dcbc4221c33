"""`--write`, and the command line."""

import csv
import json
import re
import shutil
from dataclasses import replace

import pytest

import ringmain


@pytest.mark.parametrize("name", ["wire-works.toml", "joinery.toml"])
def test_the_written_plant_keeps_its_comments_and_passes_the_check(run, examples, tmp_path, name):
    out = tmp_path / "plant.toml"
    assert run("size", examples / name, "--write", out).code == 0
    assert run("check", out).code == 0
    text = out.read_text()
    assert re.findall("#.*", text) == re.findall("#.*", (examples / name).read_text())
    assert text.count("standby = true") == 1 and not re.search(r'model = "\S*auto"', text)


def test_sizing_a_sized_plant_changes_nothing(brief, sized, tmp_path):
    first, second = tmp_path / "a.toml", tmp_path / "b.toml"
    text = brief("standby = 2", edit={'min_pressure = "6 bar(g)"': 'quality = "1.2.1"'})
    assert sized(text.replace("\n", "\r\n"), write=first).ok
    assert ringmain.size(ringmain.load(first), write=second).bill[0].type == "fan"
    assert first.read_bytes() == second.read_bytes()
    assert first.read_bytes().count(b"\n") == first.read_bytes().count(b"\r\n")


def test_an_existing_file_needs_force(brief, sized, tmp_path):
    out = tmp_path / "plant.toml"
    out.write_text("mine")
    with pytest.raises(ringmain.InputError, match="already exists"):
        sized(brief(), write=out)
    assert out.read_text() == "mine"
    assert sized(brief(), write=out, force=True).written == str(out)


def test_paths_still_work_from_another_folder(run, examples, tmp_path):
    home, away = tmp_path / "home", tmp_path / "away" / "deep"
    home.mkdir()
    away.mkdir(parents=True)
    shutil.copy(examples / "acme.toml", home)
    (home / "users.csv").write_text("name,node,flow\nU,shop,100 m3/h FAD\n")
    (home / "brief.toml").write_text(
        'format = 1\ncatalogues = ["./acme.toml", "copper"]  # ours\n'
        'supply = [{ name = "S", node = "a", pressure = "7 bar(g)" }]\n'
        'pipe = [{ name = 1, from = "a", to = "shop", length = "9 m", model = "auto" }]\n'
        '[network]\nconsumers = "users.csv"\n'
    )
    assert run("size", home / "brief.toml", "--write", away / "plant.toml").code == 0
    assert run("check", away / "plant.toml").code == 0
    assert '["../../home/acme.toml", "copper"]  # ours' in (away / "plant.toml").read_text()


def test_pipes_from_a_spreadsheet_are_written_in_the_toml_file(brief, run, tmp_path):
    (tmp_path / "p.csv").write_text("name,from,to,length (m),model\nP,tank,shop,40,copper/auto\n")
    supply = '{ name = "S", node = "tank", pressure = "7 bar(g)" }'
    text = brief(compressor="", dryer="", receiver="", pipe="", supply=supply)
    path = tmp_path / "brief.toml"
    path.write_text(text + '[network]\npipes = "./p.csv"\n')
    (row,) = csv.DictReader(run("size", path, "--table", "pipes").out.splitlines())
    assert row["model"].startswith("copper/") and "auto" not in row["model"]
    sheet = (tmp_path / "p.csv").read_bytes()
    assert run("size", path, "--write", tmp_path / "out.toml").code == 0
    assert ringmain.load(tmp_path / "out.toml").pipes[0].model == row["model"]
    assert (tmp_path / "p.csv").read_bytes() == sheet


def test_the_change_in_json_gives_the_designed_plant(brief):
    plant = ringmain.loads(brief(edit={'min_pressure = "6 bar(g)"': 'quality = "1.2.1"'}))
    result = ringmain.size(plant)
    applied = plant.changed(**json.loads(json.dumps(result.to_dict()))["change"])
    assert applied.text == result.plant.text and "auto" not in applied.text
    assert ringmain.check(ringmain.loads(applied.text)).ok


def test_what_was_replaced_in_python_is_sized_and_saved(brief, tmp_path):
    plant = ringmain.loads(brief())
    longer = replace(plant, pipes=(plant.pipes[0].model_copy(update={"length": 900.0}),))
    result = ringmain.size(longer, write=tmp_path / "out.toml")
    (pipe,) = ringmain.load(tmp_path / "out.toml").pipes
    assert pipe.length == 900 and pipe.model == result.pipes[0].model


def test_the_bill_as_csv(run, examples):
    out = run("size", examples / "wire-works.toml", "--table", "bill").out
    rows = list(csv.DictReader(out.splitlines()))
    assert {row["type"] for row in rows} >= {"compressor", "dryer", "filter", "receiver", "fan"}
    assert sum(float(row["length_m"]) for row in rows if row["type"] == "pipe") == 858


def test_check_points_to_size(run, examples):
    done = run("check", examples / "wire-works.toml")
    assert done.code == 2 and "ringmain size" in done.err


def test_tables_of_several_sorts_keep_their_order(sized, tmp_path):
    text = 'format = 1\n[[supply]]\nname = "S"\nnode = "n0"\npressure = "7 bar(g)"\n'
    for n in (1, 2):
        text += f'\n# Hall {n}\n[[pipe]]\nname = "p{n}"\nfrom = "n0"\nto = "n{n}"\nlength = "9 m"\n'
        text += 'model = "copper/auto"  # brazed\n[[pipe.fittings]]\nkind = "fixed-k"\nk = 1\n'
        text += f'\n# Its press\n[[consumer]]\nname = "u{n}"\nnode = "n{n}"\nflow = "0.01 kg/s"\n'
    result = sized(text, write=tmp_path / "plant.toml")
    assert (tmp_path / "plant.toml").read_text() == text.replace("auto", result.pipes[0].size)


def test_a_sheet_keeps_its_part_from_another_folder(run, brief, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "users.csv").write_bytes("name,node,flow\nШлиф,shop,9 m3/h FAD\n".encode("cp1251"))
    supply = '{ name = "S", node = "tank", pressure = "7 bar(g)" }'
    text = brief(compressor="", dryer="", receiver="", consumer="", supply=supply)
    (tmp_path / "brief.toml").write_text(text + '[network]\nconsumers = "users.csv#cp1251"\n')
    assert run("size", tmp_path / "brief.toml", "--write", tmp_path / "out/plant.toml").code == 0
    assert ringmain.load(tmp_path / "out/plant.toml").consumers[0].name == "Шлиф"


@pytest.mark.parametrize("name", ["brief.toml", "users.csv", "acme.toml"])
def test_an_input_is_never_replaced(run, brief, examples, tmp_path, name):
    shutil.copy(examples / "acme.toml", tmp_path)
    (tmp_path / "users.csv").write_text("name,node,flow\nU,shop,100 m3/h FAD\n")
    text = brief(consumer="", top='catalogues = ["./acme.toml", "treatment", "steel-en10255"]')
    (tmp_path / "brief.toml").write_text(text + '[network]\nconsumers = "users.csv"\n')
    before = (tmp_path / name).read_bytes()
    done = run("size", tmp_path / "brief.toml", "--write", tmp_path / name, "--force")
    assert done.code == 2 and "also an input" in done.err
    with pytest.raises(ringmain.InputError, match="also an input"):
        ringmain.size(ringmain.load(tmp_path / "brief.toml"), write=tmp_path / name, force=True)
    assert (tmp_path / name).read_bytes() == before
