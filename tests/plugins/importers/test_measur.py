"""`import measur`, on a small made-up export and on MEASUR's own example."""

import gzip
import json
import tomllib
from math import sqrt

import pytest
from pytest import approx

import ringmain
from ringmain_simulate.engine import machine

KWH, PSI, CFM, GALLON = 3.6e6, 6894.757, 0.3048**3 / 60, 3.785412e-3
AIR = 14.5 * PSI / (287.05 * 293.15)
WORK, REST = [45.0] * 6 + [100.0] * 12 + [45.0] * 6, [40.0] * 24
SECOND = [0.0] * 6 + [60.0] * 12 + [0.0] * 6
ENERGY = 250 * (sum(WORK) + sum(SECOND)) + 100 * sum(REST)


def point(pressure, flow, power):
    return {"dischargePressure": pressure, "airflow": flow, "power": power}


def screw(key, load=100, control=4, kind=1, **points):
    usual = {
        "fullLoad": point(load, 600, 100),
        "maxFullFlow": point(load + 10, 596, 105),
        "noLoad": point(15, 0, 25),
        "unloadPoint": {"isDefaultPower": True},
    }
    return {
        "itemId": key,
        "name": key.upper(),
        "nameplateData": {"compressorType": kind},
        "compressorControls": {"controlType": control, "automaticShutdown": key == "b"},
        "designDetails": {"blowdownTime": 30, "modulatingPressureRange": None},
        "performancePoints": usual | points,
    }


def hours(key, day, powers):
    """With flows as a straight line from idling gives them."""
    data = [
        {"timeInterval": n, "order": (1 if key == "a" else 2) if power else 0, "power": power}
        | {
            "percentPower": power,
            "airflow": 8 * (power - 25),
            "percentCapacity": (power - 25) / 0.75,
        }
        for n, power in enumerate(powers)
    ]
    return {"compressorId": key, "dayTypeId": day, "profileSummaryData": data}


def on_days(**keys):
    return [{"dayTypeId": day, **keys} for day in ("work", "rest")]


def export():
    """The export, and the assessment inside it."""
    nozzles = {"name": "Nozzles", "implementationCost": 300, "airflowReduction": 20}
    nozzles["reductionData"] = on_days(data=[{"applyReduction": True}] * 24)
    leaks = {"order": 1, "leakFlow": 40, "leakReduction": 50, "implementationCost": 900}
    air = {
        "systemBasics": {"electricityCost": 0.1, "demandCost": 7},
        "systemInformation": {
            "totalAirStorage": 6000,
            "atmosphericPressure": 14.5,
            "multiCompressorSystemControls": "cascading",
            "co2SavingsData": {"totalEmissionOutputRate": 400},
        },
        "compressorInventoryItems": [screw("a"), screw("b", load=95)],
        "compressedAirDayTypes": [
            {"dayTypeId": "work", "name": "Work", "numberOfDays": 250, "profileDataType": "power"},
            {"dayTypeId": "rest", "name": "Rest", "numberOfDays": 100, "profileDataType": "power"},
        ],
        "systemProfile": {
            "systemProfileSetup": {"dataInterval": 1},
            "profileSummary": [
                hours("a", "work", WORK),
                hours("b", "work", SECOND),
                hours("a", "rest", REST),
                hours("b", "rest", [0] * 24),
            ],
        },
        "endUseData": {
            "endUseDayTypeSetup": {"dayTypeLeakRates": on_days(dayTypeLeakRate=80)},
            "endUses": [
                {"endUseName": "Tools", "requiredPressure": 80}
                | {"dayTypeEndUses": on_days(averageAirflow=100, regulated=False)}
            ],
        },
        "modifications": [
            {
                "name": "First",
                "reduceAirLeaks": leaks,
                "improveEndUseEfficiency": {"order": 3, "endUseEfficiencyItems": [nozzles]},
                "reduceSystemAirPressure": {"order": 2, "averageSystemPressureReduction": 5},
                "addPrimaryReceiverVolume": {"order": 100, "increasedVolume": 1},
            },
            {
                "name": "Second",
                "reduceAirLeaks": dict(leaks),
                "addPrimaryReceiverVolume": {"order": 2, "increasedVolume": 1000},
            },
        ],
    }
    entry = {
        "assessment": {"name": "Mill", "type": "CompressedAir", "compressedAirAssessment": air},
        "settings": {"unitsOfMeasure": "Imperial", "facilityInfo": {"companyName": "Acme"}},
    }
    return {"origin": "AMO-TOOLS-DESKTOP", "assessments": [entry]}, air


