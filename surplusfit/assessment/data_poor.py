"""What an assessment adds from the catches alone, and from one year's biomass."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

from ..data.history import History
from ..data.index import rows_seen
from ..data.spans import known_span
from ..datapoor import dcac, dcac_analysis, estimate
from ..datapoor.dcac import B_MSY_OVER_K, share_left
from ..errors import DataError
from ..messages.phrases import spans
from .options import DataPoorInputs, Options
from .result import Assessment, noted

_DEPLETION_CHANGES = (0.0, 0.2, 0.4, 0.6, 0.8)


def with_data_poor(assessment: Assessment, options: Options, surveys: Mapping[int, float]) -> Assessment:
    assessment = _with_dcac(assessment, options)
    return assessment if assessment.cross_check else _with_one_year_estimate(assessment, options.data_poor, surveys)


def _dcac_after(history: History, natural: float, fall: float) -> float:
    return float(
        dcac(catches=history.catch, natural_mortality=natural, depletion_change=fall) * share_left(fall, B_MSY_OVER_K)
    )


def _with_dcac(assessment: Assessment, options: Options) -> Assessment:
    """One DCAC where the change in depletion is given. Otherwise a table of them, unless there is a cross-check."""
    history, natural, change = (
        known_span(assessment.history),
        options.data_poor.assumed_mortality,
        options.data_poor.depletion_change,
    )
    if natural is None:
        return assessment
    if len(history) < len(assessment.history) and (change is not None or not assessment.cross_check):
        years = spans(history.years)
        assessment = noted(assessment, f"DCAC needs every catch, so it and its change in depletion are for {years}.")
    if change is not None:
        analysis = dcac_analysis(
            catches=history.catch,
            natural_mortality=natural,
            depletion_change=change,
            first_year=int(history.years[0]),
            unit=history.catch_unit,
            level=options.level,
            seed=options.seed,
        )
        return replace(assessment, dcac=analysis)
    if assessment.cross_check:
        return assessment
    rows = tuple(
        {
            "depletion_change": fall,
            "dcac": _dcac_after(history, natural, fall),
        }
        for fall in _DEPLETION_CHANGES
    )
    return replace(assessment, _dcac_options=rows, _dcac_mortality=natural)


def _with_one_year_estimate(assessment: Assessment, inputs: DataPoorInputs, surveys: Mapping[int, float]) -> Assessment:
    """From the latest survey, or failing that the latest absolute biomass."""
    history, measured = assessment.history, {}
    for index in history.indices:
        if index.absolute:
            last = rows_seen(index)[-1]
            measured[int(history.years[last])] = float(index.values[last])
    known = surveys or measured
    if not known:
        return assessment
    year = max(known)
    try:
        found = estimate(
            biomass=known[year],
            catch=float(history.catch[year - history.years[0]]),
            natural_mortality=inputs.natural_mortality,
            life_history=inputs.life_history,
            f_msy=None if isinstance(inputs.f_msy_proxy, str) else inputs.f_msy_proxy,
            f_msy_over_m=inputs.f_msy_over_m,
        )
    except DataError as error:
        return noted(assessment, f"The one-year estimators are left out. {error}")
    return noted(replace(assessment, estimate=found), f"The one-year estimators use the biomass and catch of {year}.")


def ways_without_a_fit(assessment: Assessment, inputs: DataPoorInputs) -> Iterator[str]:
    if inputs.assumed_mortality is None:
        yield "Give --natural-mortality, for the depletion-corrected average catch and DB-SRA."
    elif assessment.dcac is None:
        yield "Give --depletion-change, your judgement of the fall in biomass, for one DCAC with its interval."
    if assessment.estimate is None:
        yield "Give one year's biomass (--survey-biomass) and M, for the one-year estimators."
