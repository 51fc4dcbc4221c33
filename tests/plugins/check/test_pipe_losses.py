"""The losses of every pipe, split into the line and its fittings."""

import pytest

import ringmain


def test_the_losses_are_as_f_l_over_d_to_k_and_the_rest_is_height(plant):
    line = {"length": "40 m", "diameter": "50 mm", "roughness": "0.05 mm"}
    result = ringmain.check(
        plant(
            supply=[{"name": "S", "node": "a", "pressure": "8 bar"}],
            node=[{"name": "c", "elevation": "20 m"}],
            pipe=[
                line | {"name": "Level", "from": "a", "to": "b", "k": 6},
                line | {"name": "Riser", "from": "c", "to": "a", "k": 2},
            ],
            consumer=[{"name": node, "node": node, "flow": "0.1 kg/s"} for node in "bc"],
        )
    )
    weight = 8e5 / (287.05 * 293.15) * 9.81 * 20
    for pipe, k, height in zip(result.pipes, (6, 2), (0, weight), strict=True):
        ratio = k / (pipe.friction_factor * 40 / 0.05)
        assert pipe.fittings_drop_pa / pipe.line_drop_pa == pytest.approx(ratio)
        rest = pipe.pressure_drop_pa - pipe.line_drop_pa - pipe.fittings_drop_pa
        assert rest == pytest.approx(height, rel=0.01, abs=1e-6)
