"""The Bayesian model against stocks whose state is known. Real ones get priors learnt without their species."""

from concurrent.futures import ProcessPoolExecutor
from itertools import pairwise
from unittest import mock

import numpy as np

import surplusfit as sf
from surplusfit.models.bayesian import learnt
from surplusfit.models.fit import status_chances
from tests import assessed
from tests.benchmarks import learn_priors
from tests.benchmarks.measure import report

FOLDS, SIMULATED = 6, 200
NO_STATUS = np.full((3, 3), np.nan)


def folds_of(stocks):
    species = sorted({stock.species for stock in stocks})
    return np.array([species.index(stock.species) % FOLDS for stock in stocks])


def answer(history, lines, resilience=None):
    """The limits that the headline would have, the grade, and the chances of overfished and of overfishing."""
    with mock.patch.object(learnt, "coefficients", lambda: lines):
        fit = sf.BayesianModel(history, resilience=resilience).fit()
    chances = status_chances(fit.model, fit.estimates.posterior)
    return assessed.limits_of(fit) if fit.reliable else NO_STATUS, fit.details["evidence"], chances


def answers(pool, stocks, lines, with_resilience=False):
    classes = [stock.resilience if with_resilience else None for stock in stocks]
    found = pool.map(answer, [stock.history for stock in stocks], lines, classes, chunksize=4)
    return [np.array(part) for part in zip(*found, strict=True)]


def naive_limits(stocks):
    """The guess that ignores the stock: quantiles over all of them, for MSY as a share of the largest catches."""
    units = np.array([[1, 1, learnt.largest_mean(stock.history.catch)] for stock in stocks])
    shares = np.array([stock.truth for stock in stocks]) / units
    return np.exp(np.nanquantile(np.log(shares), [0.025, 0.5, 0.975], axis=0)) * units[:, None]


def shown(title, limits, stocks, among=None):
    kept = np.arange(len(stocks)) if among is None else np.flatnonzero(among)
    found = assessed.scores(limits[kept], [stocks[i] for i in kept])
    print(
        f"{title} ({len(kept)} stocks)",
        *(f"    {name}: {np.round(value, 2)}" for name, value in found.items()),
        sep="\n",
    )
    return found


def record_of_chances(chances, stocks, among):
    """How often the assessment finds the stock overfished, or overfishing, by the chance that it was given."""
    b, f, _ = np.array([stock.truth for stock in stocks]).T
    happened, known = np.column_stack([b < 0.5, f > 1]), np.isfinite(np.column_stack([b, f])) & among[:, None]
    for low, high in pairwise((0, 0.05, 0.25, 0.5, 0.75, np.inf)):
        these = happened[known & (chances >= low) & (chances < high)]
        print(f"    chances from {low:.0%}: {these.sum()} of {len(these)} came true")


def real(pool):
    stocks, drawn = assessed.real_stocks(), learn_priors.draw_all()
    folds = folds_of(stocks)
    by_fold = list(pool.map(learn_priors.learn, [drawn] * FOLDS, [np.flatnonzero(folds == f) for f in range(FOLDS)]))
    lines = [by_fold[fold] for fold in folds]
    limits, grades, chances = answers(pool, stocks, lines)
    naive, ours = shown("The guess that ignores the stock", naive_limits(stocks), stocks), shown("Ours", limits, stocks)
    for grade in ("good", "weak"):
        shown(f"Evidence {grade}", limits, stocks, grades == grade)
        record_of_chances(chances, stocks, grades == grade)
    known = [stock.resilience is not None for stock in stocks]
    shown("Resilience known, not given", limits, stocks, known)
    shown("Resilience given", answers(pool, stocks, lines, with_resilience=True)[0], stocks, known)
    report("Answered", ours["answered"], least=0.9)
    for at, (name, most) in enumerate(zip(assessed.QUANTITIES, (1.45, 1.75, 1.3), strict=True)):
        report(f"Coverage of {name}", ours["coverage"][at], least=0.82)
        report(f"Typical error of {name}", ours["typical error"][at], most=most)
        report(f"Interval score of {name}", ours["interval score"][at], most=round(naive["interval score"][at], 2))
    report("Width of b_over_b_msy", ours["width"][0], most=6.5)
    report("Overfished found", ours["overfished found"], least=18)
    report("False alarms", ours["false alarms"], most=6)


def simulated(pool):
    for name in assessed.SCENARIOS:
        stocks = assessed.scenario_stocks(name, SIMULATED)
        limits, grades, _ = answers(pool, stocks, [learnt.coefficients()] * SIMULATED)
        found = shown(f"{name}, {np.mean(grades == 'good'):.0%} with good evidence", limits, stocks)
        report("Least coverage", found["coverage"].min(), least=0.8 if name == "Lightly fished" else 0.88)
        if name == "One way":
            report("B/Bmsy over the truth", found["ratio"][0], most=1.25)


def noise(pool):
    random, histories = np.random.default_rng(0), []
    for stock in assessed.real_stocks():
        seen = stock.history.indices[0].values
        index = sf.Index("noise", seen / seen * random.lognormal(0, random.uniform(0.1, 0.5), len(seen)))
        histories.append(sf.History(years=stock.history.years, catch=stock.history.catch, indices=(index,)))
    grades = [grade for _, grade, _ in pool.map(answer, histories, [learnt.coefficients()] * len(histories))]
    report("Real catches with pure noise for an index: graded good", grades.count("good"), most=0)


def main():
    with ProcessPoolExecutor() as pool:
        real(pool)
        simulated(pool)
        noise(pool)
