"""The grade of a posterior's evidence, and its warnings."""

from dataclasses import replace

import numpy as np
import pytest

import surplusfit as sf
from surplusfit.models.bayesian.evidence import graded
from surplusfit.models.bayesian.plausibility import resilience_and_mortality
from surplusfit.report.text.checks import plain_sentence
from tests import stocks

FROZEN = "surplusfit-0.2"


def check(fit, name):
    return fit.checks.set_index("name").loc[name]


@pytest.fixture(scope="module")
def history():
    return stocks.contrasted(observation_error=0.05, seed=1)


@pytest.fixture(scope="module")
def sound(history):
    return sf.BayesianModel(history, preset="jabba").fit()


def grade(fit, msy=(0.9, 0), biomass=(0.9, 0), fishing=(0.9, 0)):
    """Grade a clear index, with this gain and shift for each quantity."""
    moves = {"msy": msy, "b_over_b_msy": biomass, "f_over_f_msy": fishing}
    rows = [{"quantity": name, "gain": gain, "shift": shift} for name, (gain, shift) in moves.items()]
    return graded(rows, fit.model.setup)


@pytest.mark.parametrize(
    "moves",
    [
        lambda step: dict.fromkeys(("msy", "biomass", "fishing"), (0.35 + step, 1)),
        lambda step: {"biomass": (0.2 + step, 0)},
        lambda step: {"fishing": (0, -0.5 - step)},
    ],
    ids=["mean gain", "gain", "shift"],
)
def test_the_strength_passes_smoothly_through_a_half_where_the_grade_changes(sound, moves):
    below, above = grade(sound, **moves(-1e-6)), grade(sound, **moves(1e-6))
    assert (below.word, above.word) == ("weak", "good")
    assert (below.strength, above.strength) == pytest.approx((0.5, 0.5), abs=1e-4)
    assert below.borderline
    assert above.borderline
    strengths = [grade(sound, **moves(step)).strength for step in np.arange(-0.37, 0.38, 0.01)]
    assert (strengths[0], strengths[-1]) == (0, 1)
    assert 0 <= np.diff(strengths).min() <= np.diff(strengths).max() < 0.04


@pytest.mark.parametrize(
    ("gain", "word", "borderline"),
    [(-0.1, "none", False), (0.09, "none", True), (0.11, "weak", True), (0.24, "weak", False), (0.8, "good", False)],
)
def test_a_grade_is_borderline_only_near_a_threshold(sound, gain, word, borderline):
    found = grade(sound, (gain, 0), (gain, 0), (gain, 0))
    assert (found.word, found.borderline) == (word, borderline)


def test_a_sound_stock_passes(sound):
    names = {"initial_biomass", "residual_alternation", "reference_points_in_range", "growth_mostly_prior"}
    assert names | {"interval_width"} <= set(sound.checks.name) - stocks.failed(sound)
    assert (sound.details["evidence_strength"], sound.details["evidence_borderline"]) == (1, False)
    assert sound.details["prior_and_posterior"][-1]["quantity"] == "b_msy"


def test_a_start_at_twice_k_is_a_warning(history):
    fit = sf.BayesianModel(history, initial_depletion=2, draws=100).fit()
    row = check(fit, "initial_biomass")
    assert (row.passed, row.severity) == (False, "caution")
    assert row.value == pytest.approx(2, rel=0.01)


def test_an_index_that_alternates_is_a_warning():
    exact = stocks.contrasted()
    zigzag = exact.indices[0].values * np.exp(0.2 * (-1) ** np.arange(len(exact)))
    fit = sf.BayesianModel(stocks.history(exact.catch, index=zigzag), draws=100).fit()
    assert "residual_alternation" in stocks.failed(fit)
    assert "alternate" in check(fit, "residual_alternation").advice


def test_a_one_sided_test_says_so_when_it_passes():
    passed = {"name": "residual_autocorrelation", "passed": True, "advice": ""}
    assert "positive" in plain_sentence(passed, [passed, passed | {"name": "r_hat"}])
    assert "positive" not in plain_sentence(passed, [passed])


