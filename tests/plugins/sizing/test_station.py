"""Compressors, treatment, storage and services."""

import pytest
from pytest import approx

import ringmain

FAD = 1e5 / (287.05 * 293.15) / 3600  # kg/s in one m3/h
ASK = 'min_pressure = "6 bar(g)"'
SHEET = 'kind = "data-sheet", flow = "12 m3/min FAD", pressure = "8 bar(g)", power = "30 kW"'


@pytest.fixture(scope="module")
def works(examples, sized):
    return sized((examples / "wire-works.toml").read_text())


def test_the_wire_works_needs_its_margins_and_its_purge(works):
    purge = works.plant.dryers[0].chosen.purge_flow()
    assert purge > 0
    assert works.required_flow_kg_s - purge == approx(685 * FAD, rel=0.005)
    assert sum(vars(works.demand).values()) == approx(works.required_flow_kg_s)


def test_the_wire_works_gets_a_machine_and_its_twin(works):
    duty, spare = works.compressors
    assert (duty.model, duty.standby, spare.standby) == (spare.model, False, True)
    assert works.required_flow_kg_s <= duty.capacity_kg_s < 1.5 * works.required_flow_kg_s
    statuses = [row.status for row in works.candidates]
    assert statuses[:4] == ["chosen", *["runner-up"] * 3] and "rejected" in statuses
    assert all(row.reason for row in works.candidates)


def test_the_wire_works_receiver_is_for_half_load(examples, sized):
    text = (examples / "wire-works.toml").read_text()
    works = sized(text.replace('"C", model = "auto"', '"C", model = "generic/Screw 90-7.5"'))
    volume = works.compressors[0].capacity_kg_s * 287.05 * 303.15 / (4 * 40 / 3600 * 1e5)
    assert works.receiver_volume_m3 == approx(volume)
    assert volume <= works.plant.receivers[0].chosen.volume < 1.34 * volume


def test_the_wire_works_desiccant_is_shielded_and_takes_the_full_flow(works, found):
    shield, dryer, dust = works.treatment
    assert (shield.type, shield.added, dryer.type) == ("filter", True, "dryer")
    assert dryer.mass_flow_kg_s == works.compressors[0].capacity_kg_s and dryer.load <= 1
    assert dust.type == "filter" and dust.quality.startswith("1.")
    assert not found(works, "oil-on-desiccant")
    assert all(row.dew_point_k <= 243.15 for row in works.consumers)


def test_tool_lists_a_ring_and_a_peak(examples, sized):
    result = sized((examples / "joinery.toml").read_text())
    litres = 600 * 0.7 + 350 * 0.6 + 0.7 * (6 * 450 * 0.5 + 8 * 120 * 0.15) + 2 * 400 * 0.6
    assert result.required_flow_kg_s == approx(litres * 0.06 * FAD * 1.2 * 1.1 / 0.85)
    assert result.ok and result.consumers[-1].quality == "1.4.1"
    assert min(row.diameter_m for row in result.pipes) >= 0.02


def test_thin_air_needs_a_larger_machine(brief, sized):
    low = sized(brief())
    high = sized(brief(edit={"[site]": '[site]\naltitude = "2500 m"'}))
    (same,) = (row for row in high.candidates if row.model == low.compressors[0].model)
    assert same.capacity_kg_s / low.compressors[0].capacity_kg_s == approx(0.735, abs=0.01)
    assert high.compressors[0].capacity_kg_s >= high.required_flow_kg_s


def test_a_catalogue_narrows_the_choice(brief, sized):
    result = sized(brief(edit={'"C", model = "auto"': '"C", model = "atlas-copco/auto"'}))
    assert {row.model.split("/")[0] for row in result.candidates} == {"atlas-copco"}


@pytest.mark.parametrize(
    ("sizing", "edit"), [("oil_free = true", {}), ("", {ASK: 'quality = "-.-.0"'})]
)
def test_oil_free(brief, sized, sizing, edit):
    assert sized(brief(sizing, edit=edit)).plant.compressors[0].chosen.oil_free


def test_an_open_machine_makes_up_what_a_chosen_one_lacks(brief, sized):
    old = f'{{ name = "old", {SHEET}, node = "room", load = "7.2 bar(g)" }}, {{ name = "C"'
    edit = {'{ name = "C"': old, "300 m3/h": "1000 m3/h", "30 kW": "80 kW"}
    result = sized(brief("standby = 0", edit=edit))
    given, new = (row.capacity_kg_s for row in result.compressors)
    assert result.ok and 1000 * FAD <= given + new < 1300 * FAD
    assert [row.elements for row in result.bill if row.type == "compressor"] == [("C",)]


