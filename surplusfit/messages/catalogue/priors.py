"""The descriptions of priors. Each follows the name of a quantity, as in "Prior on r: ..."."""

from ..entries import Entry

ENTRIES: dict[str, str | Entry] = {
    "on": "Prior on {name}: {prior}.",
    "lognormal": "lognormal, median {median}, 95% from {low} to {high}",
    "next_to_flat": "lognormal, median {median}, and so wide that it is almost flat (SD of the log {sd:2})",
    "range": "median {median}, 95% from {low} to {high}",
    "correlation_range": "median {median:.2f}, 95% from {low:.2f} to {high:.2f}",
    "from_catches": "derived from the catches; {range}, with the heavy tails of Student's t",
    "recent_fishing": "derived from the catches; {range}, with the heavy tails of Student's t; and, where there is an "
    "index, a uniform prior on the share of the biomass that was caught",
    "process_error": "lognormal, {range} at a turnover of {turnover:g}, and in proportion to its square root; cut off "
    "near {most:g}. The turnover is the largest five-year mean catch over Bmsy, plus a fifth of Fmsy",
    "mortality_from_f_msy": "not given, so it follows Fmsy; as a multiple of Fmsy, {prior}",
    "start": "lognormal, cut off near K; as a share of K, median {median:2}, 95% from {low:2} to {high:2}",
    "two_kinds": "steady stocks ({steady_share:percent}), {steady}; erratic stocks ({erratic_share:percent}), "
    "{erratic}",
    "gamma": "gamma({shape:g}, {rate:g}) on the precision",
    "beta": "beta({alpha}, {beta}), with mean {mean} and CV {cv}",
    "switched_off": "switched off. The sampler needs some prior, so it has a very wide one: {prior}",
    "gamma_precision": "gamma({shape:g}, {rate:g}) on the precision, with a penalty above {ceiling:g}",
}
