"""Where the bend's factors and the friction laws begin and end, and the names of small pipes."""

import numpy as np
import pytest
from pydantic import ValidationError

from ringmain.equipment import PipeFlow
from ringmain_losses._fittings import CraneK, IdelchikBend
from ringmain_losses._laws import Blasius, Colebrook, Nikuradse
from ringmain_losses._nominal import check_bore
from ringmain_losses.bends import idelchik_roughness_factor

FLOW = PipeFlow(*np.array([[1e5], [0.05], [1e-3], [0.02]]))


@pytest.mark.parametrize(
    ("keys", "beyond"),
    [
        ({"radius_ratio": 0.71}, False),
        ({"radius_ratio": 0.69}, True),
        ({"radius_ratio": 0.6, "k_rough": 2}, True),
        ({"radius_ratio": 0.6, "k_re": 1}, True),
        ({"radius_ratio": 0.6, "k_rough": 2, "k_re": 1}, False),
    ],
)
def test_a_tight_bend_needs_both_of_its_factors(keys, beyond):
    limits = IdelchikBend(angle="90 deg", **keys).out_of_range(FLOW)
    assert any(where.any() for where in limits.values()) == beyond


def test_a_bends_roughness_counts_in_full_from_a_reynolds_number_of_60000():
    factors = idelchik_roughness_factor(np.array([4e4, 5e4, 6e4]), 4e-4)
    assert factors == pytest.approx([1, 1.2, 1.4])


def test_a_laminar_flow_is_never_beyond_a_turbulent_law():
    limits = Colebrook().out_of_range(np.array([1900, 2100]), np.full(2, 0.1))
    assert np.any([*limits.values()], axis=0).tolist() == [False, True]


def test_a_crane_fitting_needs_one_of_its_two_keys():
    assert CraneK(k=0.5).loss_coefficient(FLOW) == 0.5
    # Crane's fT is 0.019 for 50 mm.
    assert CraneK(length_ratio=340).loss_coefficient(FLOW) == pytest.approx([340 * 0.019], rel=0.01)
    with pytest.raises(ValidationError, match="give length_ratio"):
        CraneK()


@pytest.mark.parametrize(
    "size", ["1/8", "1/4", "3/8", "1/2", "3/4", "1-1/4", "1-1/2", "2-1/2", "3-1/2"]
)
def test_a_nominal_size_in_inches_is_sent_to_the_pipe_of_that_name(size):
    with pytest.raises(ValueError, match=f'model = "steel-sch40/{size}in"'):
        check_bore(f"{size} in NPS", "")


@pytest.mark.parametrize(("degrees", "a1"), [(30, 0.45), (180, 1.4)])
def test_idelchiks_bend_at_a_slight_angle_and_as_a_return(degrees, a1):
    bend = IdelchikBend(angle=f"{degrees} deg", radius_ratio=4, k_rough=1, k_re=1)
    assert bend.loss_coefficient(FLOW) == pytest.approx(a1 * 0.21 / 2 + 0.0175 * 0.02 * 4 * degrees)


def test_a_wall_is_fully_rough_from_a_roughness_reynolds_number_of_1300():
    limits = Nikuradse().out_of_range(np.array([1.28e6, 1.32e6]), np.full(2, 1e-3))
    assert np.any([*limits.values()], axis=0).tolist() == [True, False]


def test_a_wall_is_smooth_up_to_a_roughness_reynolds_number_of_65():
    limits = Blasius().out_of_range(np.array([6.4e4, 6.6e4]), np.full(2, 1e-3))
    assert np.any([*limits.values()], axis=0).tolist() == [False, True]
