"""Blow-off, part load and the control gap, against closed forms.

The `screw` gives 0.2 m3/s FAD for 80 kW at 8 bar(a), and idles at 20 kW.
"""

import pytest

import ringmain
from ringmain_simulate.engine import demand_of, run_plant
from ringmain_simulate.waste import control_gaps, energy_by_cause

FREE_AIR = 1e5 / (287.05 * 293.15)
VENTING = '{ kind = "blow-off", minimum = 0.8, minimum_power = 0.82 }'
VSD = '{ kind = "variable-speed", minimum = 0.25, minimum_power = 0.3 }'
WASTE = {"blow-off", "part-load-waste", "control-gap", "short-cycling"}


@pytest.fixture
def ran(plant_text):
    def call(*machines, **options):
        plant = ringmain.loads(plant_text(*machines, **options))
        return run_plant(plant, demand_of(plant, None, None, "2 h")[0])

    return call


def named(result):
    return {(f.code, f.subject): f.message for f in result.findings if f.code in WASTE}


def test_a_machine_vents_what_it_cannot_turn_down(screw, simulated, ran):
    result = simulated(machine := screw(control=VENTING), flow=0.06, duration="2 h")
    assert result.to_dict()["vented_kg"] == pytest.approx(0.1 * FREE_AIR * 7200, rel=0.005)
    assert list(named(result)) == [("blow-off", "C1")]
    (use,) = energy_by_cause(ran(machine, flow=0.06))
    powers = [energy / 7200 for energy in (use.useful, use.blow_off, use.part_load, use.idling)]
    drawn = 0.82 * 80e3
    assert powers == pytest.approx([24e3, drawn * 5 / 8, drawn * 3 / 8 - 24e3, 0], abs=100)


def test_a_throttled_machine_wastes_its_power_at_no_flow(screw, simulated, ran):
    machines = screw(), screw("C2", 7.8, 8.3, '"modulation"')
    (found,) = named(simulated(*machines, flow=0.22)).items()
    assert found[0] == ("part-load-waste", "C2")
    assert "for 9 % of the flow" in found[1]
    (use,) = energy_by_cause(ran(screw(control='"modulation"'), flow=0.05))
    assert use.part_load / 7200 == pytest.approx(0.65 * 0.75 * 80e3, rel=0.002)


def test_the_causes_add_up_for_every_control(screw, ran):
    for control in ('"load-unload"', '"multi-step"', '"modulation-unload"', VSD, VENTING):
        run = ran(screw(control=control, blowdown='"40 s"'), flow=0.03)
        (use,) = energy_by_cause(run)
        parts = use.useful, use.idling, use.part_load, use.blow_off
        assert min(parts) > -1
        assert sum(parts) == pytest.approx(run.energy)
        assert use.idling == pytest.approx(run.duties[0].idle_energy, abs=1)
        assert use.useful == pytest.approx(0.15 * 80e3 * 7200, rel=0.06), control


def test_twins_that_both_throttle_are_named(simulated, screw):
    pipes = "".join(
        f'[[pipe]]\nname = "{node}"\nfrom = "{node}"\nto = "n"\nlength = "300 m"\n'
        'model = "steel-en10255/DN50"\n'
        for node in "ab"
    )
    machines = (screw(node.upper(), control='"modulation"', node=f'"{node}"') for node in "ab")
    assert (
        "same setting as B" in named(simulated(*machines, pipes, flow=0.18))["part-load-waste", "A"]
    )


def station(screw, trim_flow):
    size = {"flow": f'"{trim_flow} m3/s FAD"', "power": f'"{400 * trim_flow} kW"'}
    trim = screw("V", 8.0, 8.6, VSD, idle_power='"5 kW"', **size)
    return trim, screw("F1", 7.8, 8.4), screw("F2", 7.7, 8.3)


def test_a_gap_has_its_demands_and_the_size_that_it_names_closes_it(screw, simulated, ran):
    (gap,) = control_gaps(ran(*station(screw, 0.1), flow=0.35))
    flows = gap.range, gap.step, gap.lowest, gap.highest, gap.capacity_needed
    assert (gap.trims, gap.fixed, gap.share_of_time) == (("V",), "F2", 1)
    assert [f / FREE_AIR for f in flows] == pytest.approx([0.075, 0.2, 0.3, 0.425, 0.267], rel=0.01)
    assert list(named(simulated(*station(screw, 0.1), flow=0.35))) == [("control-gap", "V")]
    for flow in (0.24, 0.27, 0.35, 0.45, 0.48):
        run = ran(*station(screw, 0.27), flow=flow)
        assert not control_gaps(run)
        assert not any(duty.unloadings for duty in run.duties)


@pytest.mark.parametrize("flow", [0.06, 0.27, 0.47])
def test_a_station_that_follows_its_demand_gets_no_warning(screw, simulated, flow):
    assert not named(simulated(*station(screw, 0.1), flow=flow))


def test_the_plot_shows_the_flow_of_each_machine(screw, simulated):
    close_up = simulated(*station(screw, 0.1), flow=0.35).plots()[0]
    flows = {series.label: max(series.y) / FREE_AIR for series in close_up.charts[1].series}
    assert flows == pytest.approx({"Demand": 0.35, "V": 0.1, "F1": 0.2, "F2": 0.2, "": 0}, rel=0.02)
