"""Learn the Bayesian model's default priors, and write them into the package: ``make priors``.

The coefficients are moved until the posteriors score best against what is known of B/Bmsy, F/Fmsy, MSY, Fmsy and
Bmsy: close medians, good interval scores, and probabilities that come true. They are drawn back toward values that
a biologist would state. Simulated stocks count too, because the assessed ones are mostly large and well managed.
"""

import json
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from surplusfit.models.bayesian import learnt
from tests import assessed
from tests.benchmarks import reweighting

# Where the search starts, and toward which it is drawn.
START = {
    "f_msy": {"centre": -1.5, "spread": 0.7},
    "m": {"centre": -0.1, "spread": 0.5},
    "sigma_biomass": {"centre": -1.8, "spread": 0.5},
    "autocorrelation": {"centre": 0.0, "spread": 1.2},
    "initial_b_over_b_msy": {"centre": 1.1, "first": -0.3, "spread": 1.1},
    "msy": {"centre": -0.4, "recent": 0.5, "mean": 0.5, "spread": 1.0},
    "recent_f_over_f_msy": {"centre": 0.4, "recent": 0.3, "spread": 0.6},
}
# Each of these is learnt afterwards, from the stocks that have its feature. That on M is a factor on
# the Fmsy that Zhou et al. (2012) give.
FURTHER = {
    "class": {"resilience": {"centre": -2.0, "class": 1.0, "spread": 0.7}},
    "log_m": {"f_msy_over_m": {"centre": 0.0, "spread": 0.55}},
}
BROAD = {name: {**line, "spread": 1.3 * line["spread"]} for name, line in START.items()}

# The weights in the loss. That of an interval score is 1, and that of a real stock is 1.
SIMULATED_WEIGHTS = {"age-structured": 0.7, "collapsed": 0.5, "varied": 0.3, "lightly fished": 1.5}
BY_QUANTITY = np.array([2.5, 1.0, 1.0, 1.0, 1.5])
MEDIANS, EVENTS, MISSED_COLLAPSE = 10.0, 10.0, 1.5
STIFFNESS = 400.0
# What the data say least about, and biology most, is held more firmly.
FIRMNESS = {
    ("m", "centre"): 4,
    ("m", "spread"): 15,
    ("sigma_biomass", "centre"): 4,
    ("msy", "recent"): 3,
    ("recent_f_over_f_msy", "centre"): 4,
    ("resilience", "spread"): 10,
}

THRESHOLDS = np.log([0.5, 1.0])  # of B/Bmsy and F/Fmsy
FIRST_SEED = 10_000  # the benchmarks score on simulated stocks with lower seeds


class Training(NamedTuple):
    drawn: reweighting.Drawn  # the real stocks come first
    weights: np.ndarray


def varied_stocks(count):
    """Schaefer stocks that are fished up to any level, and then eased or not."""
    random, found = np.random.default_rng(1983), []
    for seed in range(FIRST_SEED, FIRST_SEED + count):
        years = random.integers(25, 41)
        peak = random.uniform(0.15, 0.6) if seed % 3 == 0 else random.uniform(1.2, 2.4)
        turn = min(random.uniform(0.4, 1.4), 1.0) * years
        fishing = peak * np.interp(np.arange(years), [0, turn, turn + 6], [0.1, 1, random.uniform(0.15, 0.6)])
        found.append(assessed.simulated(fishing, random.uniform(0.03, 0.15), random.uniform(0.2, 0.8), seed))
    return found


def lightly_fished_stocks(count):
    """Schaefer stocks whose fishing peaks at 0.16 to 0.6 Fmsy, and then eases."""
    random, found = np.random.default_rng(2008), []
    for seed in range(2 * FIRST_SEED, 2 * FIRST_SEED + count):
        fishing = random.uniform(0.08, 0.3) * assessed.CONTRAST
        found.append(assessed.simulated(fishing, random.uniform(0.03, 0.15), random.uniform(0.25, 0.7), seed))
    return found


def training_set():
    simulated = {
        "age-structured": assessed.age_structured(range(FIRST_SEED, FIRST_SEED + 160)),
        "collapsed": assessed.collapsed(40, FIRST_SEED),
        "varied": varied_stocks(48),
        "lightly fished": lightly_fished_stocks(24),
    }
    stocks, weights = assessed.real_stocks(), [1.0] * len(assessed.real_stocks())
    for name, own in simulated.items():
        stocks, weights = stocks + own, weights + [SIMULATED_WEIGHTS[name]] * len(own)
    return Training(reweighting.draw_all(stocks, BROAD), np.array(weights))


def _next_bin(values):
    return np.concatenate([values[..., 1:], np.zeros_like(values[..., :1])], axis=-1)