@pytest.mark.parametrize("column", ["index", "biomass"])
def test_reference_points_far_beyond_the_data_are_a_warning(column):
    # The stock is held at a tenth of Bmsy, where it yields 19% of MSY.
    low = sf.simulate(r=0.4, K=1000, initial_depletion=0.05, f=np.full(20, 0.38), observation_error=0.05, seed=1)
    data = stocks.history(low.catch, **{column: low.indices[0].values})
    fixed = {"r": 0.4, "K": 1000, "sigma_biomass": 0.02}
    fit = sf.BayesianModel(data, curve="schaefer", fixed=fixed, initial_depletion=0.05, draws=100).fit()
    row = check(fit, "reference_points_in_range")
    assert not row.passed
    assert row.value == pytest.approx(10, rel=0.25)
    assert "MSY is 5.3 times" in row.advice
    assert ("spawning biomass" in row.advice) == (column == "biomass")


@pytest.mark.parametrize("first_survey", [0, 22])
def test_a_stock_fished_from_k_to_collapse_has_its_reference_points_in_range(first_survey):
    fished = sf.simulate(r=0.4, K=1000, f=np.linspace(0.1, 0.6, 30), observation_error=0.1, seed=1)
    survey = np.where(np.arange(30) < first_survey, np.nan, fished.indices[0].values)
    fit = sf.BayesianModel(stocks.history(fished.catch, biomass=survey), draws=100).fit()
    assert check(fit, "reference_points_in_range").passed


@pytest.fixture(scope="module")
def uninformative():
    noise = np.exp(0.3 * np.random.default_rng(1).standard_normal(8))
    return stocks.history(np.full(8, 100.0), index=noise)


@pytest.mark.parametrize(
    ("given", "asked"),
    [
        ({}, {"natural_mortality", "resilience"}),
        ({"resilience": "medium"}, {"natural_mortality"}),
        ({"natural_mortality": 0.3}, {"resilience"}),
        ({"resilience": "medium", "natural_mortality": 0.3}, set()),
        ({"preset": "jabba"}, {"resilience"}),
    ],
)
def test_growth_that_is_mostly_prior_asks_for_what_was_not_given(uninformative, given, asked):
    fit = sf.BayesianModel(uninformative, **{"preset": FROZEN} | given).fit()
    advice = check(fit, "growth_mostly_prior").advice
    assert "Fmsy" in advice
    assert "Do not quote the absolute biomass" in advice
    assert {option for option in ("natural_mortality", "resilience") if f"{option}=" in advice} == asked


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({}, "give M (natural_mortality=)"),
        ({"natural_mortality": 0.8}, "suggests about 0.4"),
        ({"resilience": "high"}, "suggests about 0.4"),
        ({"natural_mortality": 0.05}, None),
        ({"fixed": {"K": 1000, "msy": 20}}, None),
        ({"preset": FROZEN}, None),
    ],
)
def test_slow_growth_is_questioned_unless_it_agrees_with_what_the_user_gave(given, words):
    slow = stocks.contrasted(r=0.08, f=np.r_[np.linspace(0.02, 0.1, 30), np.full(25, 0.01)], observation_error=0.02)
    fit = sf.BayesianModel(slow, draws=100, **given).fit()
    assert words in check(fit, "slow_growth").advice if words else "slow_growth" not in stocks.failed(fit)


@pytest.mark.parametrize(
    ("resilience", "mortality", "agree"),
    [("low", 1.2, False), ("high", 0.1, False), ("Very low", 0.05, True), ("medium", 0.2, True), ("high", 1.2, True)],
)
def test_resilience_is_judged_against_m(resilience, mortality, agree):
    (found,) = resilience_and_mortality(resilience, mortality)
    assert found.passed == agree


def test_a_fit_names_a_conflict_of_resilience_and_m(history, sound):
    fit = sf.BayesianModel(history, resilience="low", natural_mortality=1.2, draws=100).fit()
    row = check(fit, "resilience_and_mortality")
    # ln(0.876 / 0.0791) = 2.405, and the two standard deviations are 0.587 and 0.5.
    assert row.value == pytest.approx(3.12, abs=0.01)
    assert "0.025 to 0.25" in row.advice
    assert "resilience_and_mortality" not in set(sound.checks.name)


