"""Simulation-based calibration (Talts et al. 2018): a draw from the prior has a uniform rank in its posterior."""

from dataclasses import replace

import numpy as np
from scipy import stats

import surplusfit as sf
from surplusfit.models.estimates import drawn_quantities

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
NATURAL_MORTALITY, SURVEY_YEARS, FIRST_RATE = (0.3, 0.3), [6, 14, 19], 8
LIFE = sf.LifeHistory(l_inf=80, k=0.25, l_capture=30)
# Each kind of further evidence, with an index or without.
KINDS = [("survey", True), ("survey", False), ("Z", True), ("Z", False), ("lengths", False), ("status", True)]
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
    yearly_f = []
    with np.errstate(invalid="ignore"):
        for catch in CATCH:
            now, taken = biomass[-1], catch * np.exp(CATCH_ERROR * random.standard_normal(count))
            yearly_f.append(taken / now)
            biomass.append((now + r / (m - 1) * now * (1 - (now / k) ** (m - 1)) - taken) * np.exp(shock))
            shock = AUTOCORRELATION * shock + sigma * np.sqrt(1 - AUTOCORRELATION**2) * random.standard_normal(count)
    alive = np.all(np.array(biomass) > 0, axis=0)
    drawn |= {"biomass": biomass[-1], "msy": r * k * m ** (-m / (m - 1)), "f": taken / now}
    natural_mortality = NATURAL_MORTALITY[0] * random.spawn(1)[0].lognormal(0, NATURAL_MORTALITY[1], count)
    drawn |= {"yearly_f": np.transpose(yearly_f), "natural_mortality": natural_mortality}
    return {name: values[alive] for name, values in drawn.items()}, np.transpose(biomass)[alive]


def seen_logs(biomass):
    return ((1 - TIMING) * np.log(biomass[..., :-1]) + TIMING * np.log(biomass[..., 1:]))[..., FIRST_SEEN:]


def observed(biomass, sigma, random):
    values = np.exp(seen_logs(biomass) + sigma * random.standard_normal(len(CATCH) - FIRST_SEEN)) / 100
    index = sf.Index("index", np.append(np.full(FIRST_SEEN, np.nan), values), timing=TIMING)
    return sf.History(years=np.arange(len(CATCH)), catch=CATCH, indices=(index,))


def total_mortality(f, natural_mortality):
    """Solve f = F/(1 + 0.6 Z), with Z = F + M."""
    return (natural_mortality + f) / np.maximum(1 - 0.6 * f, 0.05)


def as_lengths_follow(f, usual_z):
    """F after two running means, with lags of 1/Z and 1/(Z + k)."""
    for lag in (1 / usual_z, 1 / (usual_z + LIFE.k)):
        f = np.array(f)
        for year in range(1, f.shape[-1]):
            f[..., year] = (lag * f[..., year - 1] + f[..., year]) / (1 + lag)
    return f


def further_evidence(kind, stock, biomass, random):
    """Simulate one kind of evidence on a stock, with the errors that the manual gives: series, and options."""

    def with_errors(values, shared, own):
        return values * np.exp(shared * random.standard_normal() + own * random.standard_normal(len(values)))

    def in_years(values):
        return np.where(np.arange(len(CATCH)) >= FIRST_RATE, values, np.nan)

    if kind == "survey":
        surveys = with_errors(biomass[SURVEY_YEARS], *[0.35 / np.sqrt(2)] * 2)
        return {}, {"survey_biomass": dict(zip(SURVEY_YEARS, surveys, strict=True))}
    if kind == "status":
        f_msy = stock["r"] / stock["m"]
        true = [biomass[3] / stock["K"], biomass[11] * f_msy / stock["msy"], CATCH[17] / biomass[17] / f_msy]
        priors = [sf.Prior(median=value, cv=np.sqrt(np.expm1(0.25**2))) for value in with_errors(true, 0, 0.25)]
        names = {3: "depletion", 11: "b_over_b_msy", 17: "f_over_f_msy"}
        return {}, {"known_status": {year: {names[year]: prior} for year, prior in zip(names, priors, strict=True)}}
    if kind == "Z":
        sizes = 0.2 * random.lognormal(0, 0.4, 20)
        is_kept = random.random(20) < np.exp(-0.5 * (np.minimum(np.log(sizes / 0.1), 0) / 0.05) ** 2)
        errors = with_errors(np.ones(len(CATCH)), 0.2, sizes[is_kept][0])
        rates = total_mortality(stock["yearly_f"], stock["natural_mortality"]) * errors
        return {"total_mortality": in_years(rates)}, {"natural_mortality": NATURAL_MORTALITY[0]}
    errors, rates = with_errors(np.ones(len(CATCH)), 0.3, 0.15), np.ones(len(CATCH))
    for _ in range(5):  # the lags follow the median of the values themselves
        followed = as_lengths_follow(stock["yearly_f"], np.median(rates[FIRST_RATE:]))
        rates = total_mortality(followed, stock["natural_mortality"]) * errors
    lengths = (LIFE.k * LIFE.l_inf + rates * LIFE.l_capture) / (LIFE.k + rates)
    fixed = {**OPTIONS["fixed"], "mean_length_error": 0.15}
    options = {"natural_mortality": NATURAL_MORTALITY[0], "life_history": LIFE, "fixed": fixed}
    return {"mean_length": in_years(lengths)}, options


def p_values(count, seed=0, kind=None, with_index=True):
    """For each quantity, that of the Kolmogorov-Smirnov test that its ranks are uniform.

    With a ``kind`` of further evidence, the draws are the sampler's own, before any allowance for a conflict.
    """
    random = np.random.default_rng(seed)
    drawn, paths = from_prior(3 * count, random)
    not_ranked = ["initial_depletion", "yearly_f", *([] if with_index else ["sigma"])]
    not_ranked += [] if kind in ("Z", "lengths") else ["natural_mortality"]
    ranks = {name: [] for name in drawn if name not in not_ranked}
    for i in range(count):
        stock = {name: values[i] for name, values in drawn.items()}
        history = observed(paths[i], stock["sigma"], random)
        if kind is None:
            posterior = sf.BayesianModel(history, seed=i, **OPTIONS).fit().posterior
        else:
            series, options = further_evidence(kind, stock, paths[i], random)
            history = replace(history, **series, indices=history.indices if with_index else ())
            priors = {name: prior for name, prior in OPTIONS["priors"].items() if with_index or name != "sigma"}
            model = sf.BayesianModel(history, seed=i, **OPTIONS | options | {"priors": priors})
            posterior = drawn_quantities(model.draws_given(model.pieces))
        for name, found in ranks.items():
            found.append(np.mean(posterior[name] < stock[name]))
    return {name: stats.kstest(found, "uniform").pvalue for name, found in ranks.items()}
