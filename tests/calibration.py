"""Simulation-based calibration (Talts et al. 2018): a draw from the prior has a uniform rank in its posterior."""

import numpy as np
from scipy import stats

import surplusfit as sf

CATCH = 100 * np.interp(np.arange(20), [0, 9, 13, 19], [0.3, 1, 0.9, 0.3])
# Medians, and standard deviations of logs.
PRIORS = {
    "r": (0.4, 0.4),
    "K": (1000, 0.4),
    "m": (1.5, 0.3),
    "initial_depletion": (0.8, 0.2),
    "sigma_biomass": (0.1, 0.4),
    "sigma": (0.15, 0.3),
}
AUTOCORRELATION, TIMING, CATCH_ERROR, FIRST_SEEN = 0.5, 0.4, 0.15, 4
OPTIONS = {
    "priors": {name: sf.Prior(median=median, cv=np.sqrt(np.expm1(sd**2))) for name, (median, sd) in PRIORS.items()},
    "fixed": {"autocorrelation": AUTOCORRELATION},
    "catch_error": CATCH_ERROR,
}


def from_prior(count, random):
    """Parameters and biomass paths, less those that cannot yield the catches. Written apart from the package."""
    drawn = {name: median * np.exp(sd * random.standard_normal(count)) for name, (median, sd) in PRIORS.items()}
    r, k, m, sigma = (drawn[name] for name in ("r", "K", "m", "sigma_biomass"))
    biomass, shock = [drawn["initial_depletion"] * k], sigma * random.standard_normal(count)
    with np.errstate(invalid="ignore"):
        for catch in CATCH:
            now, taken = biomass[-1], catch * np.exp(CATCH_ERROR * random.standard_normal(count))
            biomass.append((now + r / (m - 1) * now * (1 - (now / k) ** (m - 1)) - taken) * np.exp(shock))
            shock = AUTOCORRELATION * shock + sigma * np.sqrt(1 - AUTOCORRELATION**2) * random.standard_normal(count)
    alive = np.all(np.array(biomass) > 0, axis=0)
    drawn |= {"biomass": biomass[-1], "msy": r * k * m ** (-m / (m - 1)), "f": taken / now}
    return {name: values[alive] for name, values in drawn.items()}, np.transpose(biomass)[alive]


def seen_logs(biomass):
    return ((1 - TIMING) * np.log(biomass[..., :-1]) + TIMING * np.log(biomass[..., 1:]))[..., FIRST_SEEN:]


def observed(biomass, sigma, random):
    values = np.exp(seen_logs(biomass) + sigma * random.standard_normal(len(CATCH) - FIRST_SEEN)) / 100
    index = sf.Index("index", np.append(np.full(FIRST_SEEN, np.nan), values), timing=TIMING)
    return sf.History(years=np.arange(len(CATCH)), catch=CATCH, indices=(index,))


def p_values(count, seed=0):
    """For each quantity, that of the Kolmogorov-Smirnov test that its ranks are uniform."""
    random = np.random.default_rng(seed)
    drawn, paths = from_prior(3 * count, random)
    ranks = {name: [] for name in drawn if name != "initial_depletion"}
    for i in range(count):
        posterior = sf.BayesianModel(observed(paths[i], drawn["sigma"][i], random), seed=i, **OPTIONS).fit().posterior
        for name, found in ranks.items():
            found.append(np.mean(posterior[name] < drawn[name][i]))
    return {name: stats.kstest(found, "uniform").pvalue for name, found in ranks.items()}
