import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.optimize import minimize

import surplusfit as sf
from tests import reference, stocks

Model = sf.ObservationErrorModel


def biomass_path(r, k, start, catch):
    biomass = [start]
    for taken in catch:
        biomass.append(biomass[-1] + r * biomass[-1] * (1 - biomass[-1] / k) - taken)
    return np.array(biomass[:-1])


def direct_minimum(objective, start=(0.4, 1000, 900)):
    options = {"xatol": 1e-9, "fatol": 1e-12, "maxfev": 5000}
    with np.errstate(all="ignore"):
        found = minimize(
            lambda logs: np.nan_to_num(objective(*np.exp(logs)), nan=1e9),
            np.log(start),
            method="Nelder-Mead",
            options=options,
        )
    return np.exp(found.x), found.fun


@reference.cases("observation_error")
def test_it_matches_the_reference(case):
    options = {key: case[key] for key in ("curve", "residuals", "initial_depletion")}
    fit = Model(reference.series(case["series"]), **options).fit()
    assert fit.reliable == case["well_determined"]
    if not fit.reliable:
        assert stocks.failed(fit) & {"bounds", "standard_errors", "feasibility_edge"}
    if "r" in case:
        assert fit.objective == pytest.approx(case["sum_of_squares"], rel=1e-6)
        found = (*fit.params[["r", "K", "B0"]], fit.reference_points.msy)
        assert found == pytest.approx([case[key] for key in ("r", "K", "B0", "msy")], rel=1e-3)
        assert fit.log_standard_errors[list(case["se_log"])].to_dict() == pytest.approx(case["se_log"], rel=0.01)


@reference.needed
def test_european_stocks_are_fitted_as_well_as_by_a_dense_grid():
    answers = reference.answers("european_stocks")
    fits = {name: Model(reference.european_stocks()[name], initial_depletion=1).fit() for name in answers}
    worse = {name for name, fit in fits.items() if fit.objective > answers[name]["sum_of_squares"] * (1 + 1e-4)}
    assert not any(answers[name]["interior"] for name in worse)
    assert len(worse) <= 0.02 * len(answers)
    for name in (name for name in answers if not answers[name]["interior"]):
        assert not fits[name].reliable or "knife_edge" in stocks.failed(fits[name]), name


@reference.needed
@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("bet_run5", (84_760, 1_016_000, 3.01174, 0.7436, 1.380)),
        ("bumhighpbot", (4266, 26_440, 20.4827, 0.5669, 1.333)),
    ],
)
def test_continuous_dynamics_match_aspic(name, expected):
    fit = sf.read_aspic(reference.real_file(f"aspic_{name}.inp")).fit()
    found = (fit.reference_points.msy, fit.params["K"], fit.objective, fit.status.b_over_b_msy, fit.status.f_over_f_msy)
    assert found == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize(("curve", "expected"), [("schaefer", (0.752, 24_160, 4541)), ("fox", (0.444, 28_736, 4690))])
def test_arabian_shrimp_matches_the_computed_answers(shrimp, curve, expected):
    fit = Model(shrimp, curve=curve, initial_depletion=1).fit()
    assert (fit.params["r"], fit.params["K"], fit.reference_points.msy) == pytest.approx(expected, rel=1e-3)


@given(
    r=st.floats(0.2, 0.7),
    start=st.floats(0.5, 1.1),
    shape=st.sampled_from([0.7, 1.0, 2.0, 2.6]),
    dynamics=st.sampled_from(["annual", "continuous"]),
    timing=st.sampled_from([None, 0.0, 0.3, 1.0, "mean"]),
    residuals=st.sampled_from(["log", "plain"]),
)
def test_noise_free_data_return_their_parameters(r, start, shape, dynamics, timing, residuals):
    f = stocks.fishing(22, 0.8 * r / max(shape, 1.5))
    history = sf.simulate(
        r=r,
        K=500,
        f=f,
        q=0.01,
        curve="pella-tomlinson",
        shape=shape,
        initial_depletion=start,
        dynamics=dynamics,
        timing=timing,
    )
    fit = Model(history, curve="pella-tomlinson", dynamics=dynamics, residuals=residuals).fit()
    assert list(fit.params[["r", "K", "m", "q"]]) == pytest.approx([r, 500, shape, 0.01], rel=1e-4)
    if dynamics == "annual" and timing == 1:
        # No index sees B0, and two values of it can step to the same second year. That year must be right.
        assert fit.trajectory.biomass[2] == pytest.approx(history.indices[0].values[0] / 0.01, rel=1e-4)
    else:
        assert fit.params["B0"] == pytest.approx(500 * start, rel=1e-4)
    assert fit.reliable


