"""Seasons, effort, outliers and changing productivity, on simulated stocks."""

import json

import numpy as np
import pytest

import surplusfit as sf
from surplusfit.models.state_space.search import starts
from tests import stocks

YEARS, STEPS = 30, 48
SEA = np.sin(np.arange(YEARS) / 2.5)


def simulated(*, parts=1, season=0.0, slope=0.0, shift=0.0, seed=0, cut=0):
    """Euler steps on a Schaefer stock with an MSY of 100, written apart from the package."""
    random, times = np.random.default_rng(seed), np.arange(YEARS * STEPS) / STEPS
    pressure = np.repeat(stocks.fishing(YEARS) * random.lognormal(0, 0.15, YEARS), STEPS)
    f = pressure * np.exp(season * np.sin(2 * np.pi * times))
    r = 0.4 * np.exp(slope * np.interp(times, np.arange(YEARS) + 0.5, SEA) + shift * (times >= 18))
    biomass = [900.0]
    for rate, taken in zip(r, f, strict=True):
        change = (rate * (1 - biomass[-1] / 1000) - taken) / STEPS + random.normal(0, 0.03 / STEPS**0.5)
        biomass.append(biomass[-1] * np.exp(change))

    def totals(name, rates, count, noise):
        values = rates.reshape(YEARS * count, -1).sum(axis=1) / STEPS * random.lognormal(0, noise, YEARS * count)
        kept = len(values) - cut * (name == "catch")
        return sf.TimedSeries(name, 1990 + np.arange(kept) / count, values[:kept], intervals=1 / count)

    seen = np.arange(12, len(times), 24)
    survey = sf.TimedSeries(
        "survey", 1990 + times[seen], np.array(biomass)[seen] * random.lognormal(0, 0.06, len(seen))
    )
    return sf.History.from_series(
        totals("catch", f * biomass[:-1], parts, 0.05),
        effort=totals("effort", 50 * f, 1, 0.08),
        indices=[survey],
        covariates=[sf.TimedSeries("sea", 1990.5 + np.arange(YEARS), SEA)],
    )


CASES = {
    "seasons": ({"parts": 4, "season": 0.8, "cut": 2}, {}),
    "months": ({"parts": 12, "season": 0.8}, {"seasons": 2, "steps_per_year": 12}),
    "effort": ({}, {"effort_as": "f"}),
    "robust": ({}, {"robust": "index"}),
    "drift": ({"slope": 0.5}, {"productivity": "drifting", "steps_per_year": 4}),
    "regimes": ({"shift": -0.6}, {"regime_starts": [2008]}),
    "covariate": ({"slope": 0.5}, {"covariate": "sea"}),
}


def fit_of(case, **more):
    truth, options = CASES[case]
    return sf.StateSpaceModel(simulated(**truth), **options | more).fit()


@pytest.mark.parametrize("productivity", [{"productivity": "drifting"}, {"regime_starts": 2005}])
def test_the_gradient_is_that_of_the_objective_with_every_feature_at_once(productivity):
    every = {"effort_as": "f", "robust": True, "covariate": "sea", "steps_per_year": 4, "curve": "pella-tomlinson"}
    setup = sf.StateSpaceModel(simulated(parts=4, season=0.5), **every, **productivity).setup_with({})
    objective, (theta, states) = setup.objective, list(starts(setup))[1]
    theta[-5:] += np.array([0.1, -0.2, 0.3, 0.2, -0.1])
    work = objective.workspace()
    point = objective.at(objective.free_of(theta), states, work, 1e-10)
    steps = 1e-5 * np.eye(len(point.free))
    sides = [[objective.at(point.free + side, point.states, work, 1e-10).value for side in (s, -s)] for s in steps]
    assert point.gradient == pytest.approx([(above - below) / 2e-5 for above, below in sides], rel=1e-4, abs=1e-4)


def test_a_covariates_effect_is_recovered_however_it_is_given():
    fit = fit_of("covariate")
    assert fit.params["covariate_slope"] == pytest.approx(0.5, abs=2 * fit.standard_errors["covariate_slope"])
    assert fit.standard_errors["covariate_slope"] < 0.1
    for given, unit in ((10 * SEA + 3, 10), (dict(zip(range(1990, 2020), SEA, strict=True)), 1)):
        slope = fit_of("covariate", covariate=given).params["covariate_slope"]
        assert unit * slope == pytest.approx(fit.params["covariate_slope"], rel=1e-3)


def test_the_seasonal_pattern_is_recovered_and_half_a_year_of_catch_is_completed():
    fit = fit_of("seasons")
    times, pattern = np.transpose([list(row.values()) for row in fit.details["seasonal_pattern"]])
    truth = np.exp(0.8 * np.sin(2 * np.pi * times))
    assert pattern == pytest.approx(truth / truth.mean(), rel=0.2)
    assert fit.trajectory.catch[2019] == pytest.approx(simulated(parts=4, season=0.8).catch[-1], rel=0.15)


