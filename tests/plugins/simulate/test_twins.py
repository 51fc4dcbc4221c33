"""Machines with equal settings behave on close nodes as they do on one."""

import pytest

import ringmain


def twins(control, flow, lengths=(5, 5), volume=4, check_valves=False, **simulation):
    """With no `lengths`, two machines stand at the receiver's node."""
    machine = {"model": "generic/Screw 75-10", "control": control}
    machine |= {"load": "7 bar(g)", "unload": "7.7 bar(g)"}
    nodes = [f"c{number}" for number in range(len(lengths))]
    line = {"model": "steel-en10255/DN50"}
    return ringmain.Plant.from_dict(
        {
            "format": 1,
            "compressor": [
                machine | {"name": f"C{number}", "node": node}
                for number, node in enumerate(nodes or ["room", "room"])
            ],
            "receiver": [{"name": "R", "node": "room", "volume": f"{volume} m3"}],
            "pipe": [
                line
                | {"name": node, "from": node, "length": f"{length} m"}
                | {"to": f"{node} out" if check_valves else "room"}
                for node, length in zip(nodes, lengths, strict=True)
            ],
            "valve": [
                {"name": f"{node} valve", "from": f"{node} out", "to": "room", "check": True}
                for node in nodes * check_valves
            ],
            "consumer": [{"name": "W", "node": "room", "flow": f"{flow} m3/min FAD"}],
            "simulation": {"duration": "8 h", **simulation},
        }
    )


def test_the_start_at_load_gives_what_a_start_inside_the_band_gives():
    at_load = ringmain.simulate(twins("load-unload", 6))
    inside = ringmain.simulate(twins("load-unload", 6, start_pressure="7.3 bar(g)"))
    assert at_load.mean_power_w == pytest.approx(54.9e3, rel=0.005)
    assert at_load.mean_power_w == pytest.approx(inside.mean_power_w, rel=0.005)
    assert [row.starts for row in at_load.compressors] == [1, 0]


def test_modulating_twins_agree_with_check_and_the_report_says_what_it_assumes():
    result = ringmain.simulate(plant := twins("modulation-unload", 10.5))
    assert result.mean_power_w == pytest.approx(ringmain.check(plant).totals.power_w, rel=0.005)
    assert [f.subject for f in result.findings if f.code == "equal-settings"] == ["C0"]


@pytest.mark.parametrize("control", ["load-unload", "modulation-unload", "modulation"])
@pytest.mark.parametrize("flow", [7, 18])
@pytest.mark.parametrize(
    "layout",
    [{"lengths": (3, 12)}, {"lengths": (15, 2), "volume": 2}, {"check_valves": True}],
    ids=str,
)
def test_close_nodes_give_what_one_node_gives(control, flow, layout):
    apart = ringmain.simulate(twins(control, flow, **layout))
    together = ringmain.simulate(twins(control, flow, **layout | {"lengths": ()}))
    assert apart.mean_power_w == pytest.approx(together.mean_power_w, rel=0.015)
    assert [row.starts for row in apart.compressors] == [1, flow > 11]


def test_three_come_in_one_at_a_time():
    result = ringmain.simulate(twins("modulation", 18, (5, 5, 5)))
    first, second, third = (row.supplied_kg for row in result.compressors)
    assert first > 1.5 * second > third == 0


def test_machines_far_apart_each_follow_their_own_node():
    result = ringmain.simulate(twins("modulation", 10, (300, 300)))
    first, second = (row.supplied_kg for row in result.compressors)
    assert first == pytest.approx(second, rel=0.01)
