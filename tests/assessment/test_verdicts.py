"""Stocks on which a verdict is easy to get plainly wrong."""

import itertools
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex

import surplusfit as sf
from surplusfit.conventions import CONVENTIONS, status_words
from surplusfit.messages import key_of, message
from surplusfit.messages.spelling import Spelling, spelt_as
from surplusfit.models.registry import options_of
from surplusfit.report.plots import canvas
from tests import reference, stocks
from tests.command import run, run_json

LEAST_SQUARES = {"method": "observation", "state_space": False}


@reference.needed
def test_a_fast_stock_gets_continuous_dynamics_and_says_so():
    history = reference.european_stocks()["MULLBAR_AL"]
    result = sf.assess(history, **LEAST_SQUARES)
    assert (result.headline.model.dynamics, result.advice) == ("continuous", pytest.approx(5513, rel=0.01))
    assert any("too fast for annual steps" in note for note in result.notes)
    assert (
        run_json(
            "project",
            reference.real_file("cmsy_Stocks_Catch_EU_1.csv"),
            "--stock=MULLBAR_AL",
            "--method=observation",
            "--rule=ices",
        )["projection"]["advice"]
        == result.advice
    )
    annual = sf.project(sf.ObservationErrorModel(history, curve="fox", initial_depletion=1).fit(), rule="ices")
    assert (annual.advice, key_of(annual.withheld)) == (None, "management.f_msy_too_high")


@reference.needed
@pytest.mark.parametrize("name", ["MULLBAR_AL", "arg-123a4", "MULLSUR_AL"])
def test_a_healthy_stock_is_never_advised_a_catch_of_zero(name):
    assert sf.assess(reference.european_stocks()[name]).advice != 0


def test_a_simulated_fast_stock_is_followed_unless_annual_steps_are_asked_for():
    history = stocks.contrasted(
        r=1.7, curve="fox", f=stocks.fishing(30, 0.3), dynamics="continuous", timing=0.5, observation_error=0.01
    )
    result = sf.assess(history, curve="fox", replicates=50, **LEAST_SQUARES)
    assert (result.headline.model.dynamics, result.reference_points.f_msy) == (
        "continuous",
        pytest.approx(1.7, rel=0.1),
    )
    asked = sf.assess(history, curve="fox", model_options={"dynamics": "annual"}, replicates=50, **LEAST_SQUARES)
    assert {fit.model.dynamics for fit in asked.fits if fit.model.method == "observation"} == {"annual"}


@pytest.mark.parametrize("name", ["closed_fishery_default_assess_says_overfishing", "fishery_closed_last_two_years"])
def test_a_closed_fishery_has_no_f_in_any_method(name):
    result = sf.assess(stocks.awkward(name), replicates=100)
    for fit in (fit for fit in result.fits if fit.status.f is not None):
        assert (fit.status.f, fit.status.overfishing) == (0, False), fit.label
    assert (result.status.overfishing, result.uncertainty.probability_overfishing) == (False, 0)


def test_the_state_space_model_takes_a_closure_much_as_it_takes_a_tiny_catch():
    history = stocks.awkward("fishery_closed_last_two_years")
    closed, tiny = (
        sf.StateSpaceModel(replace(history, catch=np.maximum(history.catch, least))).fit() for least in (0, 1)
    )
    assert closed.status.b_over_b_msy == pytest.approx(tiny.status.b_over_b_msy, abs=0.05)
    assert closed.status.b_over_b_msy == pytest.approx(1.05, abs=0.12)
    assert closed.trajectory.loc[2020, ["f", "f_upper", "f_january_first"]].tolist() == [0, 0, 0]


def test_a_growth_rate_that_no_fish_has_is_unreliable():
    history = stocks.awkward("one_way_trip_noisy_catches_huge_r")
    fit = sf.StateSpaceModel(history).fit()
    assert (fit.reliable, {"plausible_growth", "time_step"} <= stocks.failed(fit)) == (False, True)
    assert all(
        other.reference_points.f_msy < 2.5 for other in sf.assess(history).fits if other.reliable and other.status.f
    )


@pytest.mark.parametrize("model", [sf.ObservationErrorModel, sf.StateSpaceModel])
@pytest.mark.parametrize("curve", ["schaefer", "fox", "pella-tomlinson"])
def test_a_resilience_class_is_one_range_of_f_msy_under_every_curve(model, curve, noisy):
    fit = model(noisy, curve=curve, resilience="medium").fit()
    name, per_f_msy = ("f_msy", 1) if curve == "pella-tomlinson" else ("r", fit.params["m"])
    wanted = sf.Prior.from_range(0.1 * per_f_msy, 0.4 * per_f_msy)
    assert (fit.priors[name].median, fit.priors[name].cv) == pytest.approx((wanted.median, wanted.cv))
    pinned = model(noisy, curve=curve, priors={"f_msy": (0.2999, 0.3001)}).fit()
    assert pinned.reference_points.f_msy == pytest.approx(0.3, rel=1e-3)


