"""M, surveys, Z, mean lengths and known statuses in the Bayesian fit."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

import surplusfit as sf
from surplusfit.models.bayesian import learnt
from surplusfit.models.bayesian.conflict import Conflict
from surplusfit.models.bayesian.pieces import total_mortality
from surplusfit.species import Mortality, f_msy_from_mortality
from tests import calibration, stocks
from tests.models.bayesian.weighting import SHARES, weighted_quantiles

TRUE_BIOMASS = stocks.contrasted().indices[0].values / stocks.Q
LAST = 2019


@pytest.fixture(scope="module")
def catches(noisy):
    return replace(noisy, indices=())


def fitted(history, **options):
    return sf.BayesianModel(history, **{"draws": 250} | options).fit()


def width(fit, name="f_over_f_msy"):
    lower, upper = fit.posterior[name].quantile([0.025, 0.975])
    return upper / lower


def advice_of(fit, check):
    return fit.checks.set_index("name").advice[check]


@pytest.mark.parametrize(("kind", "with_index"), calibration.KINDS)
def test_the_ranks_of_true_values_are_uniform(kind, with_index):
    assert min(calibration.p_values(25, 0, kind, with_index).values()) > 0.001


@pytest.fixture(scope="module")
def prior():
    return calibration.from_prior(150_000, np.random.default_rng(1))


def shared_error_likelihood(errors, shared, own):
    """Of errors that have one normal part in common, by draw."""
    covariance = shared**2 + own**2 * np.eye(errors.shape[1])
    return -0.5 * np.sum(errors @ np.linalg.inv(covariance) * errors, axis=1)


@pytest.mark.parametrize("kind", ["survey", "Z", "lengths"])
def test_with_no_index_it_agrees_with_weighting_draws_from_the_prior(kind, prior):
    (drawn, paths), first = prior, calibration.FIRST_RATE
    stock = {name: np.median(values, axis=0) for name, values in drawn.items()}
    series, options = calibration.further_evidence(kind, stock, np.median(paths, axis=0), np.random.default_rng(2))
    if kind == "survey":
        errors = np.log(list(options["survey_biomass"].values()) / paths[:, calibration.SURVEY_YEARS])
        log_weights = shared_error_likelihood(errors, *[0.35 / np.sqrt(2)] * 2)
    else:
        if kind == "Z":
            rates, f, bias = series["total_mortality"][first:], drawn["yearly_f"], 0.2
            options["fixed"] = {**calibration.OPTIONS["fixed"], "total_mortality_error": 0.15}
        else:
            rates, bias = 0.25 * (80 - series["mean_length"][first:]) / (series["mean_length"][first:] - 30), 0.3
            f = calibration.as_lengths_follow(drawn["yearly_f"], np.median(rates))
        expected = calibration.total_mortality(f[:, first:], drawn["natural_mortality"][:, None])
        log_weights = shared_error_likelihood(np.log(rates / expected), bias, 0.15)
    priors = {name: prior for name, prior in calibration.OPTIONS["priors"].items() if name != "sigma"}
    history = sf.History(years=np.arange(20), catch=calibration.CATCH, **series)
    posterior = fitted(history, draws=2500, **calibration.OPTIONS | options | {"priors": priors}).posterior
    for name in ("r", "K", "biomass", "f", *(["natural_mortality"] if series else [])):
        exact = weighted_quantiles(drawn[name], log_weights)
        assert list(posterior[name].quantile(SHARES)) == pytest.approx(exact, rel=0.05), name


@given(st.floats(0.05, 0.9), st.floats(0.01, 1.0))
def test_z_is_near_that_of_baranovs_equation(natural_mortality, f):
    z = natural_mortality + f
    share_caught = f / z * (1 - np.exp(-z))
    assert total_mortality(share_caught, natural_mortality) == pytest.approx(z, rel=0.05)


def test_f_msy_follows_zhous_ratios():
    for group, ratio in (("bony-fish", 0.87), ("shark-or-ray", 0.41)):
        share = f_msy_from_mortality(0.2, group)
        f = brentq(lambda f: f / (f + 0.2) * (1 - np.exp(-f - 0.2)) - share, 0.01, 1)  # noqa: B023
        assert f / 0.2 == pytest.approx(ratio, rel=0.03)


def test_m_given_f_msy_is_the_product_of_its_own_prior_and_the_link():
    line, coefficients = learnt.mortality_line(Mortality(0.3, 0.4), "bony-fish", False), learnt.coefficients()
    link = coefficients["f_msy_over_m"]
    log_m, log_f_msy = np.linspace(-5, 3, 4001), np.log(0.5)
    expected = link["centre"] + np.log(f_msy_from_mortality(0.3) / 0.3) + log_m
    weights = np.exp(
        -0.5 * ((log_m - np.log(0.3)) / 0.4) ** 2 - 0.5 * (log_f_msy - expected) ** 2 / (link["spread"] ** 2 - 0.09)
    )
    mean = np.average(log_m, weights=weights)
    assert line.intercept + line.slope * log_f_msy == pytest.approx(mean)
    assert line.spread**2 == pytest.approx(np.average((log_m - mean) ** 2, weights=weights))


def test_each_source_of_m_gives_its_own_prior(noisy):
    def factor(**options):
        return sf.BayesianModel(noisy, **options).setup.beliefs.printed["f_msy_from_natural_mortality"]

    growth = {"l_inf": 60, "k": 0.2, "temperature": 15}
    by_pauly, given = factor(life_history=sf.LifeHistory(**growth)), factor(natural_mortality=0.27)
    assert factor(max_age=20).median == pytest.approx(given.median)  # 5.4/20
    assert by_pauly.median == factor(natural_mortality=sf.datapoor.pauly_mortality(**growth)).median
    assert by_pauly.cv > given.cv > factor(priors={"natural_mortality": (0.26, 0.28)}).cv
    assert factor(natural_mortality=0.27, group="Sharks and rays").median < 0.55 * given.median


@pytest.mark.parametrize("has_index", [True, False])
def test_a_precise_survey_and_f_msy_give_the_catch_over_their_product(noisy, catches, has_index):
    history = noisy if has_index else catches
    fit = fitted(history, survey_biomass=TRUE_BIOMASS[-1], survey_error=0.005, fixed={"f_msy": 0.2})
    expected = noisy.catch[-1] / (TRUE_BIOMASS[-1] * 0.2)
    assert list(fit.posterior.f_over_f_msy.quantile([0.025, 0.975])) == pytest.approx([expected] * 2, rel=0.02)


def test_ten_surveys_do_not_average_away_their_catchability(catches):
    surveys = dict(zip(range(2010, 2020), TRUE_BIOMASS[-10:], strict=True))
    biomass = fitted(catches, survey_biomass=surveys, survey_error=0.3).estimates.posterior.path.biomass[:, -6]
    assert 0.17 < np.log(biomass).std() < 0.27  # 0.3 over the root of two, and not of ten


def test_a_short_column_of_biomass_is_a_survey_and_a_long_one_is_exact(catches):
    def with_column(years):
        values = np.where(np.arange(30) >= 30 - years, TRUE_BIOMASS, np.nan)
        return replace(catches, indices=(sf.Index("biomass", values, absolute=True, timing=0.0),))

    short, by_option = fitted(with_column(1)), fitted(catches, survey_biomass=TRUE_BIOMASS[-1])
    assert short.reliable
    assert short.status.f == pytest.approx(by_option.status.f, rel=0.12)
    assert np.ptp(fitted(with_column(10), draws=50).posterior.q) == 0
    assert np.ptp(fitted(with_column(10), draws=50, survey_error=0.3).posterior.q) > 0.3


@pytest.mark.parametrize(("quantity", "value"), [("depletion", 0.45), ("b_over_b_msy", 0.8), ("f_over_f_msy", 1.7)])
def test_a_precise_status_holds_in_its_year(noisy, quantity, value):
    fit = fitted(noisy, curve="schaefer", known_status={2001: {quantity: sf.Prior(median=value, cv=0.005)}})
    year = fit.trajectory.loc[2001]
    assert {**year, "depletion": year.b_over_b_msy / 2}[quantity] == pytest.approx(value, rel=0.02)


def test_high_z_or_small_fish_mean_overfishing_with_no_index(catches):
    def pressure(z):
        lengths = np.where(np.arange(30) >= 20, (0.25 * 80 + z * 30) / (0.25 + z), np.nan)
        by_z = replace(catches, total_mortality=np.where(np.arange(30) >= 27, z, np.nan))
        by_length = replace(catches, mean_length=lengths)
        fits = fitted(by_z, natural_mortality=0.2), fitted(by_length, max_age=27, life_history=calibration.LIFE)
        return np.array([fit.status.f_over_f_msy for fit in fits if fit.reliable and fit.details["evidence"] != "none"])

    assert list(pressure(0.9) > 1.2) == list(pressure(0.23) < 1) == [True, True]


@pytest.mark.parametrize("factor", [0.2, 5])
def test_a_survey_that_is_far_wrong_is_named_and_widens_the_interval(noisy, catches, factor):
    known = {"natural_mortality": 0.27, "draws": 500}
    fit = fitted(noisy, survey_biomass=factor * TRUE_BIOMASS[-1], **known)
    assert (fit.details["conflict"], fit.details["evidence"]) == (("index", "survey_biomass"), "weak")
    assert "spawning biomass" in advice_of(fit, "evidence_agrees")
    alone = fitted(noisy, **known), fitted(catches, survey_biomass=factor * TRUE_BIOMASS[-1], **known)
    assert width(fit) > max(map(width, alone))
    assert fit.residuals.query("series == 'index'").residual.abs().max() < 0.4


def test_a_right_survey_is_no_conflict_and_narrows_the_interval(noisy):
    fit = fitted(noisy, survey_biomass=TRUE_BIOMASS[-1], survey_error=0.2)
    assert "evidence_agrees" in set(fit.checks.name) - stocks.failed(fit)
    assert width(fit, "biomass") < 0.7 * width(fitted(noisy), "biomass")


def test_a_survey_and_z_can_conflict_with_no_index(catches):
    history = replace(catches, total_mortality=np.where(np.arange(30) >= 24, 1.6, np.nan))
    fit = fitted(history, natural_mortality=0.2, survey_biomass=40 * catches.catch[-1])
    assert fit.details["conflict"] == ("survey_biomass", "total_mortality")
    lower, upper = fit.posterior.f.quantile([0.1, 0.9])
    assert lower < 0.05 < 0.4 < upper


def test_surveys_whose_errors_cancel_still_conflict_with_the_trend_of_the_index(noisy):
    fit = fitted(noisy, survey_biomass={2000: TRUE_BIOMASS[10] / 4, LAST: 4 * TRUE_BIOMASS[-1]})
    assert (fit.details["evidence"], "different trends" in advice_of(fit, "evidence_agrees")) == ("weak", True)


def test_the_index_keeps_its_own_answer_against_two_pieces(noisy):
    against = {"survey_biomass": 6 * TRUE_BIOMASS[-1], "known_status": {LAST: {"f_over_f_msy": (0.08, 0.12)}}}
    both, alone = (fitted(noisy, **options).posterior.f_over_f_msy for options in (against, {}))
    assert both.quantile(0.975) > alone.quantile(0.75)


@pytest.mark.parametrize(
    ("series", "options", "check"),
    [
        ({"total_mortality": np.full(30, 0.5)}, {"natural_mortality": 0.9}, "z_above_m"),
        ({}, {"survey_biomass": {2018: 200, LAST: 4000}}, "surveys_agree"),
        ({}, {"survey_biomass": 600, "natural_mortality": 0.05, "max_age": 5}, "mortality_and_age"),
        ({}, {"survey_biomass": 600, "resilience": "high", "max_age": 100}, "resilience_and_mortality"),
    ],
)
def test_inputs_that_contradict_each_other_are_warned_of(catches, series, options, check):
    fit = fitted(replace(catches, **series), **options)
    assert (check in stocks.failed(fit), fit.details["evidence"]) == (True, "weak")


def test_a_survey_or_z_in_another_unit_is_left_out_by_name(noisy):
    fit = fitted(replace(noisy, total_mortality=np.r_[np.full(29, np.nan), 60]), survey_biomass=0.6, draws=50)
    assert fit.model.pieces == ("index",)
    assert all(words in advice_of(fit, "evidence_used") for words in ("same unit", "percentage"))
    of_a_part = fitted(noisy, survey_biomass=13, priors={"survey_catchability": (0.01, 0.04)})
    assert ("survey_biomass" in of_a_part.model.pieces, "catch_within_biomass" in stocks.failed(of_a_part)) == (
        True,
        False,
    )


@given(st.floats(0, 6))
def test_the_allowance_for_a_conflict_has_no_jump_and_is_whole_once_named(distance):
    here, beside = (Conflict("index", "survey_biomass", 1, distance + step, 2.0) for step in (0, 0.01))
    assert 0 <= beside.share - here.share < 0.03
    assert here.share == 1 or not here.is_named


def test_what_cannot_be_used_is_said(noisy):
    history = replace(noisy, mean_length=np.r_[np.full(28, np.nan), 450, 45])
    assert "l_inf=" in advice_of(fitted(history, draws=20), "evidence_used")
    fit = fitted(history, draws=20, life_history=calibration.LIFE, survey_error=0.2)
    assert "lengths of 2018 were not used" in advice_of(fit, "evidence_used")
    assert "survey_error" in advice_of(fit, "evidence_used")
    assert list(fit.residuals.query("series == 'mean_length'").year) == [2019]


def test_an_old_survey_alone_is_warned_of(catches):
    assert "after 1995" in advice_of(fitted(catches, survey_biomass={1995: 800}, draws=50), "index_is_current")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"survey_biomass": {1950: 5}}, "1950 is outside"),
        ({"survey_biomass": {"last": 5}}, "not a year"),
        ({"survey_biomass": -5}, "survey_biomass must be"),
        ({"survey_biomass": 5, "survey_error": 35}, "such as 0.35"),
        ({"known_status": {2000: 0.4}}, "must be like"),
        ({"known_status": {2000: {"biomass": 0.4}}}, "takes depletion"),
        ({"known_status": {2000: {"depletion": 40}}}, "share of K"),
        ({"known_status": {2000: {"depletion": (0.9, 0.2)}}}, "low to high"),
        ({"group": "whale"}, "bony-fish or shark-or-ray"),
        ({"max_age": 0}, "max_age"),
        ({"life_history": {"k": 0.2}}, "LifeHistory"),
        ({"natural_mortality": 0.2, "priors": {"natural_mortality": (0.1, 0.3)}}, "one way"),
        ({"survey_biomass": 5, "preset": "jabba"}, "jabba does not take survey_biomass"),
    ],
)
def test_bad_options_are_refused(noisy, options, words):
    with pytest.raises(sf.DataError, match=words):
        sf.BayesianModel(noisy, **options)


def test_a_known_status_or_m_alone_is_not_enough(catches):
    with pytest.raises(sf.DataError, match="a survey, Z or lengths"):
        sf.BayesianModel(catches, natural_mortality=0.2, known_status={LAST: {"depletion": 0.4}})


@pytest.mark.parametrize("preset", ["jabba", "surplusfit-0.2"])
def test_a_frozen_preset_ignores_z_in_the_history(noisy, preset):
    with_z = replace(noisy, total_mortality=np.full(30, 2.0))
    assert fitted(with_z, preset=preset, draws=20).values == fitted(noisy, preset=preset, draws=20).values


def test_a_stored_model_keeps_its_evidence(noisy, tmp_path):
    options = {"survey_biomass": {2000: 500}, "known_status": {1990: {"depletion": (0.7, 1)}}, "draws": 20}
    model = sf.BayesianModel(replace(noisy, mean_length=np.full(30, 50.0)), life_history=calibration.LIFE, **options)
    for copy in (sf.load(sf.save(model, tmp_path / "model.json")), pickle.loads(pickle.dumps(model))):
        assert copy.fit().values == model.fit().values
