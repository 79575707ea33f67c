import numpy as np
import pytest

import surplusfit as sf
from surplusfit.models.state_space import band_kernel, search
from tests import reference, stocks

Model = sf.StateSpaceModel


@pytest.fixture(scope="module")
def history():
    return stocks.contrasted(dynamics="continuous", timing=0.0, observation_error=0.1, process_error=0.08)


@pytest.fixture(scope="module")
def fit(history):
    return Model(history).fit()


@reference.cases("state_space")
def test_it_matches_spict(case):
    fit = Model(reference.series(case["series"]), curve=case["curve"], steps_per_year=case["steps_per_year"]).fit()
    assert fit.objective == pytest.approx(case["objective"], abs=1e-3)
    expected = {
        key: case[key] for key in ("r", "K", "m", "msy", "b_msy", "f_msy", "sigma_biomass", "sigma_f", "sigma_catch")
    }
    for key in ("q", "sigma"):
        expected |= {key if len(case[key]) == 1 else f"{key}_{name}": value for name, value in case[key].items()}
    found = {**fit.params, **fit.to_dict()["reference_points"]}
    for name, answer in expected.items():
        assert found[name] == pytest.approx(answer["estimate"], rel=1e-3), name
        assert fit.log_standard_errors.get(name, 0) == pytest.approx(answer["se_log"] or 0, rel=0.02), name
    for ours, theirs in (("biomass", "biomass"), ("f_january_first", "f")):
        for suffix, key, tolerance in (("", "estimate", 1e-3), ("_lower", "lower", 0.02), ("_upper", "upper", 0.02)):
            assert list(fit.trajectory[ours + suffix]) == pytest.approx(
                case["january_first"][theirs][key][:-1], rel=tolerance
            )
    stochastic = fit.details["stochastic"]
    assert dict(stochastic or {}) == pytest.approx(case.get("stochastic", {}), rel=1e-3)
    if "mohns_rho" in case:
        rho = sf.retrospective(fit).mohns_rho
        for name in ("b_over_b_msy", "f_over_f_msy"):
            assert rho[name] == pytest.approx(case["mohns_rho"][name], abs=0.02)


@reference.needed
def test_swordfish_is_flagged_for_starting_at_a_sliver_of_k():
    fit = Model(reference.series("swordfish")).fit()
    assert not fit.reliable
    assert "initial_depletion" in stocks.failed(fit)


@reference.needed
def test_a_stock_with_no_optimum_is_shown_under_printed_stand_in_priors_and_is_unreliable():
    fit = Model(reference.european_stocks()["raj-mar"]).fit()
    assert "own_optimum" in stocks.failed(fit)
    assert (fit.reliable, fit.details["positive_definite"]) == (False, True)
    assert "Prior on r" in fit.summary()


@reference.needed
def test_albacore_cannot_tell_process_from_observation_error():
    assert "errors_separable" in stocks.failed(Model(reference.series("albacore")).fit())


@pytest.mark.parametrize(
    "options",
    [
        {"steps_per_year": 1},
        {"steps_per_year": 5, "fixed": {"r": 0.5}},
        {"priors": {"msy": (50, 200), "r": (0.2, 0.8), "initial_depletion": (0.5, 1)}},
    ],
)
def test_the_gradient_agrees_with_finite_differences(options):
    frame = stocks.contrasted(q={"a": 1, "b": 3}, observation_error=0.1, timing=0.6).to_frame()
    frame.loc[5, ["catch", "index_a"]] = 0
    model = Model(sf.History.from_frame(frame), curve="pella-tomlinson", **options)
    setup = model.setup_with({})
    objective, (theta, states) = setup.objective, next(search.starts(setup))
    work, free = objective.workspace(), objective.free_of(theta) + 0.1
    point = objective.at(free, states, work, 1e-10)
    values = np.array(
        [
            [objective.at(free + side * step, point.states, work, 1e-10).value for side in (1, -1)]
            for step in 1e-5 * np.eye(len(free))
        ]
    )
    assert point.gradient == pytest.approx((values[:, 0] - values[:, 1]) / 2e-5, rel=1e-5, abs=1e-5)


