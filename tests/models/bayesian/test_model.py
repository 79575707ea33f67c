from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import surplusfit as sf
from surplusfit import BayesianModel as Model
from tests import stocks


@pytest.fixture(scope="module")
def fit(noisy):
    return Model(noisy).fit()


def width(fit, name):
    lower, upper = fit.posterior[name].quantile([0.025, 0.975])
    return upper / lower


def test_it_finds_a_simulated_stock_and_its_estimates_are_the_posteriors_medians(fit, exact_fit):
    posterior, table = fit.posterior, sf.bootstrap(fit).table
    assert list(fit.params.index[:5]) == ["r", "K", "B0", "m", "q"]
    assert (posterior.chain.tolist(), posterior.draw.tolist()) == (np.repeat(range(4), 500).tolist(), [*range(500)] * 4)
    assert table.to_numpy() == pytest.approx(posterior[table.index].quantile([0.5, 0.025, 0.975]).T.to_numpy())
    assert (fit.params["K"], fit.status.b_over_b_msy) == pytest.approx(
        posterior[["K", "b_over_b_msy"]].median().tolist()
    )
    assert table.lower["msy"] < 100 < table.upper["msy"]
    assert table.estimate["msy"] == pytest.approx(100, rel=0.1)
    assert table.lower["b_over_b_msy"] < exact_fit.status.b_over_b_msy < table.upper["b_over_b_msy"]
    assert (fit.details["evidence"], exact_fit.posterior) == ("good", None)


def test_a_seed_repeats_a_run_and_another_does_not(fit, noisy):
    assert Model(noisy).fit().posterior.equals(fit.posterior)
    other = Model(noisy, seed=1, chains=3, draws=400).fit()
    assert (len(other.posterior), other.params["r"] != fit.params["r"]) == (1200, True)


@settings(max_examples=4)
@given(catch_unit=st.floats(-6, 6), index_unit=st.floats(-6, 6))
def test_the_answer_does_not_depend_on_the_units(fit, noisy, catch_unit, index_unit):
    other = Model(stocks.history(noisy.catch * 10**catch_unit, index=noisy.indices[0].values * 10**index_unit)).fit()
    assert other.reference_points.msy / 10**catch_unit == pytest.approx(fit.reference_points.msy, rel=0.03)
    assert other.params["q"] * 10 ** (catch_unit - index_unit) == pytest.approx(fit.params["q"], rel=0.08)


@pytest.mark.parametrize(
    "fixed",
    [
        {"r": 0.4},
        {"K": 1100, "m": 1},
        {"K": 1100, "msy": 95},
        {"f_msy": 0.2, "K": 900},
        {"q": 0.002, "sigma": 0.12, "sigma_biomass": 0.05, "autocorrelation": 0},
        {"B0": 800, "depletion": 0.6},
        {"r": 0.4, "K": 1000, "m": 2, "q": 0.002, "sigma": 0.1, "sigma_biomass": 0.05, "autocorrelation": 0.3},
    ],
)
def test_what_is_fixed_stays_there(noisy, fixed):
    fit = Model(noisy, fixed=fixed).fit()
    assert fit.posterior[list(fixed)].agg(["min", "max"]).to_numpy() == pytest.approx(
        np.tile(list(fixed.values()), (2, 1)), rel=1e-4
    )
    assert (fit.reliable, fixed.keys() & fit.priors.keys()) == (True, set())


@pytest.mark.parametrize(
    ("name", "value"), [("r", 0.3), ("K", 1500), ("msy", 90), ("q", 0.001), ("depletion", 0.5), ("m", 3)]
)
def test_a_sharp_prior_is_obeyed_and_printed(noisy, name, value):
    fit = Model(noisy, priors={name: sf.Prior(median=value, cv=0.002)}).fit()
    assert fit.posterior[name].median() == pytest.approx(value, rel=0.002)
    assert f"Prior on {name}: lognormal" in fit.summary()


def test_every_prior_is_printed_beside_what_became_of_it(fit):
    text = fit.summary()
    assert set(fit.priors) == {
        "f_msy",
        "m",
        "msy",
        "sigma",
        "sigma_biomass",
        "autocorrelation",
        "initial_b_over_b_msy",
        "recent_f_over_f_msy",
    }
    assert text.count("- Prior on") == len(fit.priors)
    msy = next(row for row in fit.details["prior_and_posterior"] if row["quantity"] == "msy")
    assert msy["posterior_lower"] < msy["posterior"] < msy["posterior_upper"]
    assert msy["posterior_upper"] / msy["posterior_lower"] < msy["prior_upper"] / msy["prior_lower"]


def test_resilience_and_m_sharpen_the_prior_on_f_msy_and_move_it_the_right_way(shrimp):
    plain, slow, fast = (Model(shrimp, resilience=resilience).fit() for resilience in (None, "very-low", "high"))
    low_m, high_m = (Model(shrimp, natural_mortality=m).fit() for m in (0.05, 1.0))
    for below, above in ((slow, fast), (low_m, high_m)):
        assert below.reference_points.f_msy < plain.reference_points.f_msy < above.reference_points.f_msy
        assert max(width(below, "f_msy"), width(above, "f_msy")) < width(plain, "f_msy")


def test_several_indices_with_their_timing_and_errors():
    frame = stocks.contrasted(q={"a": 1, "b": 0.01}, observation_error={"a": 0.05, "b": 0.3}, timing=0.75).to_frame()
    frame = frame.assign(se_a=0.05)
    frame.loc[12, ["index_a", "se_a"]] = frame.index_a[12] * 5, 3.0
    history = sf.History.from_frame(frame)
    fit, unweighted = Model(history).fit(), Model(history, weights="estimated").fit()
    assert fit.params["q_a"] / fit.params["q_b"] == pytest.approx(100, rel=0.15)
    assert fit.params["sigma_a"] < 0.1 < 0.2 < fit.params["sigma_b"] < 0.4
    assert {"errors_used", "posterior_predictive"} <= stocks.failed(unweighted) - stocks.failed(fit)