@reference.needed
def test_yellowfin_of_medium_resilience_under_fox():
    result = sf.assess(reference.series("yellowfin_1934_1955"), resilience="medium", curve="fox", **LEAST_SQUARES)
    assert result.advice == pytest.approx(184_076, rel=1e-3)


@reference.needed
def test_errors_that_were_read_and_not_used_are_named_in_the_verdict():
    history = reference.series("swordfish")
    assert any(
        "not used" in note and 'weights="standard-errors"' in note for note in sf.assess(history, **LEAST_SQUARES).notes
    )
    weighted = sf.assess(history, model_options={"weights": "standard-errors"}, **LEAST_SQUARES)
    assert (weighted.advice, weighted.status.overfishing) == (pytest.approx(18_353, rel=1e-3), False)
    assert "errors_used" not in stocks.failed(weighted.headline)


@reference.needed
def test_a_leap_in_catch_on_an_old_index_gets_both_cautions():
    notes = " ".join(sf.assess(reference.european_stocks()["OCTOVUL_IS"], **LEAST_SQUARES).notes)
    assert "10 times the last catch" in notes
    assert "4 years before the last catch" in notes


def test_assess_hands_m_to_the_total_mortality_fit():
    words = (stocks.path_of("total_mortality"), "--method=total-mortality", "--natural-mortality=0.2")
    assert run_json("assess", *words)["reference_points"]["f_msy"] == pytest.approx(0.571, abs=5e-4)


def test_the_limits_of_a_trajectory_have_the_level_asked_for(tmp_path):
    words = (stocks.path_of("plain_stock"), "--method=state-space", "--curve=schaefer", "--level=0.8")
    fit = run_json("assess", *words, "--out", tmp_path)["headline"]
    own, intervals = (pd.read_csv(tmp_path / f"{name}.csv") for name in ("trajectory", "trajectory_intervals"))
    assert list(own.biomass_upper) == pytest.approx(list(intervals.biomass_upper[:-1]))
    assert (fit["trajectory_level"], fit["trajectory"]) == (0.8, run_json("fit", *words)["trajectory"])


@pytest.mark.parametrize("method", ["process", "equilibrium"])
def test_a_timing_that_a_regression_cannot_use_is_named(method):
    assert (
        "The timing given for index is not used"
        in run("fit", stocks.path_of("plain_stock"), "--method", method, "--timing", 0.9).stdout
    )


@pytest.mark.parametrize("name", ["plain_stock", "one_way_trip_noisy_catches_huge_r", "depleted_just_above_limit"])
def test_every_check_advises_only_what_its_own_method_can_do(name):
    flags = {"prior": "priors", "index": "curve", "method": "curve"}  # the last two are there for every method
    with spelt_as(Spelling.FLAG):
        advice_by_fit = {
            fit: " ".join(fit.checks.advice) for fit in sf.assess(stocks.awkward(name), replicates=50).fits
        }
    assert any("--" in advice for advice in advice_by_fit.values())
    for fit, advice in advice_by_fit.items():
        wanted = {flags.get(flag, flag.replace("-", "_")) for flag in re.findall(r"--([a-z-]+)", advice)}
        assert wanted <= options_of(fit.model.method), (fit.label, advice)
        assert f"--method {fit.model.method}" not in advice
        assert "blocks" not in advice


@pytest.mark.parametrize("option", [{"fixed": {"depletion": 0.5}}, {"priors": {"depletion": (0.48, 0.52)}}])
def test_what_is_assumed_of_the_final_depletion_stays_with_its_year(option):
    exact = stocks.contrasted(f=np.linspace(0.02, 0.2, 25), initial_depletion=1)
    truth = sf.ObservationErrorModel(exact).fit().status.depletion
    option = {key: {"depletion": np.multiply(value["depletion"], 2 * truth).tolist()} for key, value in option.items()}
    fit = sf.ObservationErrorModel(exact, **option).fit()
    result = sf.retrospective(fit)
    assert abs(result.mohns_rho["b_over_b_msy"]) < 1e-3
    assert result.trajectories.groupby("peel").year.max().tolist() == [2014, 2013, 2012, 2011, 2010, 2009]
    assert sf.hindcast(fit).mase < 0.01


def test_unreliable_peels_are_marked_and_rho_is_also_given_without_them(shrimp):
    drift = sf.retrospective(sf.ObservationErrorModel(shrimp, curve="fox", initial_depletion=1).fit())
    assert (drift.mohns_rho["f_over_f_msy"] > 100, round(drift.mohns_rho_reliable["f_over_f_msy"], 2)) == (True, 0.37)
    assert "Without the unreliable retrospective runs" in drift.summary()
    assert sum("unreliable" in line.get_label() for line in sf.plots.retrospective(drift).lines) == 4
    late = sf.retrospective(sf.StateSpaceModel(stocks.awkward("index_starts_before_catches").between(2009)).fit())
    assert late.mohns_rho_reliable["msy"] == pytest.approx(-0.36, abs=0.01)