@pytest.mark.parametrize("m", [0.5, 1.0, 2.0, 3.5])
def test_the_continuous_path_solves_its_differential_equation(m):
    history = stocks.contrasted(curve="pella-tomlinson", shape=m, dynamics="continuous", observation_error=0.05)
    fit = Model(history, curve="pella-tomlinson", shape=m, dynamics="continuous").fit()
    r, k, path = fit.params["r"], fit.params["K"], fit.trajectory
    for year in (1990, 2004):
        f = path.f[year]

        def change(_, state, f=f):
            growth = r * math.log(k / state[0]) if m == 1 else r / (m - 1) * (1 - (state[0] / k) ** (m - 1))
            return [(growth - f) * state[0], f * state[0]]

        end = solve_ivp(change, (0, 1), [path.biomass[year], 0], rtol=1e-10, atol=1e-10).y[:, -1]
        assert end == pytest.approx([path.biomass[year + 1], path.catch[year]], rel=1e-7)


@pytest.mark.parametrize("dynamics", ["annual", "continuous"])
@pytest.mark.parametrize("timing", [0.4, "mean"])
def test_analytic_sensitivities_match_finite_differences(noisy, dynamics, timing):
    priors = {"msy": (50, 200), "depletion": (0.2, 0.9), "B0": (500, 1500)}
    scaled = Model(noisy.with_timing(timing), curve="pella-tomlinson", dynamics=dynamics, priors=priors).setup.scaled
    theta = np.log([0.45, 9.0, 0.8, 1.7])
    numeric = [
        (scaled.evaluate(theta + step)[1].design[:, 0] - scaled.evaluate(theta - step)[1].design[:, 0]) / 2e-5
        for step in 1e-5 * np.eye(4)
    ]
    assert scaled.evaluate(theta)[1].design[:, 1:] == pytest.approx(np.transpose(numeric), rel=1e-4, abs=1e-6)


def test_a_prior_gives_the_mode_of_the_posterior_and_is_printed(noisy):
    def objective(r, k, start):
        errors = np.log(noisy.indices[0].values / biomass_path(r, k, start, noisy.catch))
        return 15 * np.log(errors.var()) + 0.5 * (math.log(r / math.sqrt(0.6 * 1.5)) / (math.log(2.5) / 3.919928)) ** 2

    fit = Model(noisy, resilience="high").fit()
    assert list(fit.params[["r", "K", "B0"]]) == pytest.approx(direct_minimum(objective)[0], rel=1e-4)
    assert "95% from 0.600 to 1.50" in fit.summary()


@pytest.mark.parametrize("weights", ["equal", {"a": 4, "b": 1}, "standard-errors", "estimated"])
def test_each_weighting_minimises_its_own_objective(weights):
    frame = stocks.contrasted(q={"a": 1, "b": 5}, observation_error={"a": 0.05, "b": 0.2}).to_frame()
    frame["se_a"], frame["se_b"] = np.linspace(0.03, 0.1, 30), 0.2
    given = {"standard-errors": tuple(frame[["se_a", "se_b"]].to_numpy().T ** -2)}.get(str(weights)) or np.outer(
        [4 if isinstance(weights, dict) else 1, 1], np.ones(30)
    )

    def objective(r, k, start):
        errors = np.log(frame[["index_a", "index_b"]].to_numpy().T / biomass_path(r, k, start, frame.catch))
        squares = [np.sum(w * (e - np.average(e, weights=w)) ** 2) for e, w in zip(errors, given, strict=True)]
        return np.sum(np.log(squares)) if weights == "estimated" else sum(squares) / np.mean(given)

    expected, least = direct_minimum(objective)
    fit = Model(sf.History.from_frame(frame), weights=weights).fit()
    assert list(fit.params[["r", "K", "B0"]]) == pytest.approx(expected, rel=1e-4)
    assert weights == "estimated" or fit.objective == pytest.approx(least)


