"""What a fit does for itself, to start sooner, equals what the libraries do."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import qmc
from statsmodels.sandbox.stats.runs import runstest_1samp
from statsmodels.stats.diagnostic import acorr_ljungbox, normal_ad
from statsmodels.stats.weightstats import DescrStatsW

from surplusfit.models import p_values
from surplusfit.models.observation import problem


@settings(max_examples=200)
@given(count=st.integers(8, 120), seed=st.integers(0, 10**6), skew=st.floats(0, 1), carried=st.floats(0, 1))
def test_the_p_values_are_those_of_statsmodels(count, seed, skew, carried):
    noise = np.random.default_rng(seed).standard_normal(count + 1)
    values = noise[1:] + carried * noise[:-1] + skew * noise[1:] ** 2
    ours = [test(values) for test in (p_values.runs, p_values.ljung_box, p_values.anderson_darling, p_values.zero_mean)]
    # Within half a run of the expected number, statsmodels corrects for continuity in the wrong direction.
    runs = len(list(itertools.groupby(values >= np.median(values))))
    expected_runs = 1 + 2 * (count // 2) * (count - count // 2) / count
    is_as_expected = count < 50 and abs(runs - expected_runs) <= 0.5
    theirs = [
        1.0 if is_as_expected else runstest_1samp(values, cutoff="median")[1],
        acorr_ljungbox(values, lags=[min(4, count // 5)])["lb_pvalue"].iloc[0],
        normal_ad(values)[1],
        DescrStatsW(values).ttest_mean()[1],
    ]
    assert ours == pytest.approx(theirs, rel=1e-6)


@pytest.mark.parametrize(("dimensions", "count"), [(1, 32), (2, 64), (3, 96)])
def test_the_starts_are_scipys_sobol_points(dimensions, count):
    points = qmc.Sobol(dimensions, scramble=False).random_base2(8)[:count]
    assert np.array_equal(problem._sobol(dimensions), (points + 0.5 / count) % 1)