def entries(air):
    for each in air["systemProfile"]["profileSummary"]:
        yield from each["profileSummaryData"]


def in_metric(value, key=""):
    if isinstance(value, dict):
        return {name: in_metric(item, name) for name, item in value.items()}
    if isinstance(value, list):
        return [in_metric(item) for item in value]
    if key == "unitsOfMeasure":
        return "Metric"
    if key == "atmosphericPressure":
        return value * PSI / 1e3
    if key in ("dischargePressure", "requiredPressure", "averageSystemPressureReduction"):
        return value * PSI / 1e5
    if key in ("airflow", "averageAirflow", "dayTypeLeakRate", "leakFlow", "airflowReduction"):
        return value * CFM * 60
    return value * GALLON if key in ("totalAirStorage", "increasedVolume") else value


class Desk:
    """Imports into one folder."""

    def __init__(self, run, folder):
        self.run, self.source, self.output = run, folder / "mill.json", folder / "mill.toml"
        self.log = folder / "mill-power.csv"
        self.document, self.air = export()

    def attempt(self, *flags, data=None):
        self.source.write_bytes(json.dumps(self.document).encode() if data is None else data)
        return self.run("import", "measur", self.source, "--output", self.output, *flags)

    def load(self, *flags, data=None):
        done = self.attempt("--force", "--format", "json", *flags, data=data)
        assert done.code == 0, done.err
        self.result, self.tables = done.json, tomllib.loads(self.output.read_text("utf-8"))
        self.left_out = " | ".join(row["item"] for row in self.result["left_out"])
        self.codes = {finding["code"] for finding in self.result["findings"]}
        return ringmain.load(self.output)

    def audit(self):
        """With one measure that needs no simulation of its own."""
        cheap = {"audit": {"measure": [{"kind": "recover-heat", "used": 0.5}]}}
        return ringmain.audit(self.load().changed(set=cheap))


@pytest.fixture
def desk(run, tmp_path):
    return Desk(run, tmp_path)


@pytest.mark.parametrize("metric", [False, True])
def test_the_plant_has_the_figures_of_the_assessment(desk, metric):
    if metric:
        desk.document = in_metric(desk.document)
    plant = desk.load()
    first = machine(plant, plant.compressors[0], None)
    assert (first.load, first.ceiling) == approx((114.5 * PSI, 124.5 * PSI), rel=1e-4)
    full = first.full_load(first.load)
    assert (full.mass_flow, full.power) == approx((600 * CFM * AIR, 100e3), rel=2e-3)
    assert (first.idle_power, plant.compressors[0].chosen.blowdown) == approx((25e3, 30))
    assert [c["control"].get("stop_after") for c in desk.tables["compressor"]] == [None, "10 min"]
    assert plant.receivers[0].chosen.volume == approx(6000 * GALLON, rel=1e-4)
    (tools, other), (leak,) = plant.consumers, plant.leaks
    assert (tools.flow, leak.flow) == approx((100 * CFM * AIR, 80 * CFM * AIR), rel=3e-3)
    assert (tools.min_pressure, tools.unregulated) == approx((94.5 * PSI, 1), rel=1e-4)
    mean = (250 * (160 + 880) / 2 + 100 * 120) / 350
    assert tools.flow + other.flow + leak.flow == approx(mean * CFM * AIR, rel=3e-3)
    assert desk.tables["report"] == {"client": "Acme"}
    assert desk.tables["tariff"] == {
        "currency": "$", "price_per_kwh": 0.1, "demand_charge_per_kw": 7, "co2_kg_per_kwh": 0.4,
    }  # fmt: skip
    work, rest = desk.tables["simulation"]["day"]
    assert (work["name"], len(work["days"]), rest["days"]) == ("Work", 5, ["sat", "sun"])
    assert work["flows"]["values"][12] == approx(800 * (60 * CFM if metric else 1), rel=1e-3)


