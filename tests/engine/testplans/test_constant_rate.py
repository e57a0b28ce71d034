import numpy as np
import pytest
from scipy import stats

from xlrel import InputError
from xlrel.engine.testplans import arrhenius_factor, lambda_upper_fit, mtbf_lower, mtbf_upper


@pytest.mark.parametrize("failures", [1, 8, 200])
def test_bounds_solve_the_poisson_equations_that_define_them(failures):
    low, high = mtbf_lower(3000, failures, 0.9), mtbf_upper(3000, failures, 0.9)
    assert stats.poisson.cdf(failures, 3000 / low) == pytest.approx(0.1)
    assert stats.poisson.sf(failures - 1, 3000 / high) == pytest.approx(0.1)
    ended_by_failure = mtbf_lower(3000, failures, 0.9, "failures")
    assert stats.gamma.sf(3000, failures, scale=ended_by_failure) == pytest.approx(0.1)


def test_no_failure_has_a_closed_form_and_no_upper_bound():
    confidence = np.array([0.6, 0.9])
    assert lambda_upper_fit(1e9, 0, confidence) == pytest.approx(-np.log(1 - confidence))
    with pytest.raises(InputError, match="no upper bound"):
        mtbf_upper(1000, 0, 0.9)
    with pytest.raises(InputError, match="at least one"):
        mtbf_lower(1000, 0, 0.9, "failures")


def test_arrhenius_factors_compose():
    assert arrhenius_factor(0.7, 20, 60) * arrhenius_factor(0.7, 60, 20) == pytest.approx(1)
    with pytest.raises(InputError, match="-300"):
        arrhenius_factor(0.7, [20, -300], 60)
