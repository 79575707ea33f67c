"""The priors and penalties of JABBA 2.3.5, for ``preset="jabba"``."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping

import numpy as np

from ..._values import checked_range
from ...errors import DataError
from ...messages import message
from ..outline import Outline
from ..priors import GROWTH, Beta, GammaPrecision, Prior, PriorLike, is_off, log_prior
from .beliefs import Beliefs, DescribedPrior, Term, terms_of
from .density_kernel import CEILING, FLAT, GAMMA_PRECISION

CATCH_ERROR, INDEX_ERROR_FLOOR, BLANK_ERROR, EARLY_PROCESS_SD = 0.1, 0.001, 0.09, 0.01
_PENALTY_SD = 1000**-0.5
_PROCESS_GAMMA, _INDEX_GAMMA = (4.0, 0.01), (0.001, 0.001)  # the shape and rate of a precision
_PROCESS_CEILING, _INDEX_CEILING = 0.2, 1.0  # a larger sigma is penalised
# Our own lognormals that stand for those two priors where one is needed: a CV, and a median with a CV.
_SHARP_GAMMA_CV, _VAGUE_LOGNORMAL = 0.25, (0.15, 1.5)


def from_range(name: str, prior: PriorLike) -> PriorLike:
    """JABBA takes a range for four standard deviations, and moves the median of one for K up."""
    if isinstance(prior, Prior | Mapping) or is_off(prior) or name not in ("r", "K"):
        return prior
    low, high = checked_range(f"The prior on {name}", prior)
    spread = math.log(high / low) / 4
    return log_prior(math.log(low * high) / 2 + (spread**2 / 2 if name == "K" else 0), spread)


def refuse_misplaced(priors: Mapping[str, Prior | None]) -> None:
    for name, prior in priors.items():
        if isinstance(prior, GammaPrecision) and not name.startswith("sigma"):
            raise DataError(f"A gamma prior is for the precision of a sigma, and not for {name}.")
        if isinstance(prior, Beta) and name != "initial_depletion":
            raise DataError(f"A beta prior is for initial_depletion, and not for {name}.")


def jabba_beliefs(outline: Outline, own: Mapping[str, Prior], held: Collection[str]) -> Beliefs:
    """Give JABBA's default priors on every quantity for which the user has given no prior or fixed value."""
    user_specified = {*own, *held}
    defaults = {
        "r": (log_prior(math.log(0.2), 0.5), GROWTH),
        "K": (Prior(median=8 * float(np.nanmax(outline.history.catch)), cv=1.0), {"K", "msy"}),
        "initial_depletion": (Prior(median=0.9, cv=0.25), {"initial_depletion", "B0"}),
        "m": (log_prior(math.log(1.188), 0.3), {"m"}),
    }
    printed = {name: prior for name, (prior, same) in defaults.items() if not set(same) & set(user_specified)}
    if {"K", "msy"} <= set(user_specified):
        printed.pop("r", None)
    terms = terms_of(printed)
    sigmas = {"sigma_biomass": (_PROCESS_GAMMA, _PROCESS_CEILING)}
    sigmas |= dict.fromkeys(outline.names_of("sigma"), (_INDEX_GAMMA, _INDEX_CEILING))
    for name, ((shape, rate), ceiling) in sigmas.items():
        if isinstance(own.get(name), GammaPrecision):  # JABBA's penalty holds under any gamma prior
            terms.append(Term(name, CEILING, math.log(ceiling), _PENALTY_SD))
        if name not in user_specified:
            terms += [Term(name, GAMMA_PRECISION, shape, rate), Term(name, CEILING, math.log(ceiling), _PENALTY_SD)]
            words = message("priors.gamma_precision", shape=shape, rate=rate, ceiling=ceiling)
            median, cv = (math.sqrt(rate / shape), _SHARP_GAMMA_CV) if shape > 1 else _VAGUE_LOGNORMAL
            printed[name] = DescribedPrior(median=median, cv=cv, description=words)
    terms += [Term(name, FLAT, 0.0, 1.0) for name in outline.names_of("q") if name not in user_specified]
    uncorrelated = {} if "autocorrelation" in user_specified else {"autocorrelation": 0.0}
    return Beliefs(terms=terms, printed=printed, held=uncorrelated, noisy_start=True, floor=0.001, walls=(0.02, 1.3))