def test_a_wide_interval_is_a_warning_at_the_limit_of_the_state_space_fit(uninformative, history):
    priors = {"depletion": (0.01, 0.9), "sigma": (2, 3), "sigma_biomass": (0.4, 0.5)}
    fit = sf.BayesianModel(uninformative, priors=priors, preset=FROZEN).fit()
    limits = fit.posterior[["b_over_b_msy", "f_over_f_msy"]].quantile([0.025, 0.975])
    row = check(fit, "interval_width")
    assert row.value == pytest.approx((limits.iloc[1] / limits.iloc[0]).max())
    assert (row.passed, row.severity) == (False, "caution")
    assert row.threshold == check(sf.StateSpaceModel(history).fit(), "interval_width").threshold == 10


def test_there_is_no_point_of_collapse_where_m_is_below_one(history):
    fit = sf.BayesianModel(history, priors={"m": (0.7, 1.1)}, draws=100).fit()
    assert fit.params.m < 1 < fit.posterior.m.max()
    assert (fit.reference_points.f_collapse, fit.reference_points.effort_collapse) == (None, None)
    assert "at collapse" not in fit.summary() + sf.bootstrap(fit).summary()


def test_a_point_of_collapse_comes_with_the_share_of_draws_that_have_one(history, sound):
    fit = sf.BayesianModel(history, priors={"m": (0.9, 1.2)}, draws=100).fit()
    for result in (fit, sf.bootstrap(fit)):
        assert f"Only {(fit.posterior.m > 1).mean():.0%} of the draws" in result.summary()
    assert "of the draws have m" not in sound.summary()


def test_a_printed_fit_says_when_its_priors_are_not_todays(history, sound):
    fit = sf.BayesianModel(history, preset=FROZEN, draws=100).fit()
    note = fit.model.outline.priors_note
    assert note
    assert note in " ".join(fit.summary().split())
    assert note not in " ".join(replace(fit, model=sound.model).summary().split())


def test_the_seed_cannot_take_the_default_status_away(history):
    """Whether an index has moved the priors at all is within sampling error, so it lowers the grade only to weak."""
    found = grade(sf.BayesianModel(history, draws=20).fit(), (0, 0), (0, 0), (0, 0))
    assert (found.word, found.strength, found.borderline) == ("weak", 0, False)
    assert [one.name for one in found.checks if not one.passed] == ["mostly_prior"]


def test_a_biomass_far_above_k_is_a_warning_that_names_its_year(sound):
    boom = stocks.history(np.full(21, 10.0), index=np.exp(4 * np.exp(-(((np.arange(21) - 12) / 2) ** 2))))
    found = check(
        sf.BayesianModel(boom, fixed={"K": 1000, "sigma": 0.1}, initial_depletion=0.8).fit(), "biomass_near_k"
    )
    assert (found.passed, f"biomass of {boom.years[12]} is" in found.advice) == (False, True)
    assert check(sound, "biomass_near_k").passed


def test_the_standard_error_of_the_autocorrelation_is_that_of_its_draws(history):
    fit = sf.BayesianModel(history).fit()
    assert fit.standard_errors["autocorrelation"] == pytest.approx(fit.posterior.autocorrelation.std(), rel=0.01)


def test_a_few_old_values_of_noise_give_no_status():
    catch = np.concatenate([np.linspace(200, 1000, 12), np.linspace(1000, 80, 18)])
    index = np.full(30, np.nan)
    index[:6] = [1.02, 1.09, 0.75, 0.72, 1.06, 0.87]
    for seed in range(3):
        fit = sf.BayesianModel(stocks.history(catch, index=index), seed=seed).fit()
        assert (fit.details["evidence"], fit.reliable) == ("none", False)


def test_an_msy_that_follows_the_catches_is_said_to_be_too_low_for_a_lightly_fished_stock(history, sound):
    def warning(fit):
        return next(one.advice for one in grade(fit, msy=(0, 0)).checks if one.name == "mostly_prior")

    assert "lightly fished" in warning(sf.BayesianModel(history, draws=20).fit())
    assert "lightly fished" not in warning(sound)  # the JABBA preset takes nothing of MSY from the catches