def test_two_commands_lead_to_an_audit_with_the_measures_of_all_scenarios(desk, run):
    desk.load()
    audit = run("audit", desk.output, "--format", "json").json
    assert audit["totals"]["yearly_energy_j"] == approx(ENERGY * KWH, rel=1e-6)
    assert [(m["name"], m["kind"], m["cost"], m["outcome"]) for m in audit["measures"]] == [
        ("Mend leaks (First, Second)", "mend-leaks", 900, "saves"),
        ("Lower the pressure (First)", "lower-pressure", 0, "saves"),
        ("Nozzles (First)", "cut-use", 300, "saves"),
        ("Add storage (Second)", "add-storage", 0, "saves"),
    ]
    assert desk.tables["audit"]["measure"][0]["share"] == "25 %"
    # Both stop 20 cfm.
    leaks, _, nozzles, _ = (m["yearly_energy_saved_j"] for m in audit["measures"])
    assert nozzles == approx(leaks, rel=0.3)


def test_the_simulated_week_draws_the_air_of_the_assessment(desk):
    desk.air["compressorInventoryItems"] = [screw("a", load=130), screw("b", load=95)]
    desk.air["compressedAirDayTypes"][1]["numberOfDays"] = 0
    desk.air["systemProfile"]["profileSummary"][:2] = [
        hours("a", "work", [100] * 24),
        hours("b", "work", [60] * 24),
    ]
    desk.air["endUseData"]["endUses"][0]["dayTypeEndUses"][0]["averageAirflow"] = 700
    result = ringmain.simulate(desk.load())
    supplied = sum(row.supplied_kg for row in result.compressors)
    assert supplied / result.duration_s == approx(880 * CFM * AIR, rel=0.01)


def test_one_scenario_can_be_chosen(desk):
    desk.load("--scenario", "Second")
    assert [m["kind"] for m in desk.tables["audit"]["measure"]] == ["mend-leaks", "add-storage"]
    assert 'did you mean "Second"' in desk.attempt("--force", "--scenario", "Secnod").err


@pytest.mark.parametrize("counts", [(200, 165), (355, 10), (100, 30), (1, 300)])
def test_day_types_that_fit_no_week_keep_the_yearly_energy(desk, counts):
    for day, count in zip(desk.air["compressedAirDayTypes"], counts, strict=True):
        day["numberOfDays"] = count
    desk.load()
    rows = [line.split(",")[1:] for line in desk.log.read_text().splitlines()[1:]]
    mean = sum(float(cell) for row in rows for cell in row) / len(rows)
    expected = counts[0] * (sum(WORK) + sum(SECOND)) + counts[1] * sum(REST)
    assert mean * desk.tables["simulation"]["hours_per_year"] == approx(expected, rel=0.003)
    assert desk.result["carried"]["stated_yearly_energy_j"] == approx(expected * KWH)


@pytest.mark.parametrize("interval", [0.25, 2, 24])
def test_any_interval_gives_the_yearly_energy(desk, interval):
    profile = desk.air["systemProfile"]
    profile["systemProfileSetup"]["dataInterval"] = interval
    for each in profile["profileSummary"]:
        noon = each["profileSummaryData"][12]
        count = int(24 / interval)
        each["profileSummaryData"] = [noon | {"timeInterval": n * interval} for n in range(count)]
    assert desk.audit().totals.yearly_energy_j == approx(24 * (250 * 160 + 100 * 40) * KWH)


