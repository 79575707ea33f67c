"""Stocks whose state is known: real ones with a full assessment, and simulated ones. And the scores against them."""

import itertools
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

import surplusfit as sf
from surplusfit.evaluation.varied_stocks import PASTS, SimulatedPast, simulated_past
from tests import reference

QUANTITIES = ("b_over_b_msy", "f_over_f_msy", "msy", "f_msy", "b_msy")
FOLDS = 6
CONTRAST = np.concatenate([np.linspace(0.2, 2, 16), np.linspace(1.6, 0.4, 6), np.full(10, 0.5)])
# F/Fmsy by year, and the process error.
SCENARIOS = {
    "Contrast, no process error": (CONTRAST, 0.0),
    "Contrast": (CONTRAST, 0.1),
    "One way": (np.linspace(0.2, 2.2, 32), 0.1),
    "Lightly fished": (0.15 * CONTRAST, 0.1),
}


class Known(NamedTuple):
    history: sf.History
    truth: np.ndarray  # of QUANTITIES: B/Bmsy at the start of the last year, and F/Fmsy over it. NaN where unknown
    species: str = ""
    resilience: str | None = None
    natural_mortality: float | None = None
    past: SimulatedPast | None = None


def _known(history, row):
    """``u_msy`` is the assessment's Fmsy as a share of the biomass, which is what a production model estimates."""
    truth = np.array([row.b_over_b_msy, row.f_over_f_msy, row.msy, row.u_msy, row.msy / row.u_msy])
    resilience = row.resilience if isinstance(row.resilience, str) else None
    natural_mortality = getattr(row, "natural_mortality", np.nan)
    return Known(
        history,
        np.where(truth > 0, truth, np.nan),
        row.species,
        resilience,
        natural_mortality if natural_mortality > 0 else None,
    )


@cache
def with_simulated_indices():
    """208 assessed stocks with real catches, and an index that is simulated from the assessed biomass."""
    folder = Path(reference.FOLDER) / "assessed-stocks"
    histories = sf.read_histories(folder / "series.csv")
    return [_known(histories[row.stock], row) for row in pd.read_csv(folder / "assessments.csv").itertuples()]


@cache
def with_real_indices():
    """42 assessed stocks with real surveys and catch rates."""
    folder = Path(reference.FOLDER) / "assessed-stocks" / "real-indices"
    series, found = pd.read_csv(folder / "series.csv"), []
    for row in pd.read_csv(folder / "assessments.csv").itertuples():
        own = series[(series.stock == row.stock) & (series.year <= row.last_year)]
        catch = own.groupby("year").catch.first()
        by_name = own.dropna(subset="index").pivot(index="year", columns="index_name", values="index")
        indices = tuple(sf.Index(name, values.to_numpy()) for name, values in by_name.reindex(catch.index).items())
        history = sf.History(years=catch.index.to_numpy(), catch=catch.to_numpy(), indices=indices, name=row.stock)
        found.append(_known(history, row))
    return found


def real_stocks():
    return [*with_simulated_indices(), *with_real_indices()]


def folds_of(stocks):
    """For cross-validation. All the stocks of a species are in one fold."""
    species = sorted({stock.species for stock in stocks})
    return np.array([species.index(stock.species) % FOLDS for stock in stocks])


def age_structured(seeds):
    """Simulated stocks with the four pasts in turn. Each has an estimate of M with an error of 0.3 in logs."""
    found = []
    for seed in seeds:
        random = np.random.default_rng(seed)
        past = simulated_past(PASTS[seed % len(PASTS)], random)
        msy, b_msy, biomass = past.stock.at_msy.catch, past.stock.at_msy.biomass, past.biomass[-2]
        truth = np.array([biomass / b_msy, past.history.catch[-1] / biomass / (msy / b_msy), msy, msy / b_msy, b_msy])
        natural_mortality = past.stock.natural_mortality * random.lognormal(0, 0.3)
        found.append(Known(past.history, truth, natural_mortality=natural_mortality, past=past))
    return found


def last_biomass(stock):
    """The opening biomass of the last year, which is the catch over F. NaN where that is unknown."""
    return stock.history.catch[-1] / (stock.truth[1] * stock.truth[3])


def with_last_years(stock, years, **series):
    """An age-structured stock whose history has these further series, for the last so many years."""
    is_kept = np.arange(len(stock.history)) >= len(stock.history) - years
    kept = {name: np.where(is_kept, values, np.nan) for name, values in series.items()}
    return stock._replace(history=replace(stock.history, **kept))