def test_a_chosen_machine_is_held_to_the_required_flow(brief, sized, found):
    edit = {'"C", model = "auto"': '"C", model = "generic/Screw 37-10"'}
    assert sized(brief(edit=edit)).ok
    assert found(sized(brief('load_factor = "70 %"', edit=edit)), "short-capacity")


def test_no_compressor_fits(brief, run, tmp_path):
    path, out = tmp_path / "brief.toml", tmp_path / "out.toml"
    path.write_text(brief(edit={"300 m3/h": "90000 m3/h"}))
    done = run("size", path, "--format", "json", "--write", out)
    data = done.json
    assert done.code == 1 and not out.exists()
    assert data["required_flow_kg_s"] == approx(90000 * FAD)
    assert data["receiver_volume_m3"] == approx(90000 / (4 * 30))
    nearest = max(data["candidates"], key=lambda row: row["capacity_kg_s"] or 0)
    (message,) = (f["message"] for f in data["findings"] if f["subject"] == "C")
    lack = (90000 - nearest["capacity_kg_s"] / FAD) / 60
    assert f"{nearest['model']}: {lack:.0f} m3/min FAD short" in message


@pytest.mark.parametrize(
    ("edit", "subject", "words"),
    [
        ({ASK: 'max_dew_point = "-90 degC"'}, "D", "20 K too wet"),
        ({"8 bar(g)": "7.005 bar(g)"}, "R", "m3 short"),
        ({"8 bar(g)": "200 bar(g)"}, "C", "too low"),
    ],
)
def test_nearest_misses(brief, sized, found, edit, subject, words):
    result = sized(brief(edit=edit))
    assert not result.ok and result.plant is None
    assert any(f.subject == subject and words in f.message for f in found(result, "no-fit"))


def test_a_dryer_and_filters_are_added_where_the_brief_has_none(brief, sized):
    edit = {ASK: 'quality = "1.2.1"', '"room"': '"tank"'}
    result = sized(brief(dryer="", edit=edit))
    assert result.consumers[0].quality == "1.2.1"
    assert all(row.added for row in result.treatment)
    assert len({machine.node for machine in result.plant.compressors}) == 1


def test_a_dryer_of_which_nothing_is_asked_reaches_class_4(brief, sized):
    result = sized(brief())
    assert [row.type for row in result.treatment] == ["dryer"]
    assert result.consumers[0].dew_point_k == approx(276.15, abs=0.5)


def test_a_hot_machine_gets_an_aftercooler(brief, sized):
    edit = {'"C", model = "auto"': f'"C", {SHEET}, approach = "80 K"', "30 kW": "80 kW"}
    result = sized(brief('cooling = "open"', edit=edit))
    cooler = result.treatment[0]
    assert result.ok and (cooler.type, cooler.added) == ("cooler", True)
    (heat,) = (row for row in result.heat if row.name == cooler.name)
    assert heat.water_w > cooler.mass_flow_kg_s * 1005 * 72


def test_little_pressure_to_spare_takes_larger_treatment(brief, sized, found):
    result = sized(brief(edit={"6 bar(g)": "6.93 bar(g)"}))
    assert result.ok and found(result, "oversized")


def test_a_peak_is_carried_by_storage_and_spare_capacity(brief, sized):
    result = sized(brief('peak = { flow = "1200 m3/h FAD", duration = "30 s", drop = "0.5 bar" }'))
    lack = 1500 * FAD - result.compressors[0].capacity_kg_s
    assert result.receiver_volume_m3 == approx(lack * 30 * 287.05 * 293.15 / 5e4)


def test_a_machine_with_no_heat_balance_is_marked_and_ventilated(brief, sized, found):
    # 30 kW with a rise of 10 K takes 2.986 kg/s, which is 2.647 m3/s at 40 degC.
    small = SHEET.replace("12 m3/min", "5 m3/min").replace("8 bar(g)", "7 bar(g)")
    machine = f'{{ name = "C", {small}, node = "tank", load = "7 bar(g)" }}'
    edit = {"300 m3/h": "200 m3/h", "[site]": '[site]\ntemperature = "30 degC"'}
    result = sized(brief(compressor=machine, dryer="", receiver="", edit=edit))
    room, scale = result.ventilation, 30e3 / result.compressors[0].power_w
    titles = {column.title for table in result.tables() for column in table.columns}
    assert {"Fan pressure", "Motor output, each fan"} <= titles
    assert scale == approx(1, abs=0.01)
    assert room.mass_flow_kg_s * scale == approx(2.986, rel=0.005)
    assert room.flow_m3_s * scale == approx(2.647, rel=0.005)
    assert 0.4 < room.flow_m3_s * 150 / (room.count * room.motor_power_w) < 0.9
    assert result.heat[0].estimated and found(result, "estimated-heat")


