"""The Bayesian model against stocks whose state is known. Real ones get priors learnt without their species.

``folds_of_0_2.json`` holds the priors that the learning of release 0.2 gives without each fold, so that its preset
is cross-validated alike.
"""

import json
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import numpy as np

import surplusfit as sf
from surplusfit.models.bayesian import catch_features, learnt, two_kinds
from surplusfit.models.fit import status_chances
from tests import assessed, reference
from tests.benchmarks import learn_priors
from tests.benchmarks.measure import report

AGE_STRUCTURED, COLLAPSED, OF_EACH_SCENARIO = 240, 60, 60
NO_STATUS = np.full((3, len(assessed.QUANTITIES)), np.nan)
F_MSY = assessed.QUANTITIES.index("f_msy")


class Answers(NamedTuple):
    """By stock."""

    limits: np.ndarray
    grades: np.ndarray
    probabilities: np.ndarray  # of being overfished, and of overfishing


def answer(history, lines, options):
    module = two_kinds if "preset" in options else learnt
    lines = lines or module.coefficients()
    with mock.patch.object(module, "coefficients", lambda: lines):
        fit = sf.BayesianModel(history, **options).fit()
    probabilities = status_chances(fit.model, fit.estimates.posterior) if fit.reliable else (np.nan, np.nan)
    return assessed.limits_of(fit) if fit.reliable else NO_STATUS, fit.details["evidence"], probabilities


def answers(pool, stocks, lines=None, given=(), **options):
    """``lines`` are each stock's coefficients, and ``given`` names what is known of it that the model is told."""
    own = [options | {name: getattr(stock, name) for name in given} for stock in stocks]
    found = pool.map(answer, [stock.history for stock in stocks], lines or [None] * len(stocks), own, chunksize=4)
    return Answers(*map(np.array, zip(*found, strict=True)))


def naive_limits(stocks):
    """The guess that ignores the stock: quantiles over all of them, for MSY and Bmsy as shares of the top catches."""
    largest = np.array([catch_features.largest_mean(stock.history.catch) for stock in stocks])
    units = np.where(np.isin(assessed.QUANTITIES, ("msy", "b_msy")), largest[:, None], 1.0)
    shares = np.array([stock.truth for stock in stocks]) / units
    return np.exp(np.nanquantile(np.log(shares), [0.025, 0.5, 0.975], axis=0)) * units[:, None]


def shown(title, limits, stocks, among=None):
    kept = np.arange(len(stocks)) if among is None else np.flatnonzero(among)
    found = assessed.scores(limits[kept], [stocks[i] for i in kept])
    lines = (f"    {name}: {np.round(value, 2)}" for name, value in found.items())
    print(f"{title} ({len(kept)} stocks)", *lines, sep="\n")
    return found


def came_true(probabilities, stocks):
    """Print how often an event happened by the probability that it was given, and give that for both ends."""
    size, pressure = np.array([stock.truth[:2] for stock in stocks]).T
    happened = np.column_stack([size < 0.5, pressure > 1])
    known = np.isfinite(np.column_stack([size, pressure])) & np.isfinite(probabilities)
    shares = []
    for low, high in pairwise((0, 0.05, 0.25, 0.5, 0.75, np.inf)):
        these = happened[known & (probabilities >= low) & (probabilities < high)]
        print(f"    probabilities from {low:.0%}: {these.sum()} of {len(these)} came true")
        shares.append(these.mean())
    for column, event in enumerate(("overfished", "overfishing")):
        stated, outcome = (values[known[:, column], column] for values in (probabilities, happened))
        print(f"    Brier score, {event}: {np.mean((stated - outcome) ** 2):.3f}; base rate's {outcome.var():.3f}")
    return shares[0], shares[-1]


@cache
def lines_by_stock():
    """For each real stock, the coefficients that are learnt without its fold."""
    training, folds = learn_priors.training_set(), assessed.folds_of(assessed.real_stocks())
    by_fold = [learn_priors.learn(training, np.flatnonzero(folds == fold)) for fold in range(assessed.FOLDS)]
    return [by_fold[fold] for fold in folds]