def test_absolute_biomass_has_q_of_one():
    history = stocks.contrasted(q=1, observation_error=0.1, timing="mean")
    fit = Model(replace(history, indices=(replace(history.indices[0], absolute=True),))).fit()
    assert (fit.params["q"], fit.status.biomass) == (1, pytest.approx(history.indices[0].values[-3:].mean(), rel=0.2))


def test_a_long_closure_has_no_f_and_is_not_taken_for_a_collapse():
    fit = Model(stocks.contrasted(f=stocks.fishing() * np.repeat([1, 0], [20, 10]), observation_error=0.1)).fit()
    assert (fit.status.f, fit.status.overfishing, fit.status.b_over_b_msy > 1.5) == (0, False, True)
    assert fit.reference_points.msy == pytest.approx(100, rel=0.15)


def test_pure_noise_is_never_good_evidence(noisy):
    for seed in range(25):
        noise = np.random.default_rng(seed).lognormal(0, 0.1 + 0.02 * seed, len(noisy))
        assert Model(stocks.history(noisy.catch, index=noise)).fit().details["evidence"] != "good"


def test_an_index_that_says_nothing_gives_no_status(noisy):
    few = Model(stocks.history([5, 6, 7], index=[3, 2, 1])).fit()
    assert (few.reliable, few.details["evidence"], "Too few years" in few.summary()) == (False, "none", True)
    vague = Model(replace(noisy, indices=(replace(noisy.indices[0], standard_errors=np.full(30, 50.0)),))).fit()
    assert (vague.details["evidence"], {"evidence", "mostly_prior"} <= stocks.failed(vague)) == ("none", True)
    assert sf.project(vague, rule="ices").advice is None


def test_the_profile_is_the_marginal_posterior(fit):
    result = sf.profile(fit, "depletion", level=0.8)
    assert [result.lower, result.upper] == pytest.approx(list(fit.posterior.depletion.quantile([0.1, 0.9])))
    table = result.table
    assert np.sum(table.density[1:] * np.diff(np.log(table.value))) == pytest.approx(1, abs=0.02)


def test_a_projection_carries_each_draws_noise_and_its_persistence(noisy):
    fixed = {"r": 0.01, "K": 1e6, "sigma_biomass": 0.1, "autocorrelation": 0.6}
    fit = Model(noisy, fixed=fixed, priors={"initial_depletion": (0.9, 1.1)}).fit()
    start, table = np.log(fit.posterior.biomass), sf.project(fit, 40, catch=0, level=0.68).table
    # Summed over n years, such shocks have a variance of n (1 + 0.6)/(1 - 0.6) times their own; growth damps it a
    # little.
    spread = np.log(table.biomass_upper.iloc[-1] / table.biomass_lower.iloc[-1]) / 2
    assert 0.75 < spread / np.sqrt(start.var() + 39 * 4 * 0.1**2) < 1


def test_other_numbers_of_replicates_thin_or_extend_the_posterior(fit):
    assert [sf.bootstrap(fit, count).replicates for count in (None, 50, 1000, 3000)] == [2000, 50, 1000, 3000]


def test_a_saved_fit_has_the_same_posterior_and_advice(fit, tmp_path):
    loaded = sf.load(sf.save(fit, tmp_path / "fit.json"))
    assert (loaded.posterior.equals(fit.posterior), loaded.summary()) == (True, fit.summary())
    assert sf.catch_scenarios(loaded).to_dict() == sf.catch_scenarios(fit).to_dict()


def test_the_preset_reads_ranges_as_jabba_does_and_can_limit_growth(noisy):
    priors = Model(noisy, preset="jabba", priors={"r": (0.1, 0.4), "K": (500, 2000)}).priors
    spread = np.log(4) / 4
    assert (priors["r"].median, priors["K"].median) == pytest.approx((0.2, 1000 * np.exp(spread**2 / 2)))
    assert priors["r"].cv == pytest.approx(np.sqrt(np.expm1(spread**2)))
    # Below the limit growth is slower for the same r, so the same recovery needs a higher one.
    plain, limited = (Model(noisy, preset="jabba", growth_limit=limit).fit() for limit in (None, 0.6))
    assert limited.params["r"] > plain.params["r"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"preset": "spict"}, "preset must be one of jabba"),
        ({"fixed": {"r": 0.3, "f_msy": 0.2}}, "Fix only one"),
        ({"fixed": {"r": 0.3}, "resilience": "low"}, "no effect"),
        ({"fixed": {"K": 900}, "priors": {"K": (1, 2)}}, "no effect"),
        ({"priors": {"r": (0.1, 0.2)}, "resilience": "low"}, "one or the other"),
        ({"resilience": "tough"}, "resilience must be one of"),
        ({"fixed": {"autocorrelation": 1}}, "from 0 to 0.99"),
        ({"weights": "standard-errors"}, "need one for every value"),
        ({"estimate_index_error": False}, "needs standard errors"),
        ({"catch_error": -1}, "from 0 to 1"),
        ({"draws": 10**6}, "too much memory"),
        ({"chains": 0}, "whole number"),
    ],
)
def test_contradictory_options_are_refused(noisy, options, message):
    with pytest.raises(sf.DataError, match=message):
        Model(noisy, **options)


def test_a_stock_that_cannot_yield_the_catches_is_refused(noisy):
    with pytest.raises(sf.FitError, match="could have yielded these catches"):
        Model(noisy, fixed={"K": 10, "r": 0.1, "sigma_biomass": 0.01}, initial_depletion=1).fit()