@pytest.mark.parametrize("circuit", ["open", "tower"])
def test_cooling_water_closes_the_heat_balance(brief, sized, circuit):
    result = sized(brief(f'cooling = "{circuit}"\nwater_rise = "12 K"'))
    water, machine = result.cooling_water, result.heat[0]
    assert machine.room_w + machine.water_w == approx(result.compressors[0].power_w)
    assert water.flow_m3_s * 1000 * 4186.8 * 12 == approx(water.heat_w)
    assert water.supply_bore_m**2 * 0.7854 == approx(water.flow_m3_s, rel=1e-4)
    assert water.supply_bore_m / water.return_bore_m == approx(1.5**0.5)
    share = 1.5 * 4186.8 * 12 / 2.43e6 if circuit == "tower" else 1
    assert water.make_up_m3_s == approx(share * water.flow_m3_s)


def test_demand_beyond_a_regulator_and_a_booster_reaches_the_station(brief, sized):
    booster = '{ name = "B", model = "reciprocating/Booster 40 bar", from = "shop", node = "hp", '
    booster += 'load = "35 bar(g)" }, { name = "C"'
    users = '{ name = "low", node = "lp", flow = "100 m3/h FAD", min_pressure = "3 bar(g)" }, '
    users += '{ name = "high", node = "hp", flow = "200 m3/h FAD" }, { name = "U"'
    regulator = '{ name = "V", from = "shop", to = "lp", pressure = "3.5 bar(g)" }'
    edit = {'{ name = "C"': booster, '{ name = "U"': users}
    result = sized(brief(regulator=regulator, edit=edit))
    assert result.ok and result.required_flow_kg_s == approx(600 * FAD)
    assert result.compressors[1].capacity_kg_s >= 600 * FAD


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"supply": '{ name = "S", node = "tank", pressure = "7 bar(g)" }'}, "share of the flow"),
        ({"valve": '{ name = "V", from = "room", to = "tank" }'}, "close its bypass"),
        ({"edit": {'load = "7 bar(g)"': 'load = "8 bar(g)"'}}, "nothing to be sized for"),
        ({"edit": {"steel-en10255": "fans"}}, "has no pipe"),
        ({"edit": {"steel-en10255": "stel-en10255"}}, "did you mean"),
        ({"edit": {'"40 m"': '"40 m", fittings = ["auto"]'}}, "a fitting cannot"),
        ({"edit": {"300 m3/h": "0 m3/h"}}, "no demand"),
        ({"sizing": 'load_factor = "0 %"'}, "load_factor"),
    ],
)
def test_refusals(brief, sized, changes, words):
    with pytest.raises(ringmain.InputError, match=words):
        sized(brief(**changes))


def test_a_chosen_receiver_is_allowed_the_turndown(brief, sized, found):
    def with_machine(model):
        edit = {
            '"C", model = "auto"': f'"C", model = "generic/{model}"',
            '"R", model = "auto"': '"R", volume = "1.5 m3"',
        }
        return sized(brief("max_cycles_per_hour = 30", edit=edit))

    assert found(with_machine("Screw 37-10"), "short-storage")[0].severity == "error"
    assert with_machine("Screw 37 VSD-10").ok


def test_a_hot_supply_gets_no_aftercooler(brief, sized):
    supply = '{ name = "S", node = "tank", pressure = "7 bar(g)" }'
    text = brief(compressor="", dryer="", receiver="", supply=supply)
    result = sized(text + '[network]\ntemperature = "60 degC"\n')
    assert result.ok and not result.treatment


def test_a_standby_is_added_to_a_chosen_turbocompressor(examples):
    path = examples / "turbo-plant.toml"
    result = ringmain.size(ringmain.loads(path.read_text() + "[sizing]\nstandby = 1\n", path))
    assert result.compressors[-1].standby and result.bill[0].count == 1


def test_a_much_larger_machine_is_not_bought_for_a_little_power(examples, sized):
    text = (examples / "wire-works.toml").read_text().replace("-30 degC", "3 degC")
    result = sized(text)
    assert result.required_flow_kg_s == approx(685 * FAD, rel=0.005)
    assert result.compressors[0].capacity_kg_s < 1.4 * 685 * FAD


