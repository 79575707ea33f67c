"""Learn the Bayesian model's default priors, and write them into the package: ``make priors``.

Each stock's posterior is drawn once, under broad priors. Weighting those draws then gives its posterior under any
other priors, so the coefficients can be moved until the posteriors score best against what is known: close
medians, good interval scores, narrow intervals of B/Bmsy, and overfished stocks called so. Priors learnt from real
stocks alone expect every stock to have been fished hard, so simulated stocks with all kinds of fishing count too.
"""

import json
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

import surplusfit as sf
from surplusfit.models.bayesian import learnt
from surplusfit.models.bayesian.density_kernel import STUDENT_FREEDOM
from tests import assessed

BY_KIND = ("f_msy", "m", "sigma_biomass", "autocorrelation", "initial_b_over_b_msy")
HEAVY_TAILED = ("msy", "recent_f_over_f_msy")
# Where the search starts, and toward which it is drawn.
START = {
    "msy": {"centre": -0.3, "recent": 0.0, "mean": 0.0, "spread": 0.7},
    "recent_f_over_f_msy": {"centre": 0.0, "recent": 0.0, "spread": 0.8},
    "steady f_msy": {"centre": -1.5, "spread": 0.7},
    "steady m": {"centre": 0.4, "spread": 0.4},
    "steady sigma_biomass": {"centre": -2.6, "spread": 0.5},
    "steady autocorrelation": {"centre": -1.0, "spread": 1.0},
    "steady initial_b_over_b_msy": {"centre": 0.7, "first": 0.0, "spread": 0.4},
    "erratic f_msy": {"centre": -2.3, "spread": 0.7},
    "erratic m": {"centre": -0.2, "spread": 0.5},
    "erratic sigma_biomass": {"centre": -1.8, "spread": 0.7},
    "erratic autocorrelation": {"centre": 1.0, "spread": 1.2},
    "erratic initial_b_over_b_msy": {"centre": 0.2, "first": 0.0, "spread": 1.0},
    "erratic": {"share": 0.27},
}
START_OF_RESILIENCE = {"resilience": {"centre": -2.0, "class": 1.0, "spread": 0.8}}
BROAD = {name: {**line, "spread": 1.3 * line["spread"]} for name, line in START.items() if name != "erratic"}
BROAD["erratic"] = START["erratic"]

SIMULATED, SIMULATED_WEIGHT = 200, 0.2
MEDIANS, NARROWNESS, CALLS, STIFFNESS = 12.0, 4.5, 1.5, 120.0  # the weights in the loss; an interval score's is 1
NARROW = np.log(6)
DRAWS = 2000


class Drawn(NamedTuple):
    """By stock and draw."""

    variables: dict  # what the priors act on, and the features, which have one column
    ordered: np.ndarray  # for each scored quantity, its logs in rising order
    order: np.ndarray
    truth: np.ndarray
    weight: np.ndarray
    real: np.ndarray


def varied_stocks():
    """Simulated stocks that are fished up to any level, and then eased or not."""
    random, found = np.random.default_rng(1983), []
    for seed in range(10_000, 10_000 + SIMULATED):
        years, peak = random.integers(25, 41), random.uniform(*((0.15, 0.6) if seed % 3 == 0 else (1.2, 2.4)))
        turn = min(random.uniform(0.4, 1.4), 1.0) * years
        fishing = peak * np.interp(np.arange(years), [0, turn, turn + 6], [0.1, 1, random.uniform(0.15, 0.6)])
        found.append(assessed.simulated(fishing, random.uniform(0.03, 0.15), random.uniform(0.2, 0.8), seed))
    return found


def _drawn(stock):
    with mock.patch.object(learnt, "coefficients", lambda: BROAD):
        posterior = sf.BayesianModel(stock.history, draws=DRAWS).fit().estimates.posterior
    values, catch = posterior.values, stock.history.catch
    size, recent = np.log(posterior.path.biomass[:, :-1] / values["b_msy"][:, None]), learnt.recent_shares(catch)
    variables = {name: np.log(values[name]) for name in ("f_msy", "m", "sigma_biomass")}
    variables |= {
        "autocorrelation": np.log(values["autocorrelation"] / (1 - values["autocorrelation"])),
        "initial_b_over_b_msy": size[:, 0],
        "msy": np.log(values["msy"] / learnt.largest_mean(catch)),
        "recent_f_over_f_msy": np.log(recent @ catch / values["msy"]) - size @ recent,
        "has_class": [stock.resilience is not None],
        **{name: [value] for name, value in learnt.features_of(catch, stock.resilience or "medium").items()},
    }
    return variables, [size[:, -1], np.log(max(catch[-1], 1e-9) / values["msy"]) - size[:, -1], np.log(values["msy"])]


