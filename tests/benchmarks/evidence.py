"""The Bayesian model with M, a survey, Z or mean lengths, against stocks whose state is known.

Every survey is simulated, and so is the M of each real stock whose agency gives none. Real stocks get priors that
were learnt without their species.
"""

import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from typing import NamedTuple
from unittest import mock

import numpy as np

import surplusfit as sf
from surplusfit.models.bayesian import learnt
from surplusfit.models.fit import status_chances
from tests import assessed
from tests.benchmarks.assessed import AGE_STRUCTURED, F_MSY, NO_STATUS, came_true, lines_by_stock, shown
from tests.benchmarks.measure import report, seconds
from tests.benchmarks.startup import YARDSTICK

SURVEY_ERROR, WRONG, YEARS_SAMPLED = 0.35, 5, 10
F_MSY_OVER_M, SPREAD_OF_M = 0.73, 0.5  # over 74 assessed stocks
CONTRAST = 2  # the index's highest five-year mean over its lowest


class Answers(NamedTuple):
    """By stock."""

    limits: np.ndarray
    grades: np.ndarray
    probabilities: np.ndarray
    in_conflict: np.ndarray


def answer(history, lines, options):
    lines = lines or learnt.coefficients()
    with mock.patch.object(learnt, "coefficients", lambda: lines):
        try:
            fit = sf.BayesianModel(history, **options).fit()
        except sf.SurplusfitError:
            fit = None
    if not (fit and fit.reliable):
        return NO_STATUS, "none", (np.nan, np.nan), False
    probabilities = status_chances(fit.model, fit.estimates.posterior)
    return assessed.limits_of(fit), fit.details["evidence"], probabilities, "conflict" in fit.details


def answers(pool, stocks, options, lines=None):
    found = pool.map(answer, [stock.history for stock in stocks], lines or [None] * len(stocks), options, chunksize=4)
    return Answers(*map(np.array, zip(*found, strict=True)))


def without_index(stocks):
    return [stock._replace(history=replace(stock.history, indices=())) for stock in stocks]


def m_and_survey(stocks, seed, factor=1.0):
    random, found = np.random.default_rng(seed), []
    for stock in stocks:
        simulated_m = stock.truth[F_MSY] / F_MSY_OVER_M * random.lognormal(0, SPREAD_OF_M)
        survey = factor * assessed.last_biomass(stock) * random.lognormal(0, SURVEY_ERROR)
        natural_mortality = stock.natural_mortality or simulated_m
        found.append({"natural_mortality": natural_mortality, "survey_biomass": survey, "survey_error": SURVEY_ERROR})
    return found


def report_targets(found, stocks):
    size, pressure = np.array([stock.truth[:2] for stock in stocks]).T
    report("Typical error of F/Fmsy", found["typical error"][1], most=1.45)
    report("Typical error of Fmsy", found["typical error"][F_MSY], most=1.4)
    report("Least coverage", found["coverage"].min(), least=0.8)
    report("Overfishing found", found["overfishing found"] / np.sum(pressure > 1), least=0.7)
    report("Its false alarms", found["false alarms of overfishing"] / np.sum(pressure <= 1), most=0.15)
    report("Overfished found", found["overfished found"] / np.sum(size < 0.5), least=0.55)
    report("Its false alarms", found["false alarms"] / np.sum(size > 1), most=0.07)


def with_survey(pool, title, stocks, lines=None, seeds=(1, 2, 3)):
    """Each stock is fitted with three surveys in turn, since the scores move with the surveys' errors."""
    shown(f"{title}, catches and index", answers(pool, stocks, [{}] * len(stocks), lines).limits, stocks)
    options = [own for seed in seeds for own in m_and_survey(stocks, seed)]
    stocks, lines = stocks * len(seeds), lines and lines * len(seeds)
    found = answers(pool, stocks, options, lines)
    report_targets(shown(f"{title}, with M and a survey", found.limits, stocks), stocks)
    came_true(found.probabilities, stocks)
    report("Right surveys that are named as a conflict", found.in_conflict.mean(), most=0.1)
    shown("    of which with good evidence", found.limits, stocks, found.grades == "good")
    if lines:
        has_m = [stock.natural_mortality is not None for stock in stocks]
        shown("    of which with the agency's M", found.limits, stocks, has_m)
    alone = answers(pool, without_index(stocks), options, lines)
    shown(f"{title}, M and a survey with no index", alone.limits, stocks)
    came_true(alone.probabilities, stocks)


def has_contrast(stock):
    means = [np.convolve(index.values[index.values > 0], np.ones(5), "valid") for index in stock.history.indices]
    return max(mean.max() / mean.min() for mean in means) >= CONTRAST


