"""The Bayesian fit leads, with least squares beside it, and the evidence decides how much is said."""

from dataclasses import replace

import numpy as np
import pytest

import surplusfit as sf
from surplusfit.assessment.candidates import Candidate
from surplusfit.assessment.next_steps import ways_to_a_fit
from surplusfit.assessment.options import ModelChoice
from surplusfit.assessment.settings import Settings
from surplusfit.models.registry import model_class
from surplusfit.report.sheet import sheet_of
from surplusfit.report.text.assessment import verdict_sections
from surplusfit.report.text.brief import brief_sections
from surplusfit.report.text.verdict import advice_sentence
from tests import reference, stocks
from tests.command import run_json

QUICK = {"state_space": False}
RELEASED = {"preset": "surplusfit-0.2"}


@pytest.fixture(scope="module")
def weak(noisy):
    history = stocks.history(noisy.catch, index=np.random.default_rng(3).lognormal(0, 0.3, 30))
    return sf.assess(history, model_options=RELEASED, **QUICK)


def test_the_default_headline_is_bayesian_and_the_best_fit_is_that_of_least_squares(assessment, noisy):
    assert (assessment.headline.model.method, assessment.evidence) == ("bayesian", "good")
    named = sf.assess(noisy, method="observation", replicates=50, **QUICK)
    assert assessment.best_fit.to_dict() == named.headline.to_dict() == named.best_fit.to_dict()
    first_table = assessment.summary().split("\n\n")[0]
    assert "Observation-error fit" in first_table
    assert f"{named.reference_points.f_msy:.3f}" in first_table


@pytest.mark.parametrize(
    ("options", "method"),
    [
        ({"curve": "fox", "initial_depletion": 0.9, "resilience": "medium"}, "bayesian"),
        ({"model_options": {"preset": "jabba"}}, "bayesian"),
        ({"priors": {"sigma_biomass": (0.02, 0.1)}}, "bayesian"),
        ({"model_options": {"dynamics": "annual"}}, "observation"),
        ({"model_options": {"weights": "equal"}}, "observation"),
        ({"model_options": {"bounds": {"K": (100, 5000)}}}, "observation"),
    ],
)
def test_an_option_that_one_method_lacks_chooses_another(noisy, options, method):
    assert sf.assess(noisy, replicates=50, **options, **QUICK).headline.model.method == method


def test_a_configured_bayesian_model_has_least_squares_beside_it_too(noisy):
    result = sf.assess(sf.BayesianModel(noisy, curve="fox"), **QUICK)
    assert (result.headline.model.curve, result.best_fit.model.method) == ("fox", "observation")


def test_a_disagreement_of_least_squares_is_said_in_the_verdict(noisy):
    result = sf.assess(sf.BayesianModel(noisy, priors={"depletion": (0.1, 0.11)}), **QUICK)
    assert (result.status.overfished, result.best_fit.status.overfished) == (True, False)
    assert "The observation-error fit disagrees" in result.verdict


def test_weak_evidence_gives_chances_and_cautious_advice(weak):
    assert (weak.evidence, weak.verdict.startswith("Weak evidence: the probability")) == ("weak", True)
    assert advice_sentence(weak).values["parts"][0].key == "verdict.precautionary_advice"
    drawn = weak.headline.posterior
    lower_quartile = (drawn.f_msy * drawn.biomass).quantile(0.25)
    assert weak.advice == pytest.approx(min(lower_quartile, 1.2 * weak.history.catch[-1]))
    assert weak.advice == weak.catch_scenarios.table.catch["ices"] == sf.project(weak.headline, rule="ices").advice
    assert "resilience=" in weak.next_steps[0]


def test_the_verdict_names_the_precautionary_rule_and_not_ices(assessment):
    assert "(precautionary rule)" in advice_sentence(assessment)
    assert "ICES" not in advice_sentence(assessment)


@pytest.mark.parametrize("is_borderline", [True, False])
def test_the_verdict_says_when_the_grade_is_borderline(assessment, weak, is_borderline):
    for result in (assessment, weak):
        fit = replace(result.headline, details={**result.headline.details, "evidence_borderline": is_borderline})
        assert ("is borderline" in replace(result, headline=fit).verdict) == is_borderline