def draw_all():
    """The real stocks, and then the simulated ones."""
    real = assessed.real_stocks()
    stocks = [*real, *varied_stocks()]
    with ProcessPoolExecutor() as pool:
        variables, scored = zip(*pool.map(_drawn, stocks, chunksize=8), strict=True)
    scored, is_real = np.array(scored, "f4").transpose(1, 0, 2), np.arange(len(stocks)) < len(real)
    variables = {name: np.array([own[name] for own in variables], "f4") for name in variables[0]}
    variables["broad"] = _log_prior(BROAD, variables)[0]
    order = np.argsort(scored)
    truth = np.log([stock.truth for stock in stocks]).T
    return Drawn(
        variables, np.take_along_axis(scored, order, -1), order, truth, np.where(is_real, 1, SIMULATED_WEIGHT), is_real
    )


def _line(name, line, variables):
    """The log density of one line's prior, and its derivative in each coefficient: for a spread, in its log."""
    own = variables["f_msy" if name == "resilience" else name.rpartition(" ")[2]]
    spread = np.float32(line["spread"])
    distance = (
        own - sum(np.float32(slope) * variables[key] for key, slope in line.items() if key != "spread")
    ) / spread
    if name in HEAVY_TAILED:
        density = -0.5 * (STUDENT_FREEDOM + 1) * np.log1p(distance**2 / STUDENT_FREEDOM)
        pull = (STUDENT_FREEDOM + 1) * distance / (STUDENT_FREEDOM + distance**2)
    else:
        density, pull = -0.5 * distance**2, distance
    applies = variables["has_class"] if name == "resilience" else 1

    def derivatives(by_density):
        pulled = by_density * pull * applies
        slopes = {key: float(pulled.sum(axis=1) @ variables[key][:, 0] / spread) for key in line if key != "spread"}
        return {**slopes, "spread": float((pulled * distance - by_density * applies).sum(dtype=float))}

    return (density - np.log(spread)) * applies, derivatives


def _log_prior(lines, variables):
    """By stock and draw; and the function that turns a loss's derivative in it into those in the coefficients."""
    parts = {
        name: _line(name, line, variables)
        for name, line in lines.items()
        if "spread" in line and name != "f_msy_over_m"
    }
    share = lines["erratic"]["share"]
    steady, erratic = (
        np.float32(np.log(weight)) + sum(parts[f"{kind} {name}"][0] for name in BY_KIND)
        for kind, weight in zip(learnt.KINDS, (1 - share, share), strict=True)
    )
    is_erratic = expit(erratic - steady)
    density = np.logaddexp(steady, erratic) + sum(part[0] for name, part in parts.items() if " " not in name)

    def derivatives(by_density):
        by_kind = {"steady": by_density * (1 - is_erratic), "erratic": by_density * is_erratic}
        found = {name: part[1](by_kind.get(name.partition(" ")[0], by_density)) for name, part in parts.items()}
        return {**found, "erratic": {"share": float((by_density * (is_erratic - share)).sum(dtype=float))}}

    return density, derivatives


def _quantile(ordered, cumulative, share):
    """Smoothed, so that it has a derivative in the cumulative weights."""
    blur = np.float32(0.02 if share == 0.5 else 0.004)
    gaps, below = np.diff(ordered, append=ordered[:, -1:]), expit((np.float32(share) - cumulative) / blur)
    return ordered[:, 0] + (gaps * below).sum(axis=1), -gaps * below * (1 - below) / blur


def _loss_of_limits(quantity, lower, median, upper, truth, real):
    """By stock: the loss, and its derivatives in the three limits."""
    miss, soft = median - truth, 0.05
    below, above = (lower - truth) / soft, (truth - upper) / soft
    loss = upper - lower + 40 * soft * (np.logaddexp(0, below) + np.logaddexp(0, above))
    by_lower, by_upper = 40 * expit(below) - 1, 1 - 40 * expit(above)
    weight = MEDIANS * np.where(real, 1, 2)
    loss, by_median = loss + weight * 0.3 * np.log1p((miss / 0.3) ** 2), weight * 0.6 * miss / (0.09 + miss**2)
    if quantity == "b_over_b_msy":
        wide, healthy = expit((upper - lower - NARROW) / 0.2), expit((median - np.log(0.5)) / 0.15)
        stake = CALLS * real * ((truth < np.log(0.5)) * 1.0 - (truth > 0))
        loss = loss + NARROWNESS * real * wide + stake * healthy
        widening = NARROWNESS * real * wide * (1 - wide) / 0.2
        by_lower, by_upper = by_lower - widening, by_upper + widening
        by_median = by_median + stake * healthy * (1 - healthy) / 0.15
    return loss, (by_lower, by_median, by_upper)


