"""Stocks whose state is known: real ones with a full assessment, and simulated ones. And the scores against them."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

import surplusfit as sf
from tests import reference

QUANTITIES = ("b_over_b_msy", "f_over_f_msy", "msy")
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


@cache
def real_stocks():
    folder = Path(reference.FOLDER) / "assessed-stocks"
    histories = sf.read_histories(folder / "series.csv")
    return [
        Known(
            histories[row.stock],
            np.array([value if value > 0 else np.nan for value in (getattr(row, name) for name in QUANTITIES)]),
            row.species,
            row.resilience if isinstance(row.resilience, str) else None,
        )
        for row in pd.read_csv(folder / "assessments.csv").itertuples()
    ]


def simulated(fishing, process_error, r, seed):
    """A Schaefer stock from B = K, with an index error of 0.2."""
    stock = {"r": r, "K": 1000, "f": fishing * r / 2, "process_error": process_error, "seed": seed}
    biomass = sf.simulate(**stock).indices[0].values[-1]
    return Known(sf.simulate(**stock, observation_error=0.2), np.array([biomass / 500, fishing[-1], 250 * r]))


def scenario_stocks(name, count):
    return [simulated(*SCENARIOS[name], np.random.default_rng(seed).uniform(0.25, 0.7), seed) for seed in range(count)]


def limits_of(fit):
    """The lower limits, estimates and upper limits of QUANTITIES, as three rows."""
    last, msy = fit.trajectory.iloc[-1], fit.posterior.msy.quantile([0.025, 0.5, 0.975])
    return np.column_stack(
        [*([last[f"{name}_lower"], last[name], last[f"{name}_upper"]] for name in QUANTITIES[:2]), msy]
    )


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
        "sure and wrong": np.sum(sure & (estimate[:, 0] * truth[:, 0] < 0)) / max(sure.sum(), 1),
    }
