"""A posterior by brute force: draws from the priors, run forward and weighted. It shares no code with the sampler."""

import numpy as np

SHARES = [0.1, 0.5, 0.9]


def weighted_quantiles(values, log_weights):
    order = np.argsort(values)
    cumulative = np.cumsum(np.exp(log_weights - log_weights.max())[order])
    return values[order][np.searchsorted(cumulative / cumulative[-1], SHARES)]


def log_likelihood(errors, sigma):
    """With a flat prior on ln q integrated out."""
    count = errors.shape[1]
    return -(count - 1) * np.log(sigma) - count * errors.var(axis=1) / (2 * sigma**2)


def log_paths(catch, start, f_msy, msy, m, noise, carried, random):
    """By draw and year, ln(B/Bmsy). It is NaN from where a stock cannot yield the catch."""
    size, shock = [start], noise * random.standard_normal(len(start))
    with np.errstate(all="ignore"):
        for taken in catch:
            b = size[-1]
            size.append((b + f_msy * b * (m - b ** (m - 1)) / (m - 1) - taken * f_msy / msy) * np.exp(shock))
            shock = carried * shock + noise * np.sqrt(1 - carried**2) * random.standard_normal(len(start))
        return np.log(np.transpose(size))