def test_units_stand_side_by_side_where_no_one_will_do(brief, sized, found, tmp_path):
    edit = {"300 m3/h": "12000 m3/h", "steel-en10255": "steel-sch40"}
    result = sized(
        brief("oil_free = true\nmax_cycles_per_hour = 10", edit=edit), write=tmp_path / "out.toml"
    )
    assert {f.subject for f in found(result, "side-by-side")} == {"C", "D", "R"}
    plant = ringmain.load(tmp_path / "out.toml")
    assert [machine.standby for machine in plant.compressors] == [False, False, True]
    assert sum(row.capacity_kg_s for row in result.compressors[:2]) >= 12000 * FAD
    assert sum(vessel.chosen.volume for vessel in plant.receivers) >= result.receiver_volume_m3
    assert len(plant.dryers) == 2 and ringmain.check(plant).ok


def test_the_nearest_miss_in_pressure_is_of_the_right_size(brief, sized):
    nearest = sized(brief(edit={"8 bar(g)": "20 bar(g)"})).candidates[0].model
    result = sized(brief(edit={'"C", model = "auto"': f'"C", model = "{nearest}"'}))
    assert result.compressors[0].capacity_kg_s == approx(300 * FAD, rel=0.25)


def test_a_failed_sizing_plots_its_demand(brief, sized):
    result = sized(brief('load_factor = "50 %"', edit={"8 bar(g)": "200 bar(g)"}))
    (plot,) = result.plots()
    assert plot.start[1] + sum(step or 0 for _, step in plot.steps) == approx(600 * FAD)


@pytest.mark.parametrize("flow", ["4 m3/h", "6900 m3/h"])
def test_oil_free_air_is_not_bought_unasked(brief, sized, flow):
    result = sized(brief(edit={"300 m3/h": flow}))
    assert not any(machine.chosen.oil_free for machine in result.plant.compressors)


def test_a_piston_machine_is_kept_within_its_duty_cycle(brief, sized, found):
    edit = {"300 m3/h": "5 m3/h", '"C", model = "auto"': '"C", model = "workshop-pistons/auto"'}
    result = sized(brief(edit=edit))
    (machine,) = result.plant.compressors
    assert result.compressors[0].capacity_kg_s * machine.chosen.duty_cycle >= 5 * FAD
    assert result.ok and not found(result, "duty-cycle")


def test_a_nozzle_counts_with_its_flow_at_the_pressure_that_reaches_it(brief, sized):
    tool = 'node = "lp", kind = "tool", flow = "300 m3/h FAD", pressure = "6 bar(a)"'
    regulator = '{ name = "V", from = "shop", to = "lp", pressure = "4 bar(a)" }'
    result = sized(brief(regulator=regulator, consumer=f'{{ name = "U", {tool} }}'))
    assert result.required_flow_kg_s == approx(200 * FAD, rel=1e-3)


def test_a_purge_counts_with_its_flow_at_the_stations_pressure(brief, sized):
    membrane = '"D", model = "treatment/Generic membrane (32 K) 3"'
    edit = {'"D", model = "auto"': membrane, "300 m3/h": "60 m3/h"}
    edit |= {"7 bar(g)": "11 bar(g)", "8 bar(g)": "12 bar(g)"}
    result = sized(brief(edit=edit))
    rated = result.plant.dryers[0].chosen.purge_flow()
    assert result.demand.purge_kg_s == approx(rated * 12.01325 / 8.01325)


def test_a_vessel_of_the_briefs_near_its_rating_is_pointed_out(brief, sized, found):
    vessel = '"R", volume = "5 m3", max_pressure = "8.5 bar(g)"'
    assert found(sized(brief(edit={'"R", model = "auto"': vessel})), "thin-rating")


def test_a_variant_for_more_pressure_wins_no_near_tie(brief, sized):
    edit = {"300 m3/h": "6900 m3/h", "7 bar(g)": "6.5 bar(g)", "8 bar(g)": "7 bar(g)"}
    candidates = sized(brief("oil_free = true", edit=edit)).candidates
    ranks = [row.model for row in candidates if row.status != "rejected"]
    assert ranks.index("atlas-copco/ZR 700 VSD-8.6") < ranks.index("atlas-copco/ZR 700 VSD-10.4")


def test_catalogues_with_no_compressor_at_all_fit_nothing(brief, sized):
    result = sized(brief(top='catalogues = ["steel-en10255", "treatment"]'))
    (finding,) = result.findings
    assert (result.ok, finding.code) == (False, "no-fit")
    assert "has a compressor" in finding.message
    assert result.to_dict()["required_flow_kg_s"] >= 300 / 3600 * 1e5 / (287.05 * 293.15)
