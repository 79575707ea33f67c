"""The default priors, which were learnt from stocks whose state is known.

``tests/benchmarks/learn_priors.py`` writes ``learnt.json`` from 250 assessed stocks, most of them in the RAM Legacy
Stock Assessment Database (Ricard et al. 2012), and from simulated ones. Each line gives the log of a quantity a
``centre`` and a ``spread``. Its other entries are slopes on the features of ``catch_features.py``.
"""

from __future__ import annotations

import json
import math
from collections.abc import Collection, Mapping
from functools import cache
from pathlib import Path

import numpy as np

from ..._values import Z95, Array
from ...curves import b_msy_over_k
from ...data.spans import guessed_catches
from ...messages import message
from ...species import GIVEN_SD, GROUPS, USUAL_GROUP, Mortality, f_msy_from_mortality
from ..outline import Outline
from ..priors import GROWTH, Prior, log_prior
from .beliefs import Beliefs, DescribedPrior, Term, correlation_words, range_words
from .catch_features import STUDENT_95, Line, centre_of, features_of, heavy_tailed, largest_mean
from .density_kernel import CEILING, FLAT, NORMAL, STUDENT
from .pieces import MortalityLine

# Most of the assessed stocks' indices are simulated, so these two were set and not learnt.
INDEX_SIGMA = (math.log(0.22), 0.55)
FURTHER_SIGMA = (math.log(0.15), 0.7)  # beside given standard errors, sigma is only the part that they leave out
# A stock can start a little above K by chance. Beyond K its prior falls as a normal with this SD in logs.
ABOVE_K = 0.1
# We take fast stocks to vary more, and those that were fished hard too. The variance of the process error is
# therefore in proportion to the turnover that density_kernel defines. Its line is for this turnover.
USUAL_TURNOVER = 0.25
# Above this process error, noise alone often halves or doubles a stock in a year. Its prior falls there as that at K.
MOST_PROCESS_ERROR = 0.4
_USUAL_MORTALITY = 0.2  # at which the ratio of Fmsy to M is taken, where M is not known
# The printed names of the factors on Fmsy from what is known of the species.
_FROM_RESILIENCE = "f_msy_from_resilience"
FROM_MORTALITY = "f_msy_from_natural_mortality"
FROM_SPECIES = (_FROM_RESILIENCE, FROM_MORTALITY)


@cache
def coefficients() -> Mapping[str, Line]:
    lines: Mapping[str, Line] = json.loads(Path(__file__).with_suffix(".json").read_text(encoding="utf-8"))
    return lines


class _Defaults:
    """Gathers the default priors of one stock, as terms of the density and as they are printed."""

    def __init__(self, catch: Array, resilience: str | None) -> None:
        self._catch, self._features = catch, features_of(catch, resilience)
        self.terms: list[Term] = []
        self.counterweight: list[Term] = []
        self.printed: dict[str, Prior] = {}

    def _line(self, name: str, unit: float = 1.0) -> tuple[float, float]:
        line = coefficients()[name]
        return centre_of(line, self._features) + math.log(unit), line["spread"]

    def add_lognormal(self, line: str, on: str, printed_as: str, unit: float = 1.0) -> None:
        centre, spread = self._line(line, unit)
        self.terms.append(Term(on, NORMAL, centre, spread, printed_as))
        self.printed[printed_as] = _described(centre, spread, log_prior(centre, spread).in_words())

    def add_from_mortality(self, mortality: Mortality, group: str) -> None:
        centre, spread = _f_msy_given(mortality.median, group)
        spread = math.hypot(spread, mortality.spread)
        self.terms.append(Term("f_msy", NORMAL, centre, spread, FROM_MORTALITY))
        self.printed[FROM_MORTALITY] = _described(centre, spread, log_prior(centre, spread).in_words())

    def add_process_error(self) -> None:
        centre, spread = self._line("sigma_biomass")
        self.terms.append(
            Term("scaled_sigma", NORMAL, centre - 0.5 * math.log(USUAL_TURNOVER), spread, "sigma_biomass")
        )
        self.terms.append(Term("sigma_biomass", CEILING, math.log(MOST_PROCESS_ERROR), ABOVE_K))
        usual = range_words(centre, Z95 * spread)
        words = message("priors.process_error", range=usual, turnover=USUAL_TURNOVER, most=MOST_PROCESS_ERROR)
        self.printed["sigma_biomass"] = _described(centre, spread, words)

    def add_autocorrelation(self) -> None:
        centre, spread = self._line("autocorrelation")  # of its logit
        self.terms.append(Term("autocorrelation", NORMAL, centre, spread))
        median = 1 / (1 + math.exp(-centre))
        words = correlation_words(centre, spread)
        self.printed["autocorrelation"] = _described(math.log(median), spread * (1 - median), words)

    def add_start(self, shape: float | None) -> None:
        """Add a lognormal prior on the first B/Bmsy, cut off a little above K."""
        name = "initial_b_over_b_msy"
        centre, spread = self._line(name)
        self.terms += [Term(name, NORMAL, centre, spread), Term("first_depletion", CEILING, 0.0, ABOVE_K)]
        log_share = math.log(b_msy_over_k(shape or math.exp(self._line("m")[0])))
        low, median, high = _cut_off_quantiles(centre + log_share, spread)
        words = message("priors.start", median=math.exp(median), low=math.exp(low), high=math.exp(high))
        self.printed[name] = _described(median - log_share, (high - low) / (2 * Z95), words)

    def add_size(self) -> None:
        """Add what the catches say of the size of the stock."""
        msy = Term("msy", STUDENT, *self._line("msy", largest_mean(self._catch)))
        pressure = Term("recent_f_over_f_msy", STUDENT, *self._line("recent_f_over_f_msy"))
        # The share of the biomass that the recent catches took is F/Fmsy times Fmsy. Its prior is uniform.
        self.counterweight = [Term(pressure.name, FLAT, 0.0, 1.0), Term("f_msy", FLAT, 0.0, 1.0)]
        self.terms += [msy, pressure]
        words = message("priors.recent_fishing", range=range_words(pressure.centre, STUDENT_95 * pressure.spread))
        self.printed["msy"] = heavy_tailed(msy)
        self.printed[pressure.name] = _described(pressure.centre, pressure.spread * STUDENT_95 / Z95, words)