def _loss(lines, drawn):
    density, derivatives = _log_prior(lines, drawn.variables)
    density = density - drawn.variables["broad"]
    weights = np.exp(density - density.max(axis=1, keepdims=True))
    weights /= weights.sum(axis=1, keepdims=True)
    total, by_weights, spare = 0.0, np.zeros_like(weights), np.empty_like(weights)
    for quantity, ordered, order, truth in zip(
        assessed.QUANTITIES, drawn.ordered, drawn.order, drawn.truth, strict=True
    ):
        cumulative, counts = np.cumsum(np.take_along_axis(weights, order, 1), axis=1), drawn.weight * np.isfinite(truth)
        limits, slopes = zip(*(_quantile(ordered, cumulative, share) for share in (0.025, 0.5, 0.975)), strict=True)
        loss, by_limits = _loss_of_limits(quantity, *limits, np.nan_to_num(truth), drawn.real)
        by_cumulative = sum(
            (counts * by).astype("f4")[:, None] * slope for by, slope in zip(by_limits, slopes, strict=True)
        )
        np.put_along_axis(spare, order, np.cumsum(by_cumulative[:, ::-1], axis=1)[:, ::-1], 1)
        total, by_weights = total + counts @ loss, by_weights + spare
    return total, derivatives(weights * (by_weights - (weights * by_weights).sum(axis=1, keepdims=True)))


def _best(start, settled, drawn):
    """The lines of ``start`` that give the least loss beside the ``settled`` ones."""
    keys = [(name, key) for name, line in start.items() for key in line]
    there = {"spread": np.log, "share": lambda share: np.log(share / (1 - share))}
    back = {"spread": np.exp, "share": expit}
    first = np.array([there.get(key, float)(start[name][key]) for name, key in keys])

    def lines_of(numbers):
        lines = {name: {} for name in start}
        for (name, key), number in zip(keys, numbers, strict=True):
            lines[name][key] = float(back.get(key, float)(number))
        return lines

    def objective(numbers):
        loss, derivatives = _loss(settled | lines_of(numbers), drawn)
        moved, gradient = numbers - first, np.array([derivatives[name][key] for name, key in keys])
        return (loss + STIFFNESS * moved @ moved) / 300, (gradient + 2 * STIFFNESS * moved) / 300

    return lines_of(minimize(objective, first, jac=True, method="L-BFGS-B", options={"maxfun": 50, "ftol": 1e-5}).x)


def _f_msy_over_m():
    """From the two bundled tables of published stocks."""
    tables = [sf.load_dataset(name) for name in ("f_msy_caddy_csirke", "f_msy_die_caddy")]
    logs = np.log(np.concatenate([table.f_msy / table.natural_mortality for table in tables]))
    return {"centre": float(np.nanmean(logs)), "spread": float(np.nanstd(logs, ddof=1))}


def learn(drawn, held_out=()):
    """The coefficients, from all the stocks but the real ones at these positions."""
    kept = np.setdiff1d(np.arange(len(drawn.weight)), held_out)
    variables = {name: values[kept] for name, values in drawn.variables.items()}
    drawn = Drawn(
        variables,
        drawn.ordered[:, kept],
        drawn.order[:, kept],
        drawn.truth[:, kept],
        drawn.weight[kept],
        drawn.real[kept],
    )
    lines = _best(START, {}, drawn)
    lines |= _best(START_OF_RESILIENCE, lines, drawn) | {"f_msy_over_m": _f_msy_over_m()}
    return {name: {key: round(value, 2) for key, value in line.items()} for name, line in lines.items()}


def main():
    rows = ",\n".join(f" {json.dumps(name)}: {json.dumps(line)}" for name, line in learn(draw_all()).items())
    Path(learnt.__file__).with_suffix(".json").write_text(f"{{\n{rows}\n}}\n")
    print(rows)


if __name__ == "__main__":
    main()