def catch_curve_mortality(past, random, sampled=300):
    """Each year's Z, by Chapman and Robson's estimator on a sample of the ages in the catch that are fully selected."""
    caught = past.catch_at_age[:, past.stock.selectivity > 0.9]
    samples = random.multinomial(sampled, caught / caught.sum(axis=1, keepdims=True))
    mean_age = np.maximum(samples @ np.arange(caught.shape[1]), 1) / sampled
    return np.log((1 + mean_age - 1 / sampled) / mean_age)


def mean_lengths(past, random, sampled=300):
    """Each year's mean length of a sample from the catch, above the length at 50% selection, and a life history.

    Lengths scatter by 10% about the growth curve. The analyst's L-infinity errs by 5%, and k by 15% the other way.
    """
    stock, shares = past.stock, past.catch_at_age / past.catch_at_age.sum(axis=1, keepdims=True)
    ages = np.array([random.choice(stock.ages, sampled, p=share) for share in shares])
    lengths = 100 * stock.length(ages) * random.normal(1, 0.1, ages.shape)
    l_capture, error = 100 * float(stock.length(stock.age_at_selection)), random.standard_normal()
    life = sf.LifeHistory(l_inf=100 * np.exp(0.05 * error), k=stock.k * np.exp(-0.15 * error), l_capture=l_capture)
    return np.average(lengths, axis=1, weights=lengths >= l_capture), life


def simulated(fishing, process_error, r, seed, start=1.0):
    """A Schaefer stock from B = ``start`` K, with an index error of 0.2."""
    stock = {"r": r, "K": 1000, "f": fishing * r / 2, "process_error": process_error, "seed": seed}
    biomass = sf.simulate(**stock, initial_depletion=start).indices[0].values[-1]
    history = sf.simulate(**stock, initial_depletion=start, observation_error=0.2)
    return Known(history, np.array([biomass / 500, fishing[-1], 250 * r, r / 2, 500]))


def scenario_stocks(name, count):
    return [simulated(*SCENARIOS[name], np.random.default_rng(seed).uniform(0.25, 0.7), seed) for seed in range(count)]


def collapsed(count, first_seed=0):
    """Schaefer stocks that are fished at 1.6 to 2.6 Fmsy throughout, and whose index falls by 85% or more."""
    found, seeds = [], itertools.count(first_seed)
    while len(found) < count:
        seed = next(seeds)
        random = np.random.default_rng(seed)
        fishing = np.full(random.integers(20, 41), random.uniform(1.6, 2.6))
        stock = simulated(fishing, random.uniform(0.05, 0.2), random.uniform(0.2, 0.7), seed, random.uniform(0.4, 1))
        index = stock.history.indices[0].values
        if 0.02 < index[-3:].mean() / index[:3].mean() <= 0.15:
            found.append(stock)
    return found


def limits_of(fit):
    """The lower limits, estimates and upper limits of QUANTITIES, as three rows."""
    last, drawn = fit.trajectory.iloc[-1], fit.posterior
    of_status = [[last[f"{name}_lower"], last[name], last[f"{name}_upper"]] for name in QUANTITIES[:2]]
    return np.column_stack([*of_status, *(drawn[name].quantile([0.025, 0.5, 0.975]) for name in QUANTITIES[2:])])


def scores(limits, stocks):
    """``limits`` has those of :func:`limits_of` by stock, and NaN where a stock got no status."""
    with np.errstate(divide="ignore", invalid="ignore"):
        truth, (lower, estimate, upper) = np.log([stock.truth for stock in stocks]), np.log(limits).transpose(1, 0, 2)
        width = upper - lower
        outside = np.maximum(lower - truth, 0) + np.maximum(truth - upper, 0)
    overfished, seems_so = truth[:, 0] < np.log(0.5), estimate[:, 0] < np.log(0.5)
    sure = (lower[:, 0] > 0) | (upper[:, 0] < 0)
    return {
        "answered": np.mean(~np.isnan(estimate[:, 0])),
        "ratio": np.exp(np.nanmedian(estimate - truth, axis=0)),
        "typical error": np.exp(np.nanmedian(np.abs(estimate - truth), axis=0)),
        "coverage": np.sum(outside == 0, axis=0) / np.sum(~np.isnan(outside), axis=0),
        "width": np.exp(np.nanmedian(width, axis=0)),
        "interval score": np.nanmean(width + 40 * outside, axis=0),
        "overfished found": np.sum(overfished & seems_so),
        "false alarms": np.sum((truth[:, 0] > 0) & seems_so),
        "overfishing found": np.sum((truth[:, 1] > 0) & (estimate[:, 1] > 0)),
        "false alarms of overfishing": np.sum((truth[:, 1] <= 0) & (estimate[:, 1] > 0)),
        "sure and wrong": np.sum(sure & (estimate[:, 0] * truth[:, 0] < 0)) / max(sure.sum(), 1),
    }
