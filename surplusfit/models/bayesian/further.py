"""The evidence beyond catches and a relative index: its checks, and the default priors on its errors."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._values import Array
from ...data.history import History
from ...data.index import Index, rows_seen
from ...datapoor.life_history import LifeHistory, growth_with, total_mortality_from_length
from ...limits import LEAST_VALUES
from ...messages import message
from ...messages.phrases import spans
from ..evidence_names import MEAN_LENGTH, SURVEY, TOTAL_MORTALITY
from ..priors import Prior, log_prior, log_sd
from .pieces import Abundance, KnownStatus, Rates

# All of these are standard deviations of logs, and are our own choices.
USUAL_SURVEY_ERROR = 0.35
RATE_BIASES = {TOTAL_MORTALITY: 0.2, MEAN_LENGTH: 0.3}  # Z from lengths also rests on the growth curve
RATE_ERROR = 0.2
LEAST_RATE_ERROR = 0.1  # however smooth the values are, the model's F is only near the F of the ages behind them
_DOUBT_OF_ERROR = 0.4  # of the prior on an error that is estimated

_MOST_CATCH_OVER_SURVEY = 3  # an annual step can take little more than the opening biomass
_HIGHEST_Z = 20  # per year. A higher number is a percentage
_METHODS = {TOTAL_MORTALITY: "further.method_of_z", MEAN_LENGTH: "further.method_of_lengths"}
SURVEY_CATCHABILITY, SURVEY_SIGMA = "survey_catchability", "survey_sigma"


@dataclass(frozen=True, eq=False, kw_only=True)
class Further:
    """What a model takes beside the series of its outline."""

    survey: Abundance | None = None
    survey_error: float = USUAL_SURVEY_ERROR
    survey_columns: Sequence[Index] = ()  # the series of absolute biomass whose catchability is uncertain
    rates: Sequence[Rates] = ()
    statuses: Sequence[KnownStatus] = ()
    unused: Sequence[str] = ()  # a sentence on each input that could not be used

    @property
    def survey_part(self) -> float:
        """The SD of the surveys' shared catchability, and that of each one's own error: half the variance each."""
        return self.survey_error / math.sqrt(2)

    @property
    def measures_scale(self) -> bool:
        """Whether it has surveys, Z or lengths, which can give a status with no index."""
        return bool(self.survey or self.survey_columns or self.rates)

    @property
    def parameters(self) -> list[str]:
        """The names of its parameters, on which a user may put priors."""
        of_rates = [name for rates in self.rates for name in (rates.bias, rates.error)]
        return [SURVEY_CATCHABILITY, *of_rates] if self.survey else of_rates

    @property
    def methods(self) -> list[str]:
        """A sentence on each piece, for the methods paragraph of a report."""
        said: list[str] = []
        if self.survey or self.survey_columns:
            said.append(message("further.method_of_surveys", error=self.survey_error))
        said += [message(_METHODS[rates.piece]) for rates in self.rates]
        if self.statuses:
            said.append(message("further.method_of_status"))
        return said

    def default_priors(self) -> dict[str, Prior]:
        priors = {SURVEY_CATCHABILITY: log_prior(0.0, self.survey_part)} if self.survey else {}
        for rates in self.rates:
            priors[rates.bias] = log_prior(0.0, RATE_BIASES[rates.piece])
            if _error_is_estimated(rates):
                priors[rates.error] = log_prior(math.log(RATE_ERROR), _DOUBT_OF_ERROR)
        return priors

    def priors_of_column(self) -> dict[str, Prior]:
        """Give the priors on the q and the sigma of one of the ``survey_columns``."""
        return {"q": log_prior(0.0, self.survey_part), "sigma": log_prior(math.log(self.survey_part), _DOUBT_OF_ERROR)}

    def default_values(self) -> dict[str, float]:
        errors = {rates.error: _fixed_error(rates) for rates in self.rates if not _error_is_estimated(rates)}
        return {SURVEY_SIGMA: 0.0, **errors} if self.survey else errors


def _error_is_estimated(rates: Rates) -> bool:
    """Mean lengths change smoothly even where they err, so their scatter says little of their error."""
    return rates.piece == TOTAL_MORTALITY and len(rates.rows) >= LEAST_VALUES


def _fixed_error(rates: Rates) -> float:
    """A strong year class moves the mean length for as long as a change in F does. So many values count as one."""
    values_a_year = len(rates.rows) / (np.ptp(rates.rows) + 1)
    alike = min(max(values_a_year * (1 + sum(rates.lags)), 1), len(rates.rows))
    return RATE_ERROR * math.sqrt(alike)


def is_short_survey(index: Index) -> bool:
    return index.absolute and len(rows_seen(index)) < LEAST_VALUES


def further_evidence(
    history: History,
    surveys: Mapping[int, float],
    survey_error: float | None,
    life: LifeHistory | None,
    known_status: Mapping[int, Mapping[str, Any]],
    has_own_catchability: bool = False,
) -> Further:
    """Gather the evidence from a history and from options that have been checked."""
    unused: list[str] = []
    error = USUAL_SURVEY_ERROR if survey_error is None else survey_error
    absolute = [index for index in history.indices if index.absolute]
    # A long series of biomass is taken at its word, unless the user has said how uncertain it is.
    columns = [index for index in absolute if survey_error is not None or is_short_survey(index)]
    if survey_error is not None and not (surveys or columns):
        unused.append(message("further.survey_error_unused"))
    surveys = surveys if has_own_catchability else _possible_surveys(history, surveys, unused)
    rates = [*_given_rates(history, unused), *_rates_from_lengths(history, life, unused)]
    first_year = int(history.years[0])
    statuses = [
        KnownStatus(year - first_year, quantity, math.log(prior.median), log_sd(prior))
        for year, priors in known_status.items()
        for quantity, prior in priors.items()
    ]
    return Further(
        survey=_survey(surveys, first_year, error) if surveys else None,
        survey_error=error,
        survey_columns=columns,
        rates=rates,
        statuses=statuses,
        unused=unused,
    )


def _possible_surveys(history: History, surveys: Mapping[int, float], unused: list[str]) -> dict[int, float]:
    """Leave out the surveys that no path could come near, and add to ``unused`` which they are."""
    catch = dict(zip(history.years.tolist(), history.catch, strict=True))
    impossible = [year for year, biomass in surveys.items() if catch[year] > _MOST_CATCH_OVER_SURVEY * biomass]
    if impossible:
        unused.append(message("further.impossible_surveys", years=spans(impossible), most=_MOST_CATCH_OVER_SURVEY))
    return {year: biomass for year, biomass in surveys.items() if year not in impossible}


def _survey(surveys: Mapping[int, float], first_year: int, error: float) -> Abundance:
    """Each survey stands at the start of its year, since F is a share of that biomass."""
    years = sorted(surveys)
    logs, count = np.log([surveys[year] for year in years]), len(years)
    rows, variances = np.array(years) - first_year, np.full(count, error**2 / 2)
    return Abundance(SURVEY, SURVEY_CATCHABILITY, SURVEY_SIGMA, rows, np.zeros(count), logs, variances)


def _given_rates(history: History, unused: list[str]) -> Iterator[Rates]:
    rates = history.total_mortality
    if rates is None:
        return
    if len(impossible := history.years[rates > _HIGHEST_Z]):
        unused.append(message("further.impossible_rates", years=spans(impossible), most=_HIGHEST_Z))
    if len(rows := np.flatnonzero(rates <= _HIGHEST_Z)):
        yield Rates(TOTAL_MORTALITY, rows, np.log(rates[rows]))


def _mean_lengths(history: History, life: LifeHistory | None) -> Array:
    """The one mean length of a life history belongs to the last year, unless the history has its own."""
    lengths = np.full(len(history), np.nan) if history.mean_length is None else history.mean_length.copy()
    if life and life.mean_length and np.isnan(lengths[-1]):
        lengths[-1] = life.mean_length
    return lengths


def _rates_from_lengths(history: History, life: LifeHistory | None, unused: list[str]) -> Iterator[Rates]:
    """Turn mean lengths into Z, and add to ``unused`` why any cannot be."""
    lengths = _mean_lengths(history, life)
    if np.isnan(lengths).all():
        return
    if life is None or life.l_capture is None:
        unused.append(message("further.lengths_need_growth"))
        return
    growth = growth_with(life, "l_capture")
    is_possible = (lengths > growth["l_capture"]) & (lengths < growth["l_inf"])
    if len(impossible := history.years[~np.isnan(lengths) & ~is_possible]):
        limits = {"low": growth["l_capture"], "high": growth["l_inf"]}
        unused.append(message("further.impossible_lengths", years=spans(impossible), **limits))
    rows = np.flatnonzero(is_possible)
    if len(rows):
        rates = np.asarray(total_mortality_from_length(**growth, mean_length=lengths[rows]))
        # A change in F reaches the mean length as the survivors age, at the rate Z, and as they grow, at Z + k.
        usual = float(np.median(rates))
        yield Rates(MEAN_LENGTH, rows, np.log(rates), lags=(1 / usual, 1 / (usual + growth["k"])))
