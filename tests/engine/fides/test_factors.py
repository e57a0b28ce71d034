"""Published values and ranges: the ESA reliability handbook, paulremo/NRPMHandbook@0992dc7."""

import pytest

from xlrel import InputError
from xlrel.engine.fides import pi_application, pi_induced, pi_part_manufacturing


def test_pi_pm_spans_its_published_range():
    assert pi_part_manufacturing(3, 3, 4) == pytest.approx(0.5, rel=0.01)
    assert pi_part_manufacturing(3, 3, 4, 3) == pytest.approx(0.5, rel=0.01)
    assert pi_part_manufacturing(0, 0, 1) == pytest.approx(2, rel=0.01)


def test_a_third_mark_of_zero_still_selects_the_active_formula():
    assert pi_part_manufacturing(3, 3, 4, 0) == pytest.approx(pi_part_manufacturing(2, 2, 4))


def test_pi_application():
    assert pi_application([0, 0, 0, 0, 1, 0, 0, 0]) == pytest.approx(74.8 / 66)
    assert pi_application([0] * 8) == 1
    assert pi_application(["Défavorable"] * 8) == 10


def test_pi_induced_is_one_without_exposure_or_sensitivity():
    assert pi_induced([1, 2.5], [1, 10], [1, 2], [7.75, 1]).tolist() == [1, 1]


@pytest.mark.parametrize(
    "call",
    [
        lambda: pi_part_manufacturing(4, 0, 1),
        lambda: pi_part_manufacturing(1, 1, 0),
        lambda: pi_application([3.2] * 8),
        lambda: pi_application([0] * 7),
        lambda: pi_induced(1, 1, 1, 0),
    ],
)
def test_marks_off_their_scale_are_refused(call):
    with pytest.raises(InputError):
        call()
