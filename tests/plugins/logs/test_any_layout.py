"""One log in random layouts always gives the same energy and start, or says why it cannot."""

import pytest
from fixtures import exports
from fixtures.logs import PLANT, random_log
from pytest import approx

import ringmain
from ringmain_audit._logged._log import read_log
from ringmain_audit._settings import Audit
from ringmain_logs import describe_log

ABOUT_ROWS = {"unreadable-rows", "gaps", "repeated-header", "rows-without-time"}


def read(plant, *files):
    """The start, the energy in kWh, and the codes of the warnings that are not about rows."""
    log = read_log(plant, plant.section("audit", Audit), files, None)
    kwh = sum(channel.values @ channel.widths for channel in log.powers.values()) / 3.6e6
    warned = {f.code for f in log.findings if f.severity != "info"} - ABOUT_ROWS
    return log.stamp(log.first), kwh, warned


@pytest.mark.seeded
def test_energy_and_start_do_not_depend_on_the_layout(seeds, tmp_path):
    plant, asked = ringmain.loads(PLANT, tmp_path / "plant.toml"), 0
    for seed in (tried := seeds(30, 300)):
        log = random_log(seed)
        (path := tmp_path / log.name).write_bytes(log.content)
        clean = f"{log.start:%Y-%m-%d %H:%M}", approx(log.kwh, rel=1e-5)
        try:
            assert read(plant, path)[:2] == clean, seed
        except ringmain.InputError as error:
            asked += 1
            if not (log.open_order and "--date-order" in str(error)):
                raise
            continue
        stated = plant.changed(set={"audit": {"log": [describe_log(path, plant).proposal]}})
        assert read(stated)[:2] == clean, seed
        assert read(stated)[2] <= {"time-goes-back", "doubtful-date"}, seed
    assert asked < len(tried) / 4


@pytest.mark.seeded
def test_a_historian_s_export_gives_the_clean_energy(seeds, tmp_path):
    """Unaided, it may warn that the readings are in doubt. With keys, it is right and quiet."""
    file, path, wrong = tmp_path / "plant.toml", tmp_path / "log.csv", []
    plant = ringmain.loads(exports.PLANT, file)
    for seed in (tried := seeds(40, 600)):
        export = exports.random_export(seed)
        path.write_text(export.text)
        clean = approx(export.kwh, rel=1e-5)
        true = plant.changed(set={"audit": {"log": [{"file": "log.csv", **export.keys}]}})
        assert read(true)[1:] == (clean, set()), seed
        try:
            _, kwh, warned = read(plant, path)
        except ringmain.InputError as error:  # A log with few changes has too few readings.
            assert export.keys.get("readings") == "on-change" and "on-change" in str(error), seed
            kwh, warned = None, {"written-on-change"}
        if kwh != clean:
            assert "written-on-change" in warned, seed
            wrong.append(seed)
            continue
        for described in (describe_log(path, plant), describe_log(path)):
            printed = ringmain.loads(exports.PLANT + described.keys, file)
            assert read(printed)[1:] == (clean, set()), seed
    assert len(wrong) < len(tried) / 20