def test_priors_that_are_not_todays_are_named_beside_the_model(weak):
    expected = f"Model: {weak.headline.label}. This fit has the priors and advice of surplusfit 0.2"
    for sections in (brief_sections(weak), sheet_of(weak).sections, verdict_sections(weak)):
        assert any(line.startswith(expected) for section in sections for line in section.text)


def test_the_hint_says_another_fit_only_of_the_method_that_was_tried(good_fit):
    def hint(tried):
        asked = Candidate(method=tried, curve="fox", traits=model_class(tried).traits, may_be_base_case=True)
        other = replace(asked, method="observation", traits=good_fit.model.traits, may_be_base_case=False, fit=good_fit)
        return next(ways_to_a_fit(good_fit.history, [asked, other], ModelChoice.of(Settings(method=tried))))

    assert ("another" in hint("observation"), "another" in hint("state-space")) == (True, False)


@reference.needed
def test_a_small_chance_on_weak_evidence_comes_with_a_warning():
    warning, european = "such a small probability is often an underestimate", reference.european_stocks()
    for name, small in (("cod-kat", True), ("cod-scow", False)):
        result = sf.assess(european[name], model_options=RELEASED, **QUICK)
        least = min(result.uncertainty.probability_overfished, result.uncertainty.probability_overfishing)
        assert (result.evidence, least < 0.05) == ("weak", small)
        assert (warning in result.verdict, warning in " ".join(result.headline.summary().split())) == (small, small)


def test_no_evidence_gives_no_status_whatever_least_squares_says(noisy):
    frame = noisy.to_frame().assign(se_index=50.0)
    result = sf.assess(sf.History.from_frame(frame), **QUICK)
    assert (result.evidence, result.status, result.advice, result.best_fit.reliable) == ("none", None, None, True)
    assert "adds nothing to the priors" in result.problems[0]


def test_least_squares_leads_where_the_posterior_cannot_be_had(noisy, monkeypatch):
    def fail(*_):
        raise sf.FitError("It lost its way.")

    monkeypatch.setattr("surplusfit.models.bayesian.fitting.sample", fail)
    result = sf.assess(noisy, replicates=50, **QUICK)
    assert result.headline is result.best_fit
    assert "The Bayesian fit cannot be the base case. It lost its way." in result.notes


def test_assess_project_batch_and_fit_share_the_default_headline(tmp_path):
    words = ("bluefish_simulated", "--natural-mortality=0.3", "--seed=4")
    assessed, projected = run_json("assess", *words, "--no-state-space"), run_json("project", *words, "--rule=ices")
    (row,) = run_json("batch", *words, "--out", tmp_path, "--jobs=1")["table"]
    assert assessed["advice"] == projected["projection"]["advice"] == row["advice"]
    assert row["advised"] == assessed["catch_scenarios"]["advised"] == "precautionary"
    assert (row["method"], row["evidence"], row["best_fit_msy"]) == (
        "bayesian",
        "good",
        assessed["best_fit"]["reference_points"]["msy"],
    )
    assert run_json("fit", *words, "--method=bayesian")["params"] == assessed["headline"]["params"]
    assert run_json("fit", "bluefish_simulated", "--preset=jabba")["label"] == "Bayesian, Schaefer, JABBA preset"


def test_a_short_steady_fall_is_not_called_noise_and_a_low_stock_is_not_advised_a_rise():
    history = stocks.history([30, 45, 60, 70, 70, 60, 30, 8, 4], index=[90, 70, 95, 65, 70, 35, 40, 15, 24])
    fit = sf.BayesianModel(history, priors={"depletion": (0.13, 0.2)}, **RELEASED).fit()
    assert ("more_than_noise" in stocks.failed(fit), fit.details["evidence"]) == (False, "weak")
    assert 0.3 < fit.status.b_over_b_msy < 0.5
    assert sf.project(fit, rule="ices").advice == 4
