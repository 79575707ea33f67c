"""What an assessment adds from the catches alone, and from one year's biomass."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

from ..data.history import History
from ..data.index import rows_seen
from ..data.spans import known_span
from ..datapoor import dcac, dcac_analysis, estimate
from ..datapoor.dcac import B_MSY_OVER_K, share_left
from ..errors import DataError, words_of
from ..messages import message
from ..messages.phrases import spans
from .options import assumed_mortality, life_history_of, stated_mortality
from .result import Assessment, noted
from .settings import Settings

_DEPLETION_CHANGES = (0.0, 0.2, 0.4, 0.6, 0.8)


def with_data_poor(assessment: Assessment, settings: Settings, surveys: Mapping[int, float]) -> Assessment:
    assessment = _with_dcac(assessment, settings)
    return assessment if assessment.cross_check else _with_one_year_estimate(assessment, settings, surveys)


def _dcac_after(history: History, natural_mortality: float, fall: float) -> float:
    average = dcac(catches=history.catch, natural_mortality=natural_mortality, depletion_change=fall)
    return float(average * share_left(fall, B_MSY_OVER_K))


def _with_dcac(assessment: Assessment, settings: Settings) -> Assessment:
    """Add one DCAC where the change in depletion is given, and otherwise a table, unless there is a cross-check."""
    natural_mortality, change = assumed_mortality(settings), settings.depletion_change
    if natural_mortality is None or (change is None and assessment.cross_check):
        return assessment
    history = known_span(assessment.history)
    if len(history) < len(assessment.history):
        assessment = noted(assessment, message("assessment.dcac_years", years=spans(history.years)))
    if change is None:
        rows = tuple(
            {"depletion_change": fall, "dcac": _dcac_after(history, natural_mortality, fall)}
            for fall in _DEPLETION_CHANGES
        )
        return replace(assessment, _dcac_options=rows, _dcac_mortality=natural_mortality)
    analysis = dcac_analysis(
        catches=history.catch,
        natural_mortality=natural_mortality,
        depletion_change=change,
        first_year=int(history.years[0]),
        unit=history.catch_unit,
        level=settings.level,
        seed=settings.seed,
    )
    return replace(assessment, dcac=analysis)


def _latest_absolute_biomass(history: History) -> dict[int, float]:
    """Give the last value of each series of absolute biomass, by its year."""
    latest = {}
    for index in history.indices:
        if index.absolute:
            last = rows_seen(index)[-1]
            latest[int(history.years[last])] = float(index.values[last])
    return latest


def _with_one_year_estimate(assessment: Assessment, settings: Settings, surveys: Mapping[int, float]) -> Assessment:
    """Add the estimates from the latest survey, or failing that from the latest absolute biomass."""
    history = assessment.history
    biomass_by_year = surveys or _latest_absolute_biomass(history)
    if not biomass_by_year:
        return assessment
    year = max(biomass_by_year)
    try:
        found = estimate(
            biomass=biomass_by_year[year],
            catch=float(history.catch[year - history.years[0]]),
            natural_mortality=stated_mortality(settings),
            life_history=life_history_of(settings),
            f_msy=None if isinstance(settings.f_msy_proxy, str) else settings.f_msy_proxy,
            f_msy_over_m=settings.f_msy_over_m,
        )
    except DataError as error:
        return noted(assessment, message("assessment.one_year_left_out", reason=words_of(error)))
    return noted(replace(assessment, estimate=found), message("assessment.one_year_used", year=year))


def ways_without_a_fit(assessment: Assessment, settings: Settings) -> Iterator[str]:
    if assumed_mortality(settings) is None:
        yield message("next_steps.natural_mortality")
    elif assessment.dcac is None:
        yield message("next_steps.depletion_change")
    if assessment.estimate is None:
        yield message("next_steps.survey_biomass")