def test_band_algebra_agrees_with_dense_algebra():
    lengths = np.array([4, 3, 3, 3, 4, 3, 2, 1])
    band = np.random.default_rng(0).uniform(-1, 1, (8, 4)) + np.array([6, 0, 0, 0])
    dense, inside = np.zeros((8, 8)), [(j, k) for j in range(8) for k in range(lengths[j])]
    for j, k in inside:
        dense[j + k, j] = dense[j, j + k] = band[j, k]
    inverse, vector = np.zeros((8, 4)), np.arange(8.0)
    assert band_kernel.factor(band, lengths)
    band_kernel.invert_within_band(band, lengths, inverse, np.empty(4))
    band_kernel.solve(band, lengths, vector)
    assert vector == pytest.approx(np.linalg.solve(dense, np.arange(8.0)))
    assert [inverse[j, k] for j, k in inside] == pytest.approx([np.linalg.inv(dense)[j + k, j] for j, k in inside])


def test_with_almost_no_process_error_it_approaches_the_continuous_fit():
    history = stocks.contrasted(dynamics="continuous", timing=0.0, observation_error=0.05)
    exact = sf.ObservationErrorModel(history, dynamics="continuous").fit()
    nearly = Model(history, steps_per_year=32, fixed={"sigma_biomass": 1e-3, "sigma_catch": 1e-3}).fit()
    assert list(nearly.params[["r", "K", "q"]]) == pytest.approx(list(exact.params[["r", "K", "q"]]), rel=0.03)
    assert nearly.reference_points.msy == pytest.approx(exact.reference_points.msy, rel=0.005)


def test_every_active_prior_is_printed(history, fit):
    assert set(fit.priors) == {"index_noise_ratio", "catch_noise_ratio", "initial_depletion", "initial_f"}
    told = Model(
        history,
        curve="pella-tomlinson",
        resilience="medium",
        priors={"initial_depletion": sf.Prior(median=0.9, cv=0.1)},
    ).fit()
    assert all(f"Prior on {name}" in told.summary() for name in ("m", "r", "initial_depletion", "index_noise_ratio"))
    assert told.priors["initial_depletion"].median == 0.9


def test_the_draws_have_the_spread_of_the_exact_intervals(fit):
    result = sf.bootstrap(fit, 4000)
    for name in ("msy", "K", "b_over_b_msy", "f_over_f_msy"):
        drawn = result.samples[name].quantile([0.025, 0.975])
        assert list(drawn) == pytest.approx(list(result.table.loc[name, ["lower", "upper"]]), rel=0.04)


def test_one_step_ahead_residuals_are_standard_normal_on_a_simulated_stock():
    f = 0.15 * np.exp(np.cumsum(np.random.default_rng(3).normal(0, 0.08, 120)))
    history = sf.simulate(
        r=0.6, K=1000, f=f, dynamics="continuous", timing=0.0, observation_error=0.1, process_error=0.1
    )
    residuals = Model(history, steps_per_year=4).fit().residuals.dropna().groupby("series").residual
    assert list(residuals.std()) == pytest.approx([1, 1], abs=0.1)
    assert list(residuals.mean()) == pytest.approx([0, 0], abs=0.2)


def test_a_value_with_a_huge_standard_error_is_all_but_ignored(history, fit):
    frame = history.to_frame().assign(se_index=0.1)
    frame.loc[12, ["index", "se_index"]] = [100, 50]
    weighted = Model(sf.History.from_frame(frame), weights="standard-errors").fit()
    assert weighted.reference_points.msy == pytest.approx(fit.reference_points.msy, rel=0.05)


def test_its_projection_carries_its_own_process_noise(fit):
    widths = [
        np.ptp(sf.project(fit, f=0.1, **noise).table.iloc[-1][["b_over_b_msy_lower", "b_over_b_msy_upper"]])
        for noise in ({}, {"process_error": 0})
    ]
    assert widths[0] > widths[1]
