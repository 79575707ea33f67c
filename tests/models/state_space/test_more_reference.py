"""SPiCT's answers for seasons, gaps, effort, outliers, changing productivity and management."""

from pathlib import Path

import numpy as np
import pytest

import surplusfit as sf
from tests import reference

CLOSE, ERRORS = {"rel": 1e-3}, {"rel": 0.02}
PLAIN = ["r", "K", "m", "msy", "b_msy", "f_msy", "sigma_biomass", "sigma_f", "sigma_catch"]
FURTHER = ["q_effort", "sigma_effort", "widening_less_one", "sigma_productivity", "reversion", "logit_narrow_share"]


def long_series(name):
    return sf.read_history(Path(reference.FOLDER, "reference", "long-series", f"{name}.csv"))


def model_of(case):
    settings = case["settings"]
    return sf.StateSpaceModel(
        long_series(case["series"]),
        curve=case["curve"],
        effort_as="f" if "q_effort" in case else "catch-rate",
        robust=settings.get("robust"),
        productivity="drifting" if settings.get("drifting_productivity") else "constant",
        regime_starts=settings.get("regime_starts"),
    )


def expected_of(case):
    """By our names."""
    found = {name: case[name] for name in (*PLAIN, *FURTHER) if name in case}
    for parameter in ("q", "sigma"):
        by_index = case.get(parameter, {})
        found |= {parameter + index.removeprefix("index"): own for index, own in by_index.items()}
    if weights := case.get("season_weights"):
        found |= {f"season_weight_{k + 1}": {key: own[k] for key, own in weights.items()} for k in range(3)}
    if "regime_starts" in case["settings"]:
        found["msy_regime_1"] = {key: own[0] for key, own in case["msy"].items()}
        found |= {name: {key: own[-1] for key, own in case[name].items()} for name in ("r", "msy", "f_msy")}
    return found


@reference.cases("state_space_more")
def test_it_gives_spicts_answer(case):
    fit = model_of(case).fit()
    values = {**fit.params, **vars(fit.reference_points)}
    assert fit.objective == pytest.approx(case["objective"], abs=1e-3)
    for name, expected in expected_of(case).items():
        assert values[name] == pytest.approx(expected["estimate"], **CLOSE), name
        if error := expected.get("se_log") or expected.get("se"):
            ours = fit.log_standard_errors if "se_log" in expected else fit.standard_errors
            assert ours[name] == pytest.approx(error, **ERRORS), name
    january = case["january_first"]
    years = [year for year in january["year"] if case["grid"]["first"] <= year <= fit.status.year]
    table, rows = fit.trajectory.loc[years], [january["year"].index(year) for year in years]
    for ours, theirs in (("biomass", "biomass"), ("f_january_first", "f")):
        estimate, upper = (np.array(january[theirs][key])[rows] for key in ("estimate", "upper"))
        assert list(table[ours]) == pytest.approx(estimate, **CLOSE)
        assert list(np.log(table[f"{ours}_upper"] / table[ours])) == pytest.approx(np.log(upper / estimate), **ERRORS)
    if management := case["settings"].get("management"):
        scenarios = sf.catch_scenarios(
            fit, advice_year=management["start"], interim_catch=management.get("intermediate_catch")
        )
        check_scenarios(scenarios, case)


def check_scenarios(scenarios, case):
    expected = case["management"]
    below_limit = expected["at_start"]["b_over_b_msy"]["estimate"] < 0.3
    assert scenarios.advice == (0 if below_limit else pytest.approx(expected["ices_advice"], **CLOSE))
    for name, theirs in expected["scenarios"].items():
        if below_limit and name in ("same_catch", "ices"):
            continue  # SPiCT stops at a bound on the first, and has a trace amount for the second
        ours = scenarios.forecast.loc[name]
        assert ours.f_multiplier == pytest.approx(theirs["f_multiplier"], **CLOSE), name
        assert scenarios.table.catch[name] == (0 if name == "no_fishing" else pytest.approx(ours.catch))
        for quantity in ("catch", "b_over_b_msy", "f_over_f_msy"):
            assert ours[quantity] == pytest.approx(theirs[quantity]["estimate"], **CLOSE), (name, quantity)
            assert ours[f"{quantity}_log_error"] == pytest.approx(theirs[quantity]["se_log"], **ERRORS), (
                name,
                quantity,
            )


@reference.needed
def test_the_covariates_slope_is_spicts():
    fit = sf.StateSpaceModel(long_series("covariate_simulated"), covariate="covariate").fit()
    assert fit.params["covariate_slope"] == pytest.approx(0.75, abs=0.16)