@pytest.mark.parametrize("kind", ["percentPower", "powerFactor"])
def test_what_was_entered_wins_over_a_power_that_was_stored_earlier(desk, kind):
    for day in desk.air["compressedAirDayTypes"]:
        day["profileDataType"] = kind
    for entry in entries(desk.air):
        amps = 1000 * entry["power"] / (sqrt(3) * 480 * 0.8)
        entry |= {"volts": 480, "powerFactor": 0.8, "amps": amps, "power": 7, "airflow": 1}
    desk.load()
    assert desk.result["carried"]["yearly_energy_j"] == approx(ENERGY * KWH)
    assert "profile-simulated" in desk.codes
    # Blowdowns take a part of the power, so the flow lies below the straight line's 120 cfm.
    assert 90 < desk.tables["simulation"]["day"][1]["flows"]["values"][0] + 80 < 120


@pytest.mark.parametrize("kind", ["airflow", "percentCapacity"])
def test_a_profile_of_flows_gives_the_demand(desk, kind):
    for day in desk.air["compressedAirDayTypes"]:
        day["profileDataType"] = kind
    totals, mean = desk.audit().totals, (250 * (160 + 880) / 2 + 100 * 120) / 350
    assert totals.mean_demand_kg_s == approx(mean * CFM * AIR, rel=3e-3)
    assert totals.yearly_energy_j == approx(ENERGY * KWH)


def test_flows_with_no_stored_power_get_a_simulated_one(desk):
    for day in desk.air["compressedAirDayTypes"]:
        day["profileDataType"] = "airflow"
    for entry in entries(desk.air):
        entry["power"] = None
    desk.load()
    assert "profile-simulated" in desk.codes
    assert 1 < desk.result["carried"]["yearly_energy_j"] / (ENERGY * KWH) < 1.1


@pytest.mark.parametrize(
    ("control", "kind", "points", "curve", "top"),
    [
        (1, 1, {"noLoad": point(105, 0, 70)}, [(0, 0.7)], None),
        (2, 1, {"unloadPoint": point(114, 240, 84)}, [(0.4, 0.84)], 114),
        (2, 1, {"unloadPoint": point(110, 600, 105)}, [(1, 1)], 110),
        (3, 2, {"unloadPoint": point(112, 300, 66)}, [(0.5, 0.66)], 112),
        (5, 5, {}, [(0.5, 0.625)], 110),
        (6, 4, {}, [(1, 1)], 110),
        (7, 6, {"blowoff": point(100, 420, 78)}, [(0.7, 0.78)], None),
        (10, 6, {"unloadPoint": point(110, 450, 80)}, [(0.75, 0.8)], 110),
        (
            11,
            1,
            {"turndown": point(106, 120, 28), "midTurndown": point(103, 360, 61)},
            [(0.2, 0.28), (0.6, 0.61)],
            106,
        ),
    ],
)
def test_each_control_has_its_points(desk, control, kind, points, curve, top):
    desk.air["compressorInventoryItems"][0] = screw("a", control=control, kind=kind, **points)
    plant = desk.load()
    element = plant.compressors[0]
    for ours, theirs in zip(machine(plant, element, None).behaviour.curve, curve, strict=False):
        assert ours == approx(theirs, rel=2e-3)
    assert element.unload == (top and approx((top + 14.5) * PSI))
    assert element.chosen.blowdown == (30 if control in (2, 3, 11) else 0)


def test_full_load_holds_at_a_high_site(desk):
    desk.air["systemInformation"]["atmosphericPressure"] = 12.1
    plant = desk.load()
    first = machine(plant, plant.compressors[0], None)
    full = first.full_load(first.load)
    assert (full.mass_flow, full.power) == approx((600 * CFM * AIR * 12.1 / 14.5, 1e5), rel=3e-3)
    assert "power-restated" in desk.codes


