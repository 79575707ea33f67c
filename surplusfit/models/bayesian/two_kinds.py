"""The default priors of release 0.2, for ``preset="surplusfit-0.2"``. They must never change.

They mix two kinds of stock: steady ones that follow their curve, and erratic ones with large, lasting shocks. The
coefficients in ``two_kinds.json`` were learnt from 208 stocks of the RAM Legacy Stock Assessment Database (Ricard et
al. 2012) and from simulated ones.
"""

from __future__ import annotations

import json
import math
from collections.abc import Collection, Mapping, Sequence
from functools import cache
from pathlib import Path

import numpy as np

from ..._values import Z95
from ...data.spans import guessed_catches
from ...messages import message
from ..outline import Outline
from ..priors import GROWTH, Prior, log_prior
from .beliefs import Beliefs, DescribedPrior, Kind, Term, correlation_words, range_words
from .catch_features import Line, centre_of, features_of, heavy_tailed, largest_mean
from .density_kernel import NORMAL, STUDENT

KINDS = ("steady", "erratic")


@cache
def coefficients() -> Mapping[str, Line]:
    lines: Mapping[str, Line] = json.loads(Path(__file__).with_suffix(".json").read_text(encoding="utf-8"))
    return lines


def two_kinds_beliefs(
    outline: Outline, told: Collection[str], resilience: str | None, natural_mortality: float | None
) -> Beliefs:
    """The default priors on all that the user has not ``told``, by a prior or a fixed value."""
    catch, lines = guessed_catches(outline.history.catch)[0], coefficients()
    features = features_of(catch, resilience)

    def term(line: str, name: str, family: int = NORMAL, unit: float = 1.0) -> Term:
        return Term(name, family, centre_of(lines[line], features) + math.log(unit), lines[line]["spread"])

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
        printed |= {size.name: heavy_tailed(size) for size in sizes}
    return Beliefs(terms=terms, printed=printed, kinds=kinds)


def _mixed(pair: Sequence[Term], erratic: float) -> Prior:
    shares = np.array([1 - erratic, erratic])
    centres, spreads = np.array([(term.centre, term.spread) for term in pair]).T
    centre = float(shares @ centres)
    spread = math.sqrt(shares @ (spreads**2 + (centres - centre) ** 2))
    if pair[0].name == "autocorrelation":
        parts = [correlation_words(term.centre, term.spread) for term in pair]
        median = 1 / (1 + math.exp(-centre))
        nearest = log_prior(math.log(median), spread * (1 - median))
    else:
        parts, nearest = [range_words(term.centre, Z95 * term.spread) for term in pair], log_prior(centre, spread)
    words = message(
        "priors.two_kinds", steady_share=shares[0], steady=parts[0], erratic_share=shares[1], erratic=parts[1]
    )
    return DescribedPrior(median=nearest.median, cv=nearest.cv, description=words)