@pytest.mark.parametrize("name", ["r", "K", "B0", "q", "msy"])
def test_fixing_a_parameter_at_its_true_value_returns_the_others(name):
    truth = {"r": stocks.R, "K": stocks.K, "B0": 900, "q": stocks.Q, "msy": 100}
    fit = Model(stocks.contrasted(observation_error=1e-3), fixed={name: truth[name]}).fit()
    assert list(fit.params[["r", "K", "B0", "q"]]) == pytest.approx(list(truth.values())[:4], rel=5e-3)
    assert name not in fit.log_standard_errors


@pytest.mark.parametrize(("name", "ends"), [("r", (0.05, 0.2)), ("msy", (10, 85))])
def test_a_fit_on_a_users_bound_is_unreliable(noisy, name, ends):
    fit = Model(noisy, bounds={name: ends}).fit()
    assert {"msy": fit.reference_points.msy, **fit.params}[name] == pytest.approx(ends[1], rel=1e-5)
    assert not fit.reliable
    assert "upper bound" in fit.summary()


def test_absolute_biomass_has_q_one_and_measures_the_years_mean():
    frame = (
        stocks.contrasted(q=1, timing="mean")
        .to_frame()[["year", "catch", "index"]]
        .rename(columns={"index": "biomass"})
    )
    fit = Model(sf.History.from_frame(frame)).fit()
    assert list(fit.params[["r", "K", "q"]]) == pytest.approx([stocks.R, stocks.K, 1], rel=1e-6)
    assert fit.reference_points.effort_msy is None


def test_effort_at_msy_is_in_the_unit_of_the_effort_column():
    frame = stocks.contrasted().to_frame().assign(effort=stocks.fishing() / 0.01)
    assert Model(sf.History.from_frame(frame)).fit().reference_points.effort_msy == pytest.approx(0.2 / 0.01)


def test_a_stock_that_ends_at_zero_is_on_the_edge_and_has_no_floor():
    frame = stocks.contrasted(observation_error=0.05).to_frame()
    frame.loc[29, "catch"] = 3000
    fit = Model(sf.History.from_frame(frame), initial_depletion=0.9).fit()
    assert "feasibility_edge" in stocks.failed(fit)
    assert 0 < fit.status.depletion < 1e-3
    assert fit.trajectory.biomass.to_numpy() == pytest.approx(biomass_path(*fit.params[["r", "K", "B0"]], frame.catch))


def test_status_thresholds_can_be_set(exact_fit):
    status = Model(exact_fit.history, overfished_below=2, overfishing_above=0.1).fit().status
    assert (exact_fit.status.overfished, exact_fit.status.overfishing, status.overfished, status.overfishing) == (
        False,
        False,
        True,
        True,
    )
    assert status.f_over_f_msy == pytest.approx(0.6)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"fixed": {"r": 0.3}, "resilience": "low"}, "r is fixed"),
        ({"fixed": {"m": 3}}, "fixed twice"),
        ({"bounds": {"m": (1, 3)}}, "m is fixed"),
        ({"bounds": {"r": (2, 1)}}, "from low to high"),
        ({"weights": "standard-errors"}, "se_index"),
        ({"weights": [1, 2]}, "one number for each"),
        ({"max_f": 3}, "continuous dynamics only"),
        ({"dynamics": "monthly"}, "annual, continuous"),
    ],
)
def test_options_that_would_be_ignored_are_refused(noisy, options, message):
    with pytest.raises(sf.DataError, match=message):
        Model(noisy, **options)


def test_fixed_values_that_cannot_yield_the_catch_are_explained(noisy):
    with pytest.raises(sf.FitError, match="yield these catches"):
        Model(noisy, fixed={"r": 0.01, "K": 100}).fit()
