"""The default priors."""

from __future__ import annotations

import json
import math
from collections.abc import Collection, Mapping
from functools import cache
from pathlib import Path

from ...data.spans import guessed_catches
from ..outline import Outline
from ..priors import GROWTH, Prior, log_prior
from .beliefs import Beliefs, Term
from .catch_features import Line, centre_of, features_of, heavy_tailed, largest_mean
from .density_kernel import CEILING, NORMAL, STUDENT

# The assessed stocks' indices are mostly simulated, so little can be learnt from them of a real index's noise.
INDEX_SIGMA = (math.log(0.22), 0.55)
# Beside standard errors that were given, sigma is only the part that they leave out.
FURTHER_SIGMA = (math.log(0.15), 0.7)
ABOVE_K = 0.1


@cache
def coefficients() -> Mapping[str, Line]:
    lines: Mapping[str, Line] = json.loads(Path(__file__).with_suffix(".json").read_text(encoding="utf-8"))
    return lines


def learnt_beliefs(
    outline: Outline, told: Collection[str], resilience: str | None, natural_mortality: float | None
) -> Beliefs:
    catch, lines = guessed_catches(outline.history.catch)[0], coefficients()
    features = features_of(catch, resilience)

    def term(line: str, name: str = "", family: int = NORMAL, unit: float = 1.0) -> Term:
        return Term(
            name or line, family, centre_of(lines[line], features) + math.log(unit), lines[line]["spread"], line
        )

    growth_told = bool(GROWTH & set(told)) or {"K", "msy"} <= set(told)
    terms = [term(name) for name in ("m", "sigma_biomass", "autocorrelation") if name not in told]
    if not growth_told:
        terms.insert(0, term("f_msy"))
    ceilings = []
    if not {"initial_depletion", "B0"} & set(told):
        terms.append(term("initial_depletion"))
        ceilings.append(Term("first_depletion", CEILING, 0.0, ABOVE_K))
    if resilience is not None:
        terms.append(term("resilience", "f_msy")._replace(printed_as="f_msy_from_resilience"))
    if natural_mortality is not None and not growth_told:
        terms.append(
            term("f_msy_over_m", "f_msy", unit=natural_mortality)._replace(printed_as="f_msy_from_natural_mortality")
        )
    if not {"K", "msy"} & set(told):
        terms += [term("msy", "", STUDENT, largest_mean(catch)), term("recent_f_over_f_msy", "", STUDENT)]
    printed = {t.printed_as: heavy_tailed(t) if t.family == STUDENT else log_prior(t.centre, t.spread) for t in terms}
    return Beliefs(terms=[*terms, *ceilings], printed=printed)


def index_beliefs(outline: Outline, told: Collection[str], with_errors: Collection[str]) -> dict[str, Prior]:
    """The default priors on each index's sigma."""
    names = {outline.name_of("sigma", index): index.name in with_errors for index in outline.series}
    return {
        name: log_prior(*(FURTHER_SIGMA if given else INDEX_SIGMA)) for name, given in names.items() if name not in told
    }
