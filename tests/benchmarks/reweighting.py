"""Each stock's posterior under any priors, from one set of draws under broad ones, and a loss with its gradient."""

from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple
from unittest import mock

import numba
import numpy as np

import surplusfit as sf
from surplusfit.models.bayesian import catch_features, learnt
from surplusfit.models.bayesian.density_kernel import STUDENT_FREEDOM, UNFISHED_TURNOVER
from surplusfit.species import f_msy_from_mortality

DRAWS = 1500  # a chain
BINS = 200  # of equally many draws, within which a quantity's weight is spread evenly
HEAVY_TAILED = ("msy", "recent_f_over_f_msy")
# The lines that are priors on Fmsy.
ON_F_MSY = ("f_msy", "resilience", "f_msy_over_m")


class Drawn(NamedTuple):
    """The first axis of every array is the stock."""

    variables: dict  # by draw, the logs of what the priors act on
    features: dict  # of the catches, the class of resilience and M; NaN where unknown
    broad: np.ndarray  # by draw, the log of the prior under which it was drawn
    bins: np.ndarray  # by scored quantity and draw
    edges: np.ndarray  # by scored quantity, of its bins, in logs
    truth: np.ndarray  # by scored quantity, in logs

    def of(self, stocks):
        return Drawn(
            *({k: v[stocks] for k, v in part.items()} if isinstance(part, dict) else part[stocks] for part in self)
        )


def _draw(stock, broad):
    with mock.patch.object(learnt, "coefficients", lambda: broad):
        posterior = sf.BayesianModel(stock.history, draws=DRAWS).fit().estimates.posterior
    values, catch = posterior.values, stock.history.catch
    size, recent = (
        np.log(posterior.path.biomass[:, :-1] / values["b_msy"][:, None]),
        catch_features.recent_shares(catch),
    )
    peak_catch = catch_features.largest_mean(catch)
    turnover = UNFISHED_TURNOVER * values["f_msy"] + peak_catch / values["b_msy"]
    variables = {name: np.log(values[name]) for name in ("f_msy", "m")}
    variables |= {
        "autocorrelation": np.log(values["autocorrelation"] / (1 - values["autocorrelation"])),
        "sigma_biomass": np.log(values["sigma_biomass"] / np.sqrt(turnover / learnt.USUAL_TURNOVER)),
        "initial_b_over_b_msy": size[:, 0],
        "msy": np.log(values["msy"] / peak_catch),
        "recent_f_over_f_msy": np.log(recent @ catch / values["msy"]) - size @ recent,
    }
    features = {"class": np.nan, **catch_features.features_of(catch, stock.resilience)}
    features["log_m"] = np.log(f_msy_from_mortality(stock.natural_mortality or np.nan))
    pressure = np.log(max(catch[-1], 1e-9) / values["msy"]) - size[:, -1]
    scored = [size[:, -1], pressure, *(np.log(values[name]) for name in ("msy", "f_msy", "b_msy"))]
    return variables, features, scored


def draw_all(stocks, broad):
    with ProcessPoolExecutor() as pool:
        variables, features, scored = zip(*pool.map(_draw, stocks, [broad] * len(stocks), chunksize=4), strict=True)
    scored = np.array(scored)
    drawn = Drawn(
        variables={name: np.array([own[name] for own in variables], "f4") for name in variables[0]},
        features={name: np.array([own[name] for own in features]) for name in features[0]},
        broad=np.zeros(scored[:, 0].shape, "f4"),
        bins=(scored.argsort().argsort() * BINS // scored.shape[-1]).astype("u1"),
        edges=np.moveaxis(np.quantile(scored, np.linspace(0, 1, BINS + 1), axis=-1), 0, -1),
        truth=np.log([stock.truth for stock in stocks]),
    )
    return drawn._replace(broad=log_prior(broad, drawn))


def _arguments(name, line, drawn):
    """The draws on which a line acts, its centre for each stock, its spread, and whether it has heavy tails."""
    centre = catch_features.centre_of(line, drawn.features)
    if name == "f_msy_over_m":
        centre = centre + drawn.features["log_m"]
    return drawn.variables["f_msy" if name in ON_F_MSY else name], centre, line["spread"], name in HEAVY_TAILED


@numba.njit(fastmath=True)
def _add_density(logs, centre, spread, heavy_tailed, total):
    for stock in range(logs.shape[0]):
        for draw in range(logs.shape[1]):
            square = ((logs[stock, draw] - centre[stock]) / spread) ** 2
            if heavy_tailed:
                square = (STUDENT_FREEDOM + 1) * np.log(1 + square / STUDENT_FREEDOM)
            total[stock, draw] -= square / 2


@numba.njit(fastmath=True)
def _derivatives(logs, centre, spread, heavy_tailed, by_density):
    """Those of the loss in each stock's centre, and in the log of the spread."""
    by_centre, by_spread = np.zeros(len(centre)), 0.0
    for stock in range(logs.shape[0]):
        for draw in range(logs.shape[1]):
            z = (logs[stock, draw] - centre[stock]) / spread
            pull = (STUDENT_FREEDOM + 1) * z / (STUDENT_FREEDOM + z * z) if heavy_tailed else z
            by_centre[stock] += by_density[stock, draw] * pull / spread
            by_spread += by_density[stock, draw] * pull * z
    return by_centre, by_spread


def log_prior(lines, drawn):
    total = np.zeros_like(drawn.broad)
    for name, line in lines.items():
        _add_density(*_arguments(name, line, drawn), total)
    return total


def weights_under(lines, drawn):
    logs = log_prior(lines, drawn) - drawn.broad
    weights = np.exp(logs - logs.max(axis=1, keepdims=True))
    return weights / weights.sum(axis=1, keepdims=True)


@numba.njit
def _binned(bins, weights):
    masses = np.zeros((*bins.shape[:2], BINS))
    for s in range(bins.shape[0]):
        for q in range(bins.shape[1]):
            for i in range(bins.shape[2]):
                masses[s, q, bins[s, q, i]] += weights[s, i]
    return masses


@numba.njit
def _by_draw(bins, by_mass):
    found = np.zeros((bins.shape[0], bins.shape[2]), np.float32)
    for s in range(bins.shape[0]):
        for q in range(bins.shape[1]):
            for i in range(bins.shape[2]):
                found[s, i] += by_mass[s, q, bins[s, q, i]]
    return found


def cumulative_under(lines, drawn):
    """By stock, quantity and bin: the posterior's probability of a value up to the bin's end."""
    return _binned(drawn.bins, weights_under(lines, drawn)).cumsum(axis=-1)


def with_gradient(loss_of, lines, free, drawn):
    """The loss, and its derivative in each coefficient of the ``free`` lines; for a spread, in its log.

    ``loss_of`` gives the loss and its derivative from the cumulative probabilities.
    """
    weights = weights_under(lines, drawn)
    loss, by_cumulative = loss_of(_binned(drawn.bins, weights).cumsum(axis=-1))
    by_weight = _by_draw(drawn.bins, by_cumulative[..., ::-1].cumsum(axis=-1)[..., ::-1])
    by_density = weights * (by_weight - (weights * by_weight).sum(axis=1, keepdims=True))
    gradient = {}
    for name in free:
        by_centre, by_spread = _derivatives(*_arguments(name, lines[name], drawn), by_density)
        gradient[name] = {key: by_centre @ drawn.features[key] for key in lines[name] if key in drawn.features}
        gradient[name]["spread"] = by_spread
    return loss, gradient
