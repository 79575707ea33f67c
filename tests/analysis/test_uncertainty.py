import math
from functools import partial

import numpy as np
import pytest
import statsmodels.api as sm

import surplusfit as sf
from tests import reference, stocks


@reference.needed
def test_pink_ling_limits_match_the_reference_bootstrap():
    fit = sf.ObservationErrorModel(reference.series("pink_ling")).fit()
    table = sf.bootstrap(fit, 100_000, inflate=False).table
    # Each tolerance is three standard deviations of that limit over runs of 20,000, the reference's size.
    assert list(table.loc["r", ["lower", "upper"]]) == pytest.approx([0.128, 0.370], rel=0.03)
    assert list(table.loc["K", ["lower", "upper"]]) == pytest.approx([3695, 9316], rel=0.03)
    assert list(table.loc["msy", ["lower", "upper"]]) == pytest.approx([282.5, 360.4], rel=0.01)


def test_on_a_linear_model_the_inflated_bootstrap_gives_students_interval(shrimp):
    direct = sm.OLS(shrimp.catch / shrimp.effort, sm.add_constant(shrimp.effort)).fit().conf_int()[1]
    ours = sf.bootstrap(sf.EquilibriumModel(shrimp).fit(), 50_000).table.loc["b", ["lower", "upper"]]
    assert list(ours) == pytest.approx(direct, rel=0.02)


def test_it_is_the_same_on_every_run_and_differs_by_seed(good_fit):
    first, again, other = (sf.bootstrap(good_fit, 100, seed=seed).table for seed in (None, None, 5))
    assert first.equals(again)
    assert not first.equals(other)


@pytest.fixture(scope="module")
def posterior_of_1200():
    return sf.BayesianModel(stocks.contrasted(), chains=4, draws=300).fit()


@pytest.mark.parametrize("count", [999, 1000, 1001])
def test_a_bayesian_fit_gives_exactly_the_number_of_draws_asked_for(posterior_of_1200, count):
    result = sf.bootstrap(posterior_of_1200, count)
    assert result.replicates == len(result.draws) == count


def test_by_default_there_are_1000_replicates_or_the_whole_posterior(good_fit, posterior_of_1200):
    assert sf.bootstrap(good_fit).replicates == 1000
    assert sf.bootstrap(posterior_of_1200).replicates == 4 * 300


@pytest.mark.parametrize(
    "analysis", [sf.project, sf.catch_scenarios, sf.kobe_matrix, partial(sf.rebuilding_limit, year=2025)]
)
def test_projections_use_the_whole_posterior_unless_a_number_is_given(posterior_of_1200, analysis):
    assert "1,200" in " ".join(analysis(posterior_of_1200).assumptions)
    assert "1,000" in " ".join(analysis(posterior_of_1200, replicates=1000).assumptions)


def test_a_lower_level_nests_inside_a_higher_one(good_fit):
    wide = sf.bootstrap(good_fit, 400)
    narrow = wide.at_level(0.5)
    assert list(wide.table) == ["estimate", "lower", "upper"]
    assert ((wide.table.lower <= narrow.table.lower) & (narrow.table.upper <= wide.table.upper)).all()
    assert wide.table.upper["msy"] == pytest.approx(wide.samples.msy.quantile(0.975))
    assert wide.trajectory.biomass_upper[2020] == pytest.approx(wide.table.upper["biomass"])


def test_blocks_widen_the_interval_where_residuals_are_autocorrelated():
    frame = stocks.contrasted().to_frame()
    frame["index"] *= np.exp(0.1 * np.sin(np.arange(30) / 1.8))
    fit = sf.ObservationErrorModel(sf.History.from_frame(frame)).fit()
    single, blocked = (np.ptp(sf.bootstrap(fit, block=block).table.loc["msy"]) for block in (1, 4))
    assert blocked > 1.3 * single
    assert {"residual_autocorrelation", "residual_runs"} <= stocks.failed(fit)


def test_where_the_data_say_nothing_of_r_its_interval_is_the_priors():
    history = stocks.contrasted(f=np.full(30, 1e-4), initial_depletion=1, observation_error=0.1)
    fit = sf.ObservationErrorModel(history, fixed={"K": 1000}, initial_depletion=1, resilience="medium").fit()
    assert list(sf.bootstrap(fit, 4000).table.loc["r", ["lower", "upper"]]) == pytest.approx([0.2, 0.8], rel=0.06)


def test_replicates_that_fail_or_reach_a_bound_are_counted(shrimp):
    bounded = sf.bootstrap(sf.ObservationErrorModel(shrimp, curve="fox", initial_depletion=1).fit())
    assert bounded.at_bound >= (bounded.samples.r < 0.00101).sum() > 25
    assert "msy_lower" in bounded.set_by_bounds
    signs = sf.bootstrap(sf.ProcessErrorModel(shrimp, estimator="schnute").fit())
    assert signs.failed == 1000 - len(signs.samples) > 25
    assert "replicates failed" in signs.summary()


@pytest.mark.parametrize("quantity", ["msy", "r", "K", "depletion"])
def test_a_fit_fixed_at_a_profile_limit_has_the_thresholds_deviance(good_fit, quantity):
    result = sf.profile(good_fit, quantity)
    assert not result.open_ended
    for limit in (result.lower, result.upper):
        held = sf.ObservationErrorModel(good_fit.history, fixed={quantity: limit}).fit()
        assert 30 * math.log(held.objective / good_fit.objective) == pytest.approx(
            30 * math.log(1 + 4.2252 / 26), rel=0.01
        )


def test_a_one_way_decline_has_an_open_ended_profile():
    history = stocks.contrasted(f=np.linspace(0.02, 0.12, 15), r=0.1, observation_error=0.15)
    result = sf.profile(sf.ObservationErrorModel(history, initial_depletion=0.9).fit(), "msy")
    assert (result.open_ended, result.lower) == (True, None)
    assert "open-ended below" in result.summary()
