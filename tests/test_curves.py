import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq, minimize_scalar

from surplusfit.curves import production, shape_for
from surplusfit.reference_points import reference_values


def test_schaefer_points_are_the_textbook_ones():
    points = reference_values(0.8, 1000.0, 2.0, 0.002)
    expected = {"msy": 200, "b_msy": 500, "f_msy": 0.4, "effort_msy": 200, "f_collapse": 0.8, "effort_collapse": 400}
    expected |= {"f01": 0.36, "yield_f01": 198, "effort_two_thirds": 400 / 3, "yield_two_thirds": 200 * 8 / 9}
    assert {name: points[name] for name in expected} == pytest.approx(expected)


def test_fox_has_no_f_of_collapse():
    points = reference_values(0.3, 1000.0, 1.0)
    assert points["msy"] == pytest.approx(300 / math.e)
    assert math.isnan(points["f_collapse"])


@pytest.mark.parametrize("offset", [0, 1e-13, -1e-9, 1e-7])
def test_the_curve_is_smooth_through_fox(offset):
    assert production(300.0, 0.3, 1000.0, 1 + offset) == pytest.approx(90 * math.log(10 / 3), rel=1e-6)


@given(st.floats(0.2, 6).filter(lambda m: abs(m - 1) > 0.01))
def test_msy_and_f01_agree_with_a_numerical_search(m):
    def equilibrium_yield(f):
        return f * 1000 * (1 - (m - 1) * f / 0.5) ** (1 / (m - 1))

    points = reference_values(0.5, 1000.0, m)
    peak = minimize_scalar(lambda b: -production(b, 0.5, 1000.0, m), bounds=(1, 1000), method="bounded")
    f01 = brentq(lambda f: (equilibrium_yield(f + 1e-7) - equilibrium_yield(f - 1e-7)) / 2e-7 - 100, 0, 0.5 / m)
    assert (points["msy"], points["b_msy"], points["f01"]) == pytest.approx((-peak.fun, peak.x, f01), rel=1e-5)


def test_shape_follows_from_the_place_of_b_msy():
    assert np.array([shape_for(0.5), shape_for(1 / math.e)]) == pytest.approx([2, 1])