def _f_msy_given(natural_mortality: float, group: str) -> tuple[float, float]:
    """Give the centre and the spread of ln Fmsy for a true M. The line was learnt on values of M that have an error."""
    line = coefficients()["f_msy_over_m"]
    centre = line["centre"] + math.log(f_msy_from_mortality(natural_mortality, group))
    return centre, math.sqrt(line["spread"] ** 2 - GIVEN_SD**2)


def mortality_line(mortality: Mortality | None, group: str, growth_is_specified: bool) -> MortalityLine:
    """Give what is believed of M once Fmsy is known. Their joint prior is this times the priors on Fmsy."""
    if mortality and growth_is_specified:
        return MortalityLine(math.log(mortality.median), 0.0, mortality.spread)
    usual = mortality.median if mortality else _USUAL_MORTALITY
    centre, spread = _f_msy_given(usual, group)
    if mortality is None:
        return MortalityLine(math.log(usual) - centre, 1.0, math.hypot(spread, GIVEN_SD))
    slope = mortality.spread**2 / (mortality.spread**2 + spread**2)
    return MortalityLine(math.log(usual) - slope * centre, slope, math.sqrt(slope) * spread)


def specifies_growth(user_specified: set[str]) -> bool:
    """Say whether priors or fixed values on these quantities settle Fmsy."""
    return bool(GROWTH & user_specified) or {"K", "msy"} <= user_specified


def learnt_beliefs(
    outline: Outline, user_specified: Collection[str], resilience: str | None, mortality: Mortality | None, group: str
) -> Beliefs:
    """Give the default priors on all that the user has not specified, by a prior or a fixed value."""
    defaults, specified = _Defaults(guessed_catches(outline.history.catch)[0], resilience), set(user_specified)
    growth_is_specified = specifies_growth(specified)
    if not growth_is_specified:
        defaults.add_lognormal("f_msy", "f_msy", "f_msy", GROUPS[group] / GROUPS[USUAL_GROUP])
    if "m" not in specified:
        defaults.add_lognormal("m", "m", "m")
    if "sigma_biomass" not in specified:
        defaults.add_process_error()
    if "autocorrelation" not in specified:
        defaults.add_autocorrelation()
    if not {"initial_depletion", "B0"} & specified:
        defaults.add_start(outline.shape)
    # What is known of the species is further evidence on Fmsy, and multiplies the prior above.
    if resilience is not None:
        defaults.add_lognormal("resilience", "f_msy", _FROM_RESILIENCE)
    if mortality is not None and not growth_is_specified:
        defaults.add_from_mortality(mortality, group)
    if not {"K", "msy"} & specified:
        defaults.add_size()
    return Beliefs(terms=defaults.terms, printed=defaults.printed, counterweight=defaults.counterweight)


def _described(centre: float, spread: float, words: str) -> Prior:
    nearest = log_prior(centre, spread)
    return DescribedPrior(median=nearest.median, cv=nearest.cv, description=words)


def _cut_off_quantiles(centre: float, spread: float) -> list[float]:
    """Give the 2.5%, 50% and 97.5% points of ln(B0/K), for a normal prior under the ceiling at K."""
    logs = np.linspace(min(centre, 0.0) - 5 * spread, 5 * ABOVE_K, 1000)
    density = np.exp(-0.5 * ((logs - centre) / spread) ** 2 - 0.5 * (np.maximum(logs, 0) / ABOVE_K) ** 2)
    return [float(point) for point in np.interp([0.025, 0.5, 0.975], density.cumsum() / density.sum(), logs)]


def index_beliefs(outline: Outline, user_specified: Collection[str], with_errors: Collection[str]) -> dict[str, Prior]:
    """Give the default priors on each index's sigma."""
    has_errors = {outline.name_of("sigma", index): index.name in with_errors for index in outline.series}
    return {
        name: log_prior(*(FURTHER_SIGMA if has_errors[name] else INDEX_SIGMA))
        for name in has_errors
        if name not in user_specified
    }
