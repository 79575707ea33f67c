"""What the models say: that it is true of the numbers, that it is data, and that it is spelt for its reader."""

import itertools
import re
from collections import Counter

import numpy as np
import pytest

import surplusfit as sf
from surplusfit.messages import Kind, key_of, kind_of
from surplusfit.messages.spelling import Spelling, spelt_as
from surplusfit.models import checks, p_values, registry
from surplusfit.models.residuals import Residuals, residual_checks, residual_tests
from tests import stocks

ALTERNATING = np.tile([0.1, -0.1], 15)
TRENDING = np.linspace(-0.1, 0.1, 30)


def advice_on(**residuals):
    fitted = [Residuals(name, np.arange(30), np.exp(own), np.ones(30), own) for name, own in residuals.items()]
    found = residual_checks(residual_tests(fitted, with_bias=False), fitted, process_noise=False)
    return {check.name: check.advice for check in found if not check.passed}


@pytest.mark.parametrize(
    ("residuals", "on_runs", "on_autocorrelation"),
    [
        (ALTERNATING, "fit_data.residuals_alternate", "fit_data.negative_autocorrelation"),
        (TRENDING, "fit_data.residuals_in_runs", "fit_data.positive_autocorrelation"),
    ],
)
def test_the_advice_on_residuals_follows_the_sign_of_the_statistic(residuals, on_runs, on_autocorrelation):
    advice = advice_on(index=residuals)
    assert key_of(advice["residual_runs"]) == on_runs
    assert key_of(advice["residual_autocorrelation"]) == on_autocorrelation


def test_series_that_fail_in_opposite_ways_each_get_their_own_sentence():
    parts = advice_on(zigzag=ALTERNATING, drifting=TRENDING)["residual_runs"].values["parts"]
    assert {part.key: part.values["series"] for part in parts} == {
        "fit_data.residuals_in_runs": ("drifting",),
        "fit_data.residuals_alternate": ("zigzag",),
    }


def test_a_fit_to_an_alternating_index_is_not_told_of_a_trend_or_of_narrow_intervals():
    exact = stocks.contrasted()
    history = stocks.history(exact.catch, index=exact.indices[0].values * np.exp(ALTERNATING))
    fit = sf.ObservationErrorModel(history).fit()
    assert {"residual_runs", "residual_autocorrelation"} <= stocks.failed(fit)
    assert [word for word in ("trend", "narrow") if word in " ".join(fit.checks.advice)] == []


def test_the_runs_test_agrees_with_its_exact_distribution():
    """Noise makes every order of 7 high and 7 low values equally likely. They have 8 runs on average."""
    orders = [np.isin(range(14), high).astype(float) for high in itertools.combinations(range(14), 7)]
    runs = [len(list(itertools.groupby(order))) for order in orders]
    frequencies, examples = Counter(runs), dict(zip(runs, orders, strict=True))
    for count, example in examples.items():
        as_extreme = sum(frequency for other, frequency in frequencies.items() if abs(other - 8) >= abs(count - 8))
        assert p_values.runs(example) == pytest.approx(as_extreme / len(orders), abs=0.02), count
    assert p_values.runs(examples[8]) == 1


def test_a_check_that_passes_does_not_make_its_advice():
    assert checks.severe("sound", True, pytest.fail).advice == ""
    assert checks.caution("unsound", False, "Plain text.").advice == "Plain text."


def test_the_sentences_of_traits_are_spelt_for_each_reader():
    traits = sf.TotalMortalityModel.traits
    with spelt_as(Spelling.FLAG):
        assert "--method total-mortality" in traits.next_step
    assert 'method="total-mortality"' in traits.next_step
    assert (key_of(traits.headline_caution), traits.table_note) == ("models.equilibrium_warning", "")


@pytest.mark.parametrize("method", ["bayesian", "observation", "state-space", "process", "equilibrium"])
def test_all_that_a_poor_fit_says_is_a_message(method):
    history = stocks.history([10, 12, 15, 11, 9, 14, 12, 13], index=[1, 1.004, 1, 1.002, 1.006, 1, 1.003, 1.001])
    options = {"bayesian": {"draws": 20}, "state-space": {"steps_per_year": 1}}.get(method, {})
    fit = registry.configure(method, history, options).fit()
    (warning,) = fit.estimates.warning
    said = [
        warning,
        fit.model.outline.description,
        *(check.advice for check in fit.findings.checks if not check.passed),
        *(prior.in_words() for prior in fit.priors.values()),
        *fit.details.get("notes", ()),
    ]
    assert [text for text in said if key_of(text) is None or "--" in text] == []
    assert kind_of(warning) is Kind.UNRELIABLE_FIT


@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("bayesian", {}),
        ("bayesian", {"preset": "jabba"}),
        ("observation", {"dynamics": "continuous"}),
        ("state-space", {}),
    ],
)
def test_a_description_cites_the_papers_that_its_model_declares(noisy, method, options):
    outline = registry.configure(method, noisy, options).outline
    text = outline.description.replace("(", "")
    assert outline.citations
    assert [authors for authors, year in outline.citations if f"{authors} {year}" not in text] == []


@pytest.mark.parametrize("method", ["observation", "state-space", "bayesian"])
def test_no_failed_check_suggests_what_the_user_has_done(method):
    flat = np.random.default_rng(3).lognormal(0, 0.3, 14)
    history = stocks.history(np.linspace(50, 60, 14), index=flat)
    done = {"resilience": "medium", "priors": {"initial_depletion": (0.05, 3)}, "curve": "schaefer"}
    assessment = sf.assess(history, method=method, replicates=50, **done)
    fits = [fit for fit in assessment.fits if (fit.model.method, fit.model.curve) == (method, "schaefer")]
    said = [check.advice for fit in fits for check in fit.estimates.checks]
    said = " ".join([*said, *assessment.next_steps])
    assert said.strip()
    assert not re.search("resilience=|initial_depletion=|prior on r|Schaefer or Fox", said)