def test_a_sequencer_a_spare_machine_and_days_of_rest(desk):
    desk.air["systemInformation"] |= {"targetPressure": 98, "variance": 3}
    desk.air["systemInformation"]["multiCompressorSystemControls"] = "targetPressureSequencer"
    for entry in entries(desk.air):
        entry["order"] *= entry["power"] in (45, 100)
    assert desk.audit().totals.yearly_energy_j == approx(250 * sum(WORK) * KWH)
    assert desk.tables["simulation"]["sequencer"] == {"load": "95 psig", "unload": "101 psig"}
    assert [c.get("standby") for c in desk.tables["compressor"]] == [None, True]
    assert 'The day type "Rest"' in desk.left_out


def test_the_other_measures(desk):
    new = screw("new", control=11, turndown=point(106, 120, 24), noLoad=point(15, 0, 0))
    desk.air["replacementCompressorInventoryItems"] = [new]
    night = [{"isCompressorOn": n > 5} for n in range(24)]
    blower = {"name": "Blower", "reductionType": "Variable", "equipmentDemand": 2}
    blower["substituteAuxiliaryEquipment"] = True
    blower["reductionData"] = on_days(data=[{"reductionAmount": 30 * (n < 12)} for n in range(24)])
    settings = {"fullLoadDischargePressure": 97, "maxFullFlowDischargePressure": 106}
    desk.air["modifications"] = [
        {
            "name": "All",
            "adjustCascadingSetPoints": {
                "order": 1,
                "setPointData": [{"compressorId": "a"} | settings],
            },
            "useAutomaticSequencer": {"order": 2, "targetPressure": 92, "variance": 4},
            "reduceRuntime": {
                "order": 3,
                "runtimeData": [
                    {"compressorId": "a", "automaticShutdownTimer": True, "intervalData": night},
                    {"compressorId": "b", "intervalData": [{"isCompressorOn": False}] * 24},
                ],
            },
            "replaceCompressor": {
                "order": 4,
                "implementationCost": 50000,
                "salvageValue": 4000,
                "currentCompressorMapping": [{"originalCompressorId": "a", "isReplaced": True}],
                "replacementCompressorMapping": [
                    {"replacementCompressorId": "new", "isAdded": True}
                ],
            },
            "improveEndUseEfficiency": {"order": 5, "endUseEfficiencyItems": [blower]},
            "addPrimaryReceiverVolume": {"order": 6, "increasedVolume": 0},
        }
    ]
    plant = desk.load()
    _, band, off, _, replaced, cut = measures = desk.tables["audit"]["measure"]
    kinds = ["scenario", "sequence", "switch-off", "stop-when-idle", "scenario", "cut-use"]
    assert [measure["kind"] for measure in measures] == kinds
    assert (band["load"], off["compressor"], replaced["cost"]) == ("88 psig", "B", 46000)
    assert (cut["flow"].split()[0], cut["added_power"]) == ("15", "1 kW")
    assert plant.with_scenario("All: settings").compressors[0].unload == approx(120.5 * PSI)
    assert [c.name for c in plant.with_scenario("All: compressors").compressors] == ["B", "NEW"]
    assert "hours in which A may run" in desk.left_out
    assert "All: Add storage" in desk.left_out
    outcomes = {row.name: row.outcome for row in ringmain.audit(plant).measures}
    assert outcomes["Replace compressors (All)"] == outcomes["Add a sequencer (All)"] == "saves"
    assert outcomes["Switch off B (All)"] == "starves"


def test_names_stay_text(desk):
    odd = '=1+1 [red]"{x}"\\ Prüf'
    for item in desk.air["compressorInventoryItems"]:
        item["name"] = odd
    desk.air["endUseData"]["endUses"][0] |= {"endUseName": odd, "requiredPressure": 99}
    desk.air["modifications"][0]["name"] = desk.document["assessments"][0]["assessment"]["name"] = (
        odd
    )
    assert [row.name for row in desk.audit().compressors] == [odd, f"{odd} (2)"]
    assert "=" not in desk.log.read_text()
    assert " ".join(desk.attempt("--force").out.split()).count('[red]"{x}"') >= 3


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: gzip.compress(text.encode()),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
    ],
)
def test_a_packed_or_resaved_file_gives_the_same_plant(desk, saved):
    text = desk.load().text
    assert desk.load(data=saved(json.dumps(desk.document))).text == text


