"""Logs that a single store of air, or the plant file's own figures, would misread."""

from pathlib import Path

import pytest
from pytest import approx

import ringmain

CASES = Path(__file__).with_name("cases")
M3_MIN, YEAR = 1e5 / (287.05 * 293.15) / 60, 8760 * 3600


def audited(name):
    return ringmain.audit(ringmain.load(CASES / name / "plant.toml"), log=CASES / name / "log.csv")


def severities(result):
    return {finding.code: finding.severity for finding in result.findings}


@pytest.mark.parametrize(("name", "saved"), [("check-valve", 1.1e3), ("yard-receiver", 8.9e3)])
def test_storage_behind_a_valve_or_a_pipe(name, saved):
    result = audited(name)
    (row,) = result.measures
    assert result.totals.mean_demand_kg_s == approx(3.2 * M3_MIN, rel=0.02)
    assert row.yearly_energy_saved_j == approx(saved * YEAR, rel=0.06)
    assert row.yearly_energy_saved_low_j < saved * YEAR < row.yearly_energy_saved_high_j
    assert row.most_uncertain == "storage"


def test_idle_spells_correct_the_storage():
    """26 cycles at 144 kW for 1 min, 25 idle at 40 kW for 6 min, and the last for 4."""
    result = audited("idle-spells")
    stopped, logged = 40 * (25 * 3 + 1), 26 * 144 + 40 * (25 * 6 + 4)
    assert result.combined.saved_share == approx(stopped / logged, rel=0.02)
    # 900 cfm x 1/7 for 6 min, over a band of 10 psi
    assert result.totals.storage_m3 == approx(900 / 7 * 6 * 1.47 * 0.3048**3, rel=0.02)
    assert result.totals.file_storage_m3 == 10
    assert severities(result)["storage-differs"] == "warning"


def test_a_drives_current_goes_with_its_logged_voltage(tmp_path):
    assert audited("drive-amps").totals.mean_power_w == approx(38.0e3, rel=0.005)
    lines = (CASES / "drive-amps" / "log.csv").read_text().splitlines()
    (log := tmp_path / "log.csv").write_text("\n".join(x.rpartition(",")[0] for x in lines))
    lower = {"audit": {"measure": [{"kind": "lower-pressure", "by": "0.05 bar"}]}}
    plant = ringmain.load(CASES / "drive-amps" / "plant.toml").changed(set=lower)
    result = ringmain.audit(plant, log=log)
    assert severities(result)["amps-of-a-drive"] == "warning"
    assert result.combined.most_uncertain == "power factor"