def real(pool):
    stocks, lines = assessed.real_stocks(), lines_by_stock()
    folds = assessed.folds_of(stocks)
    of_0_2 = json.loads(Path(__file__).with_name("folds_of_0_2.json").read_text())
    naive = shown("The guess that ignores the stock", naive_limits(stocks), stocks)
    earlier = answers(pool, stocks, [of_0_2[fold] for fold in folds], preset="surplusfit-0.2")
    before = shown("The priors of 0.2", earlier.limits, stocks)
    came_true(earlier.probabilities, stocks)
    found = answers(pool, stocks, lines)
    ours = shown("The default", found.limits, stocks)
    unlikely, likely = came_true(found.probabilities, stocks)
    shown("With real indices", found.limits, stocks, np.arange(len(stocks)) >= len(assessed.with_simulated_indices()))
    for grade in ("good", "weak"):
        shown(f"Evidence {grade}", found.limits, stocks, found.grades == grade)
    for name in ("resilience", "natural_mortality"):
        known = np.array([getattr(stock, name) is not None for stock in stocks])
        some, their_lines = ([items[at] for at in np.flatnonzero(known)] for items in (stocks, lines))
        shown(f"{name} known, not given", found.limits, stocks, known)
        shown(f"{name} given", answers(pool, some, their_lines, [name]).limits, some)

    report("Median ratio of Fmsy", ours["ratio"][F_MSY], least=0.8)
    report("Typical error of Fmsy", ours["typical error"][F_MSY], most=round(naive["typical error"][F_MSY], 2))
    report("Least coverage", ours["coverage"].min(), least=0.8)
    for at, name in enumerate(assessed.QUANTITIES[:F_MSY]):
        report(f"Typical error of {name}", ours["typical error"][at], most=round(before["typical error"][at] + 0.05, 2))
        report(
            f"Interval score of {name}", ours["interval score"][at], most=round(1.1 * before["interval score"][at], 2)
        )
    report("Overfished found", ours["overfished found"], least=before["overfished found"])
    report("False alarms", ours["false alarms"] / sum(stock.truth[0] > 1 for stock in stocks), most=0.07)
    report("Probabilities above 75% that came true", likely, least=0.7)
    report("Probabilities under 5% that came true", unlikely, most=0.08)


def age_structured(pool):
    stocks = assessed.age_structured(range(AGE_STRUCTURED))
    alone = shown("Age-structured", answers(pool, stocks).limits, stocks)
    with_m = shown("Age-structured, with M", answers(pool, stocks, given=["natural_mortality"]).limits, stocks)
    report("Least coverage", alone["coverage"].min(), least=0.85)
    report("Least coverage with M", with_m["coverage"].min(), least=0.85)
    report("Typical error of Fmsy with M", with_m["typical error"][F_MSY], most=1.45)
    report("Typical error of F/Fmsy with M", with_m["typical error"][1], most=round(alone["typical error"][1], 2))


def collapsed(pool):
    stocks = assessed.collapsed(COLLAPSED)
    found = answers(pool, stocks)
    shown("Collapsed", found.limits, stocks)
    report("Collapsed stocks that are called overfished", np.mean(found.probabilities[:, 0] > 0.5), least=0.9)
    for name in ("cod-scow", "whg-scow"):
        _, _, (overfished, _) = answer(reference.european_stocks()[name], None, {})
        report(f"The probability that {name} is overfished", overfished, least=0.5)


def schaefer(pool):
    for name in assessed.SCENARIOS:
        stocks = assessed.scenario_stocks(name, OF_EACH_SCENARIO)
        found = answers(pool, stocks)
        shown(f"{name}, {np.mean(found.grades == 'good'):.0%} with good evidence", found.limits, stocks)


def noise(pool):
    random, stocks = np.random.default_rng(0), []
    for stock in assessed.with_simulated_indices():
        seen = stock.history.indices[0].values
        index = sf.Index("noise", seen / seen * random.lognormal(0, random.uniform(0.1, 0.5), len(seen)))
        stocks.append(
            stock._replace(history=sf.History(years=stock.history.years, catch=stock.history.catch, indices=(index,)))
        )
    graded_good = np.sum(answers(pool, stocks).grades == "good")
    report("Real catches with pure noise for an index: graded good", graded_good, most=0)


def main():
    with ProcessPoolExecutor() as pool:
        for study in (real, age_structured, collapsed, schaefer, noise):
            study(pool)
