import numpy as np
import pytest
import statsmodels.api as sm
from scipy.optimize import curve_fit

import surplusfit as sf
from tests import reference, stocks


@reference.cases("equilibrium")
def test_equilibrium_matches_the_reference(case):
    fit = sf.EquilibriumModel(reference.series(case["series"]), curve=case["curve"]).fit()
    found = (*fit.params, fit.reference_points.msy, fit.reference_points.effort_msy, fit.details["r_squared"])
    assert found == pytest.approx([case[key] for key in ("a", "b", "msy", "effort_msy", "r_squared")], rel=1e-6)
    assert fit.reference_points.b_msy is fit.reference_points.f_msy is None


@reference.cases("process_error")
def test_process_error_matches_the_reference(case):
    fit = sf.ProcessErrorModel(reference.series(case["series"]), curve=case["curve"], estimator=case["estimator"]).fit()
    assert fit.details["coefficients"] == pytest.approx(case["coefficients"], rel=1e-6)
    if case["signs_ok"]:
        found = (*fit.params[["r", "K", "q"]], fit.reference_points.msy)
        assert found == pytest.approx([case[key] for key in ("r", "K", "q", "msy")], rel=1e-6)
    else:
        assert (fit.reliable, fit.reference_points.msy, fit.status.overfished) == (False, None, None)
        assert "signs" in stocks.failed(fit)


@pytest.mark.parametrize(
    ("curve", "a", "b", "r_squared"), [("schaefer", 444.454, -8.055, 0.77), ("fox", 6.150, -0.028, 0.78)]
)
def test_arabian_shrimp_matches_cadima(shrimp, curve, a, b, r_squared):
    fit = sf.EquilibriumModel(shrimp, curve=curve).fit()
    assert list(fit.params) == pytest.approx([a, b], abs=5e-4)
    assert fit.details["r_squared"] == pytest.approx(r_squared, abs=5e-3)


def test_rose_shrimp_matches_cadima():
    fit = sf.ProcessErrorModel(sf.load_dataset("rose_shrimp"), estimator="clarke-yoshimoto-pooley").fit()
    assert (round(fit.params["r"], 2), round(fit.params["K"], -1), round(fit.params["q"], 2)) == (0.55, 1580, 0.39)


def test_iberian_sardine_matches_cadima():
    fit = sf.EquilibriumModel(sf.load_dataset("iberian_sardine")).fit()
    assert (round(fit.params["r"], 3), round(fit.params["K"])) == (0.426, 1_562_851)


def test_gullands_averaging_and_the_standard_errors_match_a_direct_regression(shrimp):
    averaged = np.convolve(shrimp.effort, np.ones(3) / 3, "valid")
    direct = sm.OLS((shrimp.catch / shrimp.effort)[2:], sm.add_constant(averaged)).fit()
    fit = sf.EquilibriumModel(shrimp, effort_window=3).fit()
    assert [*fit.params, *fit.standard_errors, fit.objective] == pytest.approx(
        [*direct.params, *direct.bse, direct.ssr]
    )


def test_an_estimated_equilibrium_shape_matches_direct_least_squares():
    effort = np.linspace(5, 90, 20)
    rate = (4 - 0.04 * effort) ** (1 / 1.8) * np.exp(0.02 * np.random.default_rng(1).standard_normal(20))
    direct, _ = curve_fit(lambda f, a, b, m: np.log(a + b * f) / (m - 1), effort, np.log(rate), (4, -0.04, 2.8))
    fit = sf.EquilibriumModel(stocks.history(rate * effort, effort=effort), curve="pella-tomlinson").fit()
    assert list(fit.params) == pytest.approx(direct, rel=1e-4)


@pytest.mark.parametrize(("curve", "shape"), [("schaefer", None), ("fox", None), ("pella-tomlinson", 3.1)])
def test_walters_hilborn_returns_the_parameters_of_exact_data_with_a_gap(curve, shape):
    frame = stocks.contrasted(curve=curve, shape=shape).to_frame()
    frame.loc[10, "index"] = np.nan
    fit = sf.ProcessErrorModel(sf.History.from_frame(frame), curve=curve).fit()
    assert list(fit.params[["r", "K", "B0", "q"]]) == pytest.approx([stocks.R, stocks.K, 900, stocks.Q], rel=1e-5)
    assert fit.details["observations"] == 27
    assert fit.trajectory.biomass.notna().all()


def test_process_error_holds_q_at_one_on_absolute_biomass():
    frame = stocks.contrasted(q=1).to_frame().rename(columns={"index": "biomass"})
    fit = sf.ProcessErrorModel(sf.History.from_frame(frame)).fit()
    assert list(fit.params[["r", "K", "q"]]) == pytest.approx([stocks.R, stocks.K, 1])


@pytest.mark.parametrize(
    "options", [{}, {"natural_mortality": 0.3}, {"natural_mortality": 0.3, "response": "catch-rate"}]
)
def test_total_mortality_returns_the_curve_behind_equilibrium_yields(options):
    f = np.linspace(0.05, 0.7, 10)
    biomass = 1000 * (1 - f / 0.9)
    fit = sf.TotalMortalityModel(
        stocks.history(f * biomass, total_mortality=f + 0.3, index=0.01 * biomass), **options
    ).fit()
    assert [*fit.params[["r", "K", "M"]], fit.reference_points.msy] == pytest.approx([0.9, 1000, 0.3, 225])
    assert fit.reliable


def test_a_rising_catch_rate_gives_no_msy():
    effort = np.arange(1.0, 11)
    fit = sf.EquilibriumModel(stocks.history(effort * (1 + effort), effort=effort)).fit()
    assert (fit.reliable, fit.reference_points.msy) == (False, None)
    with pytest.raises(sf.FitError, match="wrong sign"):
        sf.bootstrap(fit)


@pytest.mark.parametrize("curve", ["schaefer", "pella-tomlinson"])
def test_constant_effort_gives_no_msy(curve):
    fit = sf.EquilibriumModel(stocks.history(np.arange(20, 8, -1), effort=np.full(12, 3)), curve=curve).fit()
    assert (fit.reference_points.msy, stocks.failed(fit)) == (None, {"regressors_vary"})


def test_several_indices_need_a_choice():
    history = stocks.contrasted(q={"a": 1, "b": 2})
    with pytest.raises(sf.DataError, match="there are a and b"):
        sf.EquilibriumModel(history)
    assert sf.ProcessErrorModel(history, index="b").fit().params["q"] == pytest.approx(2)