def test_a_backup_with_several_assessments(desk):
    text, (entry,) = desk.load().text, desk.document["assessments"]
    desk.document = {
        "assessments": [
            entry["assessment"] | {"id": 7},
            entry["assessment"] | {"id": 8, "name": "B"},
        ],
        "settings": [
            {"assessmentId": 8, "unitsOfMeasure": "Metric"},
            entry["settings"] | {"assessmentId": 7},
        ],
    }
    assert "--assessment NAME" in " ".join(desk.attempt("--force").err.split())
    assert desk.load("--assessment", "Mill").text == text
    assert 'The assessment "B"' in desk.left_out


@pytest.mark.parametrize("taken", ["output", "log"])
def test_nothing_is_replaced_without_force(desk, taken):
    getattr(desk, taken).write_text("mine")
    done = desk.attempt()
    assert (done.code, "--force" in done.err) == (2, True)
    assert [p.read_text() for p in (desk.output, desk.log) if p.exists()] == ["mine"]


def test_the_export_is_never_replaced(desk):
    desk.output = desk.source
    assert desk.attempt("--force").code == 2
    assert json.loads(desk.source.read_text()) == desk.document


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "is not JSON"),
        (b'{"assessments": [{"assess', "line 1, column"),
        (b"[1]", "is not a MEASUR export"),
        (b"[" * 100_000, "is not a MEASUR export"),
        (gzip.compress(b"{}" * 99)[:-12], "damaged .gz"),
        (b'{"assessments": [{"assessment": {"type": "PSAT"}}]}', "no compressed-air assessment"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_another_file_is_refused(desk, data, words):
    done = desk.attempt(data=data)
    assert (done.code, words in " ".join(done.err.split())) == (2, True), done.err


@pytest.mark.parametrize(
    ("way", "value", "words"),
    [
        ("compressorInventoryItems 1 performancePoints fullLoad power", None, '"B", performanceP'),
        ("compressorInventoryItems 0 compressorControls controlType", 12, "controlType"),
        ("compressorInventoryItems 0 performancePoints noLoad power", -3, '"A", performanceP'),
        ("compressorInventoryItems", [], "compressorInventoryItems: is missing"),
        ("systemInformation", 5, "systemInformation: is not a group"),
        ("systemInformation totalAirStorage", 0, "totalAirStorage: should be greater than 0"),
        ("compressedAirDayTypes 0 numberOfDays", 300, "400 days"),
        ("systemProfile profileSummary 1 profileSummaryData", [], '"Work", "B": does not have'),
        ("systemProfile profileSummary 0 profileSummaryData 3 power", None, "power at hour 3"),
    ],
)
def test_a_bad_figure_is_named_and_nothing_is_written(desk, way, value, words):
    *keys, last = (int(key) if key.isdigit() else key for key in way.split())
    table = desk.air
    for key in keys:
        table = table[key]
    table[last] = value
    done = desk.attempt()
    assert (done.code, words in " ".join(done.err.split())) == (2, True), done.err
    assert list(desk.source.parent.iterdir()) == [desk.source]


def test_the_example_of_measur(desk, reference_data):
    """Its audit is in the validation table."""
    plant = desk.load(data=(reference_data / "assessments" / "measur_example.json").read_bytes())
    assert desk.result["carried"]["stated_yearly_energy_j"] == approx(20_569_267 * KWH)
    assert desk.result["carried"]["yearly_energy_j"] == approx(20_569_267 * KWH, rel=0.002)
    flows = [element.flow for element in (*plant.consumers, *plant.leaks)]
    assert sum(flows) == approx(9156.33 * CFM * AIR * 14.7 / 14.5, rel=2e-3)
    assert (len(plant.compressors), len(desk.tables["audit"]["measure"])) == (8, 5)
    assert "needs-above-settings" in desk.codes