def wrong_surveys(pool, title, stocks, lines=None):
    kept = [at for at, stock in enumerate(stocks) if has_contrast(stock)]
    stocks, lines = [stocks[at] for at in kept], lines and [lines[at] for at in kept]

    def widths(found):
        return found.limits[:, 2, 1] / found.limits[:, 0, 1]

    only_m = [{"natural_mortality": own["natural_mortality"]} for own in m_and_survey(stocks, 1)]
    by_index = widths(answers(pool, stocks, only_m, lines))
    for factor in (1 / WRONG, WRONG):
        options = m_and_survey(stocks, 1, factor)
        found = answers(pool, stocks, options, lines)
        report(f"{title}: {len(stocks)} surveys times {factor:g}, named", found.in_conflict.mean(), least=0.5)
        by_survey = widths(answers(pool, without_index(stocks), options, lines))
        for name, other in (("the index", by_index), ("the survey", by_survey)):
            ratios = (widths(found) / other)[found.in_conflict]
            print(f"    F/Fmsy's interval over that of {name} alone: median {np.nanmedian(ratios):.2f},", end=" ")
            print(f"least {np.nanmin(ratios):.2f}, below 1 in {np.mean(ratios < 1):.0%}")


def with_mortality(pool, stocks):
    random = np.random.default_rng(1983)
    with_m = [{"natural_mortality": stock.natural_mortality} for stock in stocks]
    before = shown("Age-structured, with M", answers(pool, stocks, with_m).limits, stocks)
    with_z, with_lengths, with_growth = [], [], []
    for stock, options in zip(stocks, with_m, strict=True):
        rates = assessed.catch_curve_mortality(stock.past, random)
        lengths, life = assessed.mean_lengths(stock.past, random)
        with_z.append(assessed.with_last_years(stock, YEARS_SAMPLED, total_mortality=rates))
        with_lengths.append(assessed.with_last_years(stock, YEARS_SAMPLED, mean_length=lengths))
        with_growth.append(options | {"life_history": life})
    for name, own, options in (("Z", with_z, with_m), ("mean lengths", with_lengths, with_growth)):
        found = answers(pool, own, options)
        after = shown(f"With M and {name}, {found.in_conflict.mean():.0%} in conflict", found.limits, own)
        report("Typical error of F/Fmsy", after["typical error"][1], most=round(before["typical error"][1], 2))
        report("Its coverage", after["coverage"][1], least=0.85)
        shown(f"With M and {name}, and no index", answers(pool, without_index(own), options).limits, own)


def predicted_and_real_narrowing(stock):
    """The log width of F/Fmsy: now, as predicted after a survey, and after real refits on surveys of its draws."""
    model = sf.BayesianModel(stock.history, natural_mortality=stock.natural_mortality)
    fit, random = model.fit(), np.random.default_rng(0)
    worth = sf.value_of_information(fit)
    surveys = np.sort(
        fit.estimates.posterior.path.biomass[:, -2] * random.lognormal(0, SURVEY_ERROR, len(fit.posterior))
    )
    refits = [replace(model, survey_biomass=survey).fit() for survey in surveys[100::200]]
    real = [np.ptp(np.log(refit.posterior.f_over_f_msy.quantile([0.025, 0.975]))) for refit in refits]
    return *np.log([worth.now["f_over_f_msy_width"], worth.table.f_over_f_msy_width["survey_biomass"]]), np.mean(real)


def narrowing(pool, stocks):
    now, predicted, real = np.array(list(pool.map(predicted_and_real_narrowing, stocks))).T
    report("Narrowing by a survey, as predicted", np.mean(1 - predicted / now))
    report("The same in real refits", np.mean(1 - real / now))
    report("The largest difference in one stock", np.max(np.abs(predicted - real) / now))


def times(stocks):
    """The median over some stocks, each with ten years of Z and of lengths, a survey, M and a known status."""
    random, ratios, of_tables = np.random.default_rng(1), [], []
    for stock in stocks:
        lengths, life = assessed.mean_lengths(stock.past, random)
        rates = assessed.catch_curve_mortality(stock.past, random)
        history = assessed.with_last_years(stock, YEARS_SAMPLED, total_mortality=rates, mean_length=lengths).history
        known = {"survey_biomass": assessed.last_biomass(stock), "known_status": {1: {"depletion": (0.6, 1.2)}}}
        model = sf.BayesianModel(history, natural_mortality=stock.natural_mortality, life_history=life, **known)
        fit = model.fit()
        ratios.append(seconds(model.fit, 1) / seconds(sf.BayesianModel(stock.history).fit, 1))
        of_tables.append(
            seconds(partial(sf.evidence_table, fit), 1) + seconds(partial(sf.value_of_information, fit), 1)
        )
    yardstick = seconds(partial(subprocess.run, [sys.executable, "-c", YARDSTICK], check=True), 4)
    report("A fit with every kind of evidence over a plain one", np.median(ratios), "x", 2)
    report("The two tables for it, on one core", np.median(of_tables) / yardstick, "yards", 1)


def main():
    real, lines = assessed.real_stocks(), lines_by_stock()
    kept = [at for at, stock in enumerate(real) if assessed.last_biomass(stock) > 0]
    real, lines = [real[at] for at in kept], [lines[at] for at in kept]
    simulated = assessed.age_structured(range(AGE_STRUCTURED))
    with ProcessPoolExecutor() as pool:
        for study in (with_survey, wrong_surveys):
            study(pool, "Real", real, lines)
            study(pool, "Age-structured", simulated)
        with_mortality(pool, simulated)
        narrowing(pool, simulated[:20])
    times(simulated[:16])
