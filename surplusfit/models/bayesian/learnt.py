"""The default priors, which were learnt from stocks with a full assessment.

``learnt.json`` is written by ``tests/benchmarks/learn_priors.py`` from 208 stocks of the RAM Legacy Stock Assessment
Database (Ricard et al. 2012) and from simulated ones. Each line of it gives the log of a quantity a ``centre`` and a
``spread``. Its other entries are slopes, on the features of the catch history below.
"""

from __future__ import annotations

import json
import math
from collections.abc import Collection, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import TypeAlias

import numpy as np

from ..._values import Z95, Array
from ...data.spans import guessed_catches
from ...messages import message
from ...resilience import RESILIENCE, resilience_class
from ..outline import Outline
from ..priors import GROWTH, Prior, log_prior
from .beliefs import Beliefs, DescribedPrior, Kind, Term, range_words
from .density_kernel import NORMAL, STUDENT

RECENT_YEARS = 3
KINDS = ("steady", "erratic")
# The assessed stocks' indices are simulated, so nothing can be learnt from them of a real index's noise.
INDEX_SIGMA = (math.log(0.22), 0.55)
# Beside standard errors that were given, sigma is only the part that they leave out.
FURTHER_SIGMA = (math.log(0.15), 0.7)
_STUDENT_95 = 2.776
_SMALL = 0.02  # of the largest five-year mean: a catch below this counts as this

Line: TypeAlias = Mapping[str, float]


@cache
def coefficients() -> Mapping[str, Line]:
    lines: Mapping[str, Line] = json.loads(Path(__file__).with_suffix(".json").read_text(encoding="utf-8"))
    return lines


def largest_mean(catch: Array) -> float:
    """The largest mean catch over five years."""
    years = min(5, len(catch))
    return float(np.convolve(catch, np.ones(years) / years, "valid").max())


def recent_shares(catch: Array) -> Array:
    """Equal shares for the last years with a catch. A closure is a decision, and says little of the stock."""
    shares = np.zeros(len(catch))
    recent = np.flatnonzero(catch)[-RECENT_YEARS:]
    shares[recent] = 1 / len(recent)
    return shares


def features_of(catch: Array, resilience: str | None = None) -> dict[str, float]:
    """Logs of the first, the recent and the mean catch over the largest mean, each less its usual value."""
    relative = catch / largest_mean(catch)
    features = {
        "centre": 1.0,
        "first": math.log(_SMALL + relative[:RECENT_YEARS].mean()) + 1.3,
        "recent": math.log(_SMALL + recent_shares(catch) @ relative) + 0.9,
        "mean": math.log(relative[catch > 0].mean()) + 0.74,
    }
    if resilience is not None:
        low, high = RESILIENCE[resilience_class(resilience)]
        features["class"] = math.log(math.sqrt(low * high) / 2) + 2.0
    return features


def learnt_beliefs(
    outline: Outline, told: Collection[str], resilience: str | None, natural_mortality: float | None
) -> Beliefs:
    """The default priors on all that the user has not ``told``, by a prior or a fixed value."""
    catch, lines = guessed_catches(outline.history.catch)[0], coefficients()
    features = features_of(catch, resilience)

    def term(line: str, name: str, family: int = NORMAL, unit: float = 1.0) -> Term:
        centre = sum(slope * features[feature] for feature, slope in lines[line].items() if feature != "spread")
        return Term(name, family, centre + math.log(unit), lines[line]["spread"])

    terms: list[Term] = []
    printed: dict[str, Prior] = {}
    growth_told = bool(GROWTH & set(told)) or {"K", "msy"} <= set(told)
    by_kind = [name for name in ("f_msy", "m", "sigma_biomass", "autocorrelation") if name not in told]
    if growth_told and "f_msy" in by_kind:
        by_kind.remove("f_msy")
    start_told = bool({"initial_depletion", "B0"} & set(told))
    erratic = lines["erratic"]["share"]
    kinds = [
        Kind(
            share=share,
            terms=[term(f"{kind} {name}", name) for name in by_kind],
            start=None if start_told else term(f"{kind} initial_b_over_b_msy", "initial_b_over_b_msy"),
        )
        for kind, share in zip(KINDS, (1 - erratic, erratic), strict=True)
    ]
    for pair in zip(*([*kind.terms, *filter(None, [kind.start])] for kind in kinds), strict=True):
        printed[pair[0].name] = _mixed(pair, erratic)

    # What is known of the species is further evidence on Fmsy, and multiplies the prior above.
    hints = {}
    if resilience is not None:
        hints["f_msy_from_resilience"] = term("resilience", "f_msy")
    if natural_mortality is not None and not growth_told:
        hints["f_msy_from_natural_mortality"] = term("f_msy_over_m", "f_msy", unit=natural_mortality)
    terms += [hint._replace(printed_as=name) for name, hint in hints.items()]
    printed |= {name: log_prior(hint.centre, hint.spread) for name, hint in hints.items()}

    # Catches stand in for the size of the stock, until the user gives it.
    if not {"K", "msy"} & set(told):
        sizes = [
            term("msy", "msy", STUDENT, largest_mean(catch)),
            term("recent_f_over_f_msy", "recent_f_over_f_msy", STUDENT),
        ]
        terms += sizes
        printed |= {size.name: _heavy_tailed(size) for size in sizes}
    return Beliefs(terms=terms, printed=printed, kinds=kinds)


def _heavy_tailed(term: Term) -> Prior:
    nearest = log_prior(term.centre, term.spread * _STUDENT_95 / Z95)
    words = message("priors.from_catches", range=range_words(term.centre, _STUDENT_95 * term.spread))
    return DescribedPrior(median=nearest.median, cv=nearest.cv, description=words)


def _mixed(pair: Sequence[Term], erratic: float) -> Prior:
    shares = np.array([1 - erratic, erratic])
    centres, spreads = np.array([(term.centre, term.spread) for term in pair]).T
    centre = float(shares @ centres)
    spread = math.sqrt(shares @ (spreads**2 + (centres - centre) ** 2))
    if pair[0].name == "autocorrelation":
        ranges = [1 / (1 + np.exp(-term.centre - Z95 * term.spread * np.array([0, -1, 1]))) for term in pair]
        parts: list[str] = [
            message("priors.correlation_range", median=middle, low=low, high=high) for middle, low, high in ranges
        ]
        median = 1 / (1 + math.exp(-centre))
        nearest = log_prior(math.log(median), spread * (1 - median))
    else:
        parts, nearest = [range_words(term.centre, Z95 * term.spread) for term in pair], log_prior(centre, spread)
    words = message(
        "priors.two_kinds", steady_share=shares[0], steady=parts[0], erratic_share=shares[1], erratic=parts[1]
    )
    return DescribedPrior(median=nearest.median, cv=nearest.cv, description=words)


def index_beliefs(outline: Outline, told: Collection[str], with_errors: Collection[str]) -> dict[str, Prior]:
    """The default priors on each index's sigma."""
    names = {outline.name_of("sigma", index): index.name in with_errors for index in outline.series}
    return {
        name: log_prior(*(FURTHER_SIGMA if given else INDEX_SIGMA)) for name, given in names.items() if name not in told
    }