def _quantile(cumulative, edges, share):
    """A smoothed quantile, and its derivative in the cumulative probabilities."""
    blur = 0.02 if share == 0.5 else 0.005
    middles, widths = cumulative - np.diff(cumulative, prepend=0) / 2, np.diff(edges)
    below = expit((share - middles) / blur)
    by_middle = -widths * below * (1 - below) / blur
    return edges[..., 0] + (widths * below).sum(axis=-1), (by_middle + _next_bin(by_middle)) / 2


def _loss_of_limits(cumulative, edges, truth):
    """By stock and quantity: a smoothed interval score plus a robust loss of the median, and its derivative."""
    (lower, by_lower), (median, by_median), (upper, by_upper) = (
        _quantile(cumulative, edges, share) for share in (0.025, 0.5, 0.975)
    )
    softness, scale, miss = 0.08, 0.3, median - truth
    below, above = (lower - truth) / softness, (truth - upper) / softness
    loss = upper - lower + 40 * softness * (np.logaddexp(0, below) + np.logaddexp(0, above))
    loss += MEDIANS * scale * np.log1p((miss / scale) ** 2)
    slopes = (40 * expit(below) - 1, MEDIANS * 2 * scale * miss / (scale**2 + miss**2), 1 - 40 * expit(above))
    return loss, sum(slope[..., None] * by for slope, by in zip(slopes, (by_lower, by_median, by_upper), strict=True))


def _loss_of_events(cumulative, edges, truth):
    """By stock, for being overfished and for overfishing: the log loss of the probability, and its derivative."""
    share_below = np.clip((THRESHOLDS[:, None] - edges[..., :-1]) / np.maximum(np.diff(edges), 1e-9), 0, 1)
    probability = 0.01 + 0.98 * (np.diff(cumulative, prepend=0) * share_below).sum(axis=-1)
    is_below = truth < THRESHOLDS
    stake = EVENTS * np.where(is_below & [True, False], MISSED_COLLAPSE, 1)
    given = np.where(is_below, probability, 1 - probability)
    slope = stake * 0.98 * np.where(is_below, -1, 1) / given
    return -stake * np.log(given), slope[..., None] * (share_below - _next_bin(share_below))


def _loss_on(drawn, weights):
    counts, truth = weights[:, None] * np.isfinite(drawn.truth), np.nan_to_num(drawn.truth)

    def loss_of(cumulative):
        of_limits, derivative = _loss_of_limits(cumulative, drawn.edges, truth)
        of_events, by_events = _loss_of_events(cumulative[:, :2], drawn.edges[:, :2], truth[:, :2])
        derivative *= (counts * BY_QUANTITY)[..., None]
        derivative[:, :2] += counts[:, :2, None] * by_events
        return (counts * BY_QUANTITY * of_limits).sum() + (counts[:, :2] * of_events).sum(), derivative

    return loss_of


def _best(start, settled, training, among):
    """The lines of ``start`` that give the least loss on some of the stocks, beside the ``settled`` lines."""
    drawn = training.drawn.of(among)
    loss_of = _loss_on(drawn, training.weights[among])
    keys = [(name, key) for name, line in start.items() for key in line]
    first = np.array([np.log(start[name][key]) if key == "spread" else start[name][key] for name, key in keys])
    stiffness = STIFFNESS * np.array([FIRMNESS.get(key, 1) for key in keys])

    def lines_of(numbers):
        lines = {name: {} for name in start}
        for (name, key), number in zip(keys, numbers, strict=True):
            lines[name][key] = float(np.exp(number) if key == "spread" else number)
        return lines

    def objective(numbers):
        loss, derivatives = reweighting.with_gradient(loss_of, settled | lines_of(numbers), start, drawn)
        moved, gradient = numbers - first, np.array([derivatives[name][key] for name, key in keys])
        return (loss + stiffness @ moved**2) / 1000, (gradient + 2 * stiffness * moved) / 1000

    return lines_of(minimize(objective, first, jac=True, method="L-BFGS-B", options={"maxfun": 60, "ftol": 1e-5}).x)


def learn(training, held_out=()):
    """The coefficients, from all the stocks but the real ones at these positions."""
    kept = ~np.isin(np.arange(len(training.weights)), held_out)
    main = _best(START, {}, training, kept)
    lines = dict(main)
    for feature, start in FURTHER.items():
        lines |= _best(start, main, training, kept & np.isfinite(training.drawn.features[feature]))
    return {name: {key: round(value, 2) for key, value in line.items()} for name, line in lines.items()}


def main():
    rows = ",\n".join(f" {json.dumps(name)}: {json.dumps(line)}" for name, line in learn(training_set()).items())
    Path(learnt.__file__).with_suffix(".json").write_text(f"{{\n{rows}\n}}\n")
    print(rows)


if __name__ == "__main__":
    main()