def test_effort_measures_f_with_or_without_an_index():
    assert fit_of("effort").params["q_effort"] == pytest.approx(1 / 50, rel=0.25)
    whole = simulated()
    alone = sf.assess(
        sf.History(years=whole.years, catch=whole.catch, effort=whole.effort),
        model_options={"effort_as": "f"},
        state_space=False,
    )
    assert alone.headline.label.endswith("effort as F")
    assert alone.reference_points.msy == pytest.approx(100, rel=0.15)


@pytest.mark.parametrize("case", ["regimes", "drift"])
def test_under_changing_productivity_status_and_advice_use_the_present_one(case):
    fit = fit_of(case)
    last = fit.trajectory.iloc[-1]
    assert fit.trajectory.msy_of_year[1994] > 1.4 * fit.trajectory.msy_of_year[2016]  # 2.5 and 1.8 times in truth
    # The simulated cycle is no random walk, so the drift is held to its own draws and not to the true level.
    draws = sf.bootstrap(fit, 4000).draws
    yearly = {"msy_of_year": draws.values["msy"][:, None] * draws.path.productivity}
    yearly["f_over_f_msy"] = draws.path.f * draws.values["b_msy"][:, None] / yearly["msy_of_year"]
    for name, drawn in yearly.items():
        error = np.log(fit.trajectory[f"{name}_upper"] / fit.trajectory[name]) / 1.96
        assert list(error) == pytest.approx(np.log(drawn).std(axis=0), rel=0.06), name
    assert case == "drift" or last.msy_of_year_lower < 100 * np.exp(-0.6) < last.msy_of_year_upper
    assert fit.status.f_over_f_msy == pytest.approx(last.f * fit.reference_points.b_msy / last.msy_of_year)
    assert "the advice uses that of 2019" in fit.details["notes"][0]
    scenarios = sf.catch_scenarios(fit, rule="f-msy")
    assert scenarios.table.f_over_f_msy["f_msy"] == pytest.approx(1, abs=0.1)


@pytest.mark.long
@pytest.mark.parametrize("case", CASES)
def test_each_feature_goes_through_every_analysis_and_into_the_report(case, tmp_path):
    fit = fit_of(case)
    loaded = sf.load(sf.save(fit, tmp_path / "fit.json"))
    assert loaded.summary() == fit.summary()
    result = sf.assess(loaded.model, state_space=False, natural_mortality=0.2, replicates=200)
    assert not result.diagnostics.retrospective.table.failed.any()
    assert np.isfinite(result.diagnostics.hindcast.mase)
    assert result.advice == pytest.approx(result.projection.table.catch.iloc[0])
    residuals = fit.residuals.query("series == 'survey'").residual
    assert residuals.std() == pytest.approx(1, abs=0.3)
    json.dumps(result.to_dict(), allow_nan=False)
    figure = {"seasons": "estimated_catches", "months": "seasonal_pattern", "drift": "productivity"}.get(case)
    if figure:
        assert sf.write_report(result, tmp_path / "out").with_name(f"{figure}.png").exists()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"seasons": 4}, "need catches or effort for each"),
        ({"seasons": 3}, "must be 4, 2"),
        ({"robust": "effort"}, "cannot name effort"),
        ({"regime_starts": [2019]}, "at least 3 years"),
        ({"regime_starts": [2005], "productivity": "drifting"}, "not both"),
        ({"covariate": "moon"}, "it has sea"),
        ({"covariate": {1990: 1, 1991: 2, 1992: 0}}, "must cover"),
        ({"covariate": np.ones(30)}, "must vary"),
    ],
)
def test_features_that_the_data_cannot_carry_are_refused(options, message):
    with pytest.raises(sf.DataError, match=message):
        sf.StateSpaceModel(simulated(), **options)


def test_a_plot_with_nothing_to_show_says_why(good_fit):
    for plot in (sf.plots.productivity, sf.plots.seasonal_pattern, sf.plots.estimated_catches):
        with pytest.raises(sf.FitError, match="state-space"):
            plot(good_fit)


def test_robust_errors_ignore_an_outlier_and_do_no_harm_without_one(noisy):
    values = noisy.indices[0].values * np.where(np.arange(30) == 27, 8, 1)
    plain, spoilt = sf.StateSpaceModel(noisy).fit(), stocks.history(noisy.catch, index=values)
    for history in (spoilt, noisy):
        fit = sf.StateSpaceModel(history, robust="index").fit()
        assert (fit.reliable, fit.status.b_over_b_msy) == (True, pytest.approx(plain.status.b_over_b_msy, rel=0.03))
    assert "outliers_found" in stocks.failed(fit_of("robust"))
