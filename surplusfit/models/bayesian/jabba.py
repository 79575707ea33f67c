"""The priors and penalties of JABBA 2.3.5, for ``preset="jabba"``."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping

import numpy as np

from ..._values import checked_range
from ..outline import Outline
from ..priors import GROWTH, Prior, PriorLike, log_prior
from .beliefs import Beliefs, DescribedPrior, Term, lognormal_terms
from .density_kernel import CEILING, FLAT, GAMMA_PRECISION

CATCH_ERROR, INDEX_ERROR_FLOOR, BLANK_ERROR, EARLY_PROCESS_SD = 0.1, 0.001, 0.09, 0.01
_PENALTY_SD = 1000**-0.5
_PROCESS_GAMMA, _INDEX_GAMMA = (4.0, 0.01), (0.001, 0.001)


def from_range(name: str, prior: PriorLike) -> PriorLike:
    """JABBA takes a range for four standard deviations, and moves the median of one for K up."""
    if isinstance(prior, Prior | Mapping) or name not in ("r", "K"):
        return prior
    low, high = checked_range(f"The prior on {name}", prior)
    spread = math.log(high / low) / 4
    return log_prior(math.log(low * high) / 2 + (spread**2 / 2 if name == "K" else 0), spread)


def jabba_beliefs(outline: Outline, told: Collection[str]) -> Beliefs:
    """Its defaults for all that the user has not ``told``, by a prior or a fixed value."""
    defaults = {
        "r": (log_prior(math.log(0.2), 0.5), GROWTH),
        "K": (Prior(median=8 * float(np.nanmax(outline.history.catch)), cv=1.0), {"K", "msy"}),
        "initial_depletion": (Prior(median=0.9, cv=0.25), {"initial_depletion", "B0"}),
        "m": (log_prior(math.log(1.188), 0.3), {"m"}),
    }
    printed = {name: prior for name, (prior, same) in defaults.items() if not set(same) & set(told)}
    if {"K", "msy"} <= set(told):
        printed.pop("r", None)
    terms = lognormal_terms(printed)
    sigmas = {"sigma_biomass": (_PROCESS_GAMMA, 0.2), **dict.fromkeys(outline.names_of("sigma"), (_INDEX_GAMMA, 1.0))}
    for name, ((shape, rate), ceiling) in sigmas.items():
        if name not in told:
            terms += [Term(name, GAMMA_PRECISION, shape, rate), Term(name, CEILING, math.log(ceiling), _PENALTY_SD)]
            words = f"gamma({shape:g}, {rate:g}) on the precision, and a penalty above {ceiling:g}"
            nearest = (math.sqrt(rate / shape), 0.25) if shape > 1 else (0.15, 1.5)
            printed[name] = DescribedPrior(median=nearest[0], cv=nearest[1], description=words)
    terms += [Term(name, FLAT, 0.0, 1.0) for name in outline.names_of("q") if name not in told]
    held = {} if "autocorrelation" in told else {"autocorrelation": 0.0}
    return Beliefs(terms=terms, printed=printed, held=held, noisy_start=True, floor=0.001, walls=(0.02, 1.3))
