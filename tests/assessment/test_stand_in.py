"""Where the Bayesian fit fails, the fit that stands in is named, and claims no more than was shown."""

from dataclasses import replace

import numpy as np
import pytest

import surplusfit as sf
from surplusfit.messages import key_of
from surplusfit.models.bayesian import fitting
from surplusfit.report.sheet import sheet_of
from tests import stocks
from tests.command import run, run_json

QUICK = {"state_space": False, "replicates": 50}


@pytest.fixture(scope="module")
def rested():
    return stocks.contrasted(f=stocks.fishing() * np.repeat([1, 0.3], [22, 8]), observation_error=0.05)


@pytest.fixture
def no_sampler(monkeypatch):
    def fail(*_, **__):
        raise sf.FitError("It lost its way.")

    monkeypatch.setattr(fitting, "sample", fail)


def leave_unconverged(monkeypatch, evidence, overfished_below=0.5):
    """Make the chains disagree, and give the fit this grade and threshold."""
    sample, fit = fitting.sample, sf.BayesianModel.fit

    def apart(*arguments, **options):
        found = sample(*arguments, **options)
        return found._replace(r_hat=1.5) if isinstance(found, tuple) else replace(found, r_hat=1.5)

    def graded(model):
        found = fit(replace(model, overfished_below=overfished_below))
        return replace(found, _estimates=replace(found.estimates, evidence=evidence))

    monkeypatch.setattr(fitting, "sample", apart)
    monkeypatch.setattr(sf.BayesianModel, "fit", graded)


@pytest.mark.parametrize(("evidence", "overfished_below"), [("weak", 0.5), ("good", 1.99)])
def test_a_stand_in_that_is_not_confirmed_is_tentative(rested, monkeypatch, evidence, overfished_below):
    leave_unconverged(monkeypatch, evidence, overfished_below)
    result = sf.assess(rested, **QUICK)
    assert (result.headline is result.best_fit, result.evidence) == (True, "weak")
    assert result.verdict.startswith("Tentative status: not overfished")
    assert "The Bayesian fit did not converge, so the observation-error fit stands in" in result.verdict
    assert result.advice == pytest.approx(max(rested.catch[-1], rested.catch[-3:].mean()))
    assert result.catch_scenarios.table.catch["ices"] > 2 * result.advice
    sheet = sheet_of(result)
    assert (sheet.tone, [card.sign.kind for card in sheet.cards[:2]]) == ("", ["unsure"] * 2)
    assert "No critical diagnostic failed" not in result.summary()


def test_a_stand_in_that_good_evidence_confirms_is_firm_but_still_named(rested, monkeypatch):
    leave_unconverged(monkeypatch, "good")
    result = sf.assess(rested, **QUICK)
    assert (result.evidence, result.catch_scenarios.advised) == ("good", "ices")
    assert result.verdict.startswith("Not overfished")
    assert "did not converge" in result.verdict


def test_without_a_stand_in_the_verdict_still_names_the_failure(rested, monkeypatch):
    leave_unconverged(monkeypatch, "good")
    assert key_of(sf.assess(sf.BayesianModel(rested), **QUICK).verdict) == "verdict.not_converged"


def test_the_closure_of_a_stand_in_is_not_given_as_advice(no_sampler):
    collapsed = stocks.contrasted(f=np.linspace(0.05, 0.5, 30), observation_error=0.02)
    assert sf.assess(collapsed, method="observation", **QUICK).advice == 0
    result = sf.assess(collapsed, **QUICK)
    assert (result.advice, key_of(result.withheld)) == (None, "management.tentative_closure")
    assert "could not be fitted" in result.verdict


def test_a_stand_in_keeps_its_precaution_wherever_it_goes(rested, no_sampler, tmp_path):
    result = sf.assess(rested, sensitivity=True, **QUICK)
    loaded = sf.load(sf.save(result, tmp_path / "saved.json"))
    assert (loaded.verdict, loaded.evidence) == (result.verdict, "weak")
    assert result.sensitivity.rows[0]["advice"] == result.advice
    assert sf.write_report(result, tmp_path / "report").exists()
    rested.to_frame().to_csv(tmp_path / "stock.csv")
    words = (tmp_path / "stock.csv", "--replicates", 50)
    assert run_json("project", *words, "--rule=ices")["projection"]["advice"] == pytest.approx(result.advice)
    assert len(run("assess", *words, "--no-state-space").stdout.splitlines()) <= 24