@pytest.mark.parametrize(
    ("convention", "words", "colour", "tone"),
    [
        (None, "Not overfished, but overfishing is occurring", canvas.YELLOW, "mixed"),
        ("kobe", "Overfished, and subject to overfishing", canvas.VERMILION, "bad"),
        ("ices", "Stock size is above MSY Btrigger, but fishing pressure is too high", canvas.YELLOW, "mixed"),
    ],
)
def test_a_convention_sets_thresholds_words_and_colours_together(convention, words, colour, tone, tmp_path):
    history = stocks.contrasted(f=np.linspace(0.05, 0.3, 30), observation_error=0.01)
    result = sf.assess(history, convention=convention, replicates=50, **LEAST_SQUARES)
    point = (result.status.b_over_b_msy, result.status.f_over_f_msy)
    assert 0.5 < point[0] < 1 < point[1]
    assert result.verdict.startswith(words)
    (field,) = (patch for patch in sf.plots.kobe(result.headline).patches if patch.get_bbox().contains(*point))
    assert to_hex(field.get_facecolor()).upper() == colour
    assert f'class="verdict {tone}"' in sf.write_report(result, tmp_path).read_text(encoding="utf-8")


def test_fits_with_the_same_status_do_not_disagree_because_their_words_differ():
    effort = np.r_[np.linspace(0.05, 0.45, 15), np.linspace(0.45, 0.1, 15)]
    history = sf.simulate(r=0.5, K=1000, f=effort, observation_error=0.05)
    result = sf.assess(history, convention="kobe", state_space=False, replicates=100)
    in_us_words = replace(result.best_fit.model, convention="us").fit()
    sides = [(fit.status.overfished, fit.status.overfishing) for fit in (result.headline, in_us_words)]
    assert sides == [(False, False)] * 2
    verdict = replace(result, best_fit=in_us_words).verdict
    assert verdict.startswith("Not overfished, and not subject to overfishing (end of")
    assert "fit disagrees" not in verdict
    overfished = replace(in_us_words.model, overfished_below=1.9).fit()
    assert "fit disagrees: overfished, but no overfishing." in replace(result, best_fit=overfished).verdict


@pytest.mark.parametrize(
    ("convention", "biomass", "fishing"),
    [
        ("us", ("Not overfished", "Overfished"), ("no overfishing", "overfishing is occurring")),
        ("kobe", ("Not overfished", "Overfished"), ("not subject to overfishing", "subject to overfishing")),
        (
            "ices",
            ("Stock size is above MSY Btrigger", "Stock size is below MSY Btrigger"),
            ("fishing pressure is sustainable", "fishing pressure is too high"),
        ),
    ],
)
def test_every_status_has_the_words_that_programs_test_for(convention, biomass, fishing, good_fit):
    for overfished, overfishing in itertools.product((False, True), repeat=2):
        status = replace(good_fit.status, overfished=overfished, overfishing=overfishing)
        link = "and" if overfished == overfishing else "but"
        assert status_words(status, convention) == f"{biomass[overfished]}, {link} {fishing[overfishing]}"
        assert message(CONVENTIONS[convention].biomass[overfished]) == biomass[overfished]
        assert message(CONVENTIONS[convention].fishing[overfishing]) == fishing[overfishing].capitalize()


def test_a_threshold_that_is_given_outlasts_the_convention(noisy):
    model = sf.ObservationErrorModel(noisy)
    assert (model.overfished_below, replace(model, convention="kobe").overfished_below) == (0.5, 1)
    assert sf.ObservationErrorModel(noisy, convention="kobe", overfished_below=0.5).overfished_below == 0.5


@reference.needed
def test_the_cross_check_says_what_its_interval_leaves_out():
    result = sf.assess(reference.series("albacore"), natural_mortality=0.3, **LEAST_SQUARES)
    row = result.cross_check.table.set_index(["year", "estimator"]).loc[1989, "garcia-schaefer"]
    assert f"leaves out the {row.undefined_share:.0%} of replicates" in " ".join(result.summary().split())
    assert row.undefined_share > 0.01


@reference.needed
def test_a_status_in_words_says_when_it_is_a_close_call():
    history = reference.european_stocks()["had-faro"]
    result = sf.assess(history, model_options={"preset": "surplusfit-0.2"}, state_space=False)
    overfished = result.uncertainty.probability_overfished
    assert (result.evidence, 1 / 3 < overfished < 2 / 3) == ("good", True)
    assert f"overfished is uncertain: the probability is {overfished:.0%}" in result.verdict


@reference.needed
@pytest.mark.parametrize(("name", "reliable", "objective"), [("Pan_bor_1", True, 58.780), ("dab-nsea", False, -7.775)])
def test_an_optimum_that_is_hard_to_reach_is_found_within_the_limit_on_work(name, reliable, objective):
    """The expected values are those of a search with no limit."""
    fit = sf.StateSpaceModel(reference.european_stocks()[name], curve="pella-tomlinson").fit()
    assert (fit.reliable, fit.objective) == (reliable, pytest.approx(objective, abs=2e-3))
