"""All that an assessment does with its base case. What cannot be done is named in the notes."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TypeVar

from .._values import Keywords
from ..advice.catch_options import kobe_matrix, round_catches
from ..advice.futures import Interim
from ..advice.information import information_from
from ..advice.projection import project
from ..advice.rules import Policy
from ..advice.scenarios import catch_scenarios
from ..analysis.cross_check import CrossCheck, cross_check
from ..analysis.diagnostics import diagnose, with_checks
from ..analysis.evidence import evidence_table
from ..analysis.retrospective import rests_on_an_index
from ..analysis.uncertainty import Bootstrap, bootstrap
from ..errors import attempt, words_of
from ..messages import message
from ..models.fit import Fit
from .options import life_history_of, stated_mortality
from .result import Assessment, noted
from .sensitivity import sensitivity_on
from .settings import Settings

_T = TypeVar("_T")


class _Steps:
    """Steps that may fail without ending the assessment."""

    def __init__(self, progress: Callable[[str], None]) -> None:
        self._progress = progress
        self.notes: list[str] = []

    def run(self, step: str, work: Callable[[], _T]) -> _T | None:
        self._progress(step)
        with attempt() as trying:
            return work()
        self.notes.append(message("steps.left_out", step=step, reason=words_of(trying.error)))
        return None


def with_analyses(assessment: Assessment, fit: Fit, settings: Settings, progress: Callable[[str], None]) -> Assessment:
    steps, seed = _Steps(progress), settings.seed
    resample = partial(bootstrap, fit, settings.replicates, level=settings.level, seed=seed)
    intervals = steps.run(message("steps.intervals"), resample)
    if intervals is not None:
        diagnostics = steps.run(message("steps.diagnostics"), partial(diagnose, fit, replicates=intervals, seed=seed))
        assessment = replace(assessment, uncertainty=intervals, diagnostics=diagnostics)
        if fit.estimates.path is not None:
            advised = steps.run(message("steps.advice"), partial(_with_advice, assessment, intervals, settings))
            assessment = _with_cross_check(advised or assessment, intervals, settings, steps)
        if fit.model.pieces:
            weighing = partial(_with_evidence, assessment, intervals, settings)
            assessment = steps.run(message("steps.evidence"), weighing) or assessment
    if settings.sensitivity:
        runs = steps.run(message("steps.sensitivity"), partial(sensitivity_on, fit, settings, progress))
        assessment = replace(assessment, sensitivity=runs)
    return noted(assessment, *steps.notes)


def _with_advice(assessment: Assessment, intervals: Bootstrap, settings: Settings) -> Assessment:
    fit = intervals.fit
    policy: Keywords = {"rule": settings.rule, "max_change": settings.max_change}
    future: Keywords = {
        "interim_catch": settings.interim_catch,
        "advice_year": settings.advice_year,
        "replicates": intervals,
        "seed": settings.seed,
    }
    scenarios = catch_scenarios(
        fit, scenarios=settings.scenarios, life_history=settings.life_history, **policy, **future
    )
    matrix = kobe_matrix(fit, settings.years, **future)
    for_report = kobe_matrix(fit, settings.years, catches=round_catches(fit), **future)
    assessment = replace(assessment, kobe_matrix=matrix, _round_matrix=for_report, withheld=scenarios.withheld)
    if scenarios.withheld:
        # The rule's catches would pass for advice, so the projection only carries on as things are.
        return replace(assessment, projection=project(fit, settings.years, level=settings.level, **future))
    projection = project(fit, settings.years, level=settings.level, **policy, **future)
    diagnostics = assessment.diagnostics and with_checks(assessment.diagnostics, scenarios.check_rows)
    assessment = replace(assessment, catch_scenarios=scenarios, projection=projection, diagnostics=diagnostics)
    return noted(assessment, *scenarios.notes)


def _with_evidence(assessment: Assessment, intervals: Bootstrap, settings: Settings) -> Assessment:
    fit, policy = intervals.fit, Policy.checked(settings.rule, settings.max_change)
    worth = information_from(
        fit, intervals, policy, Interim(settings.interim_catch, settings.advice_year), settings.seed
    )
    table = evidence_table(fit) if len(fit.model.pieces) > 1 else None
    return replace(assessment, evidence_table=table, value_of_information=worth)


def _with_cross_check(assessment: Assessment, intervals: Bootstrap, settings: Settings, steps: _Steps) -> Assessment:
    if not rests_on_an_index(intervals.fit):
        return noted(assessment, message("cross_checking.no_index"))
    compared = steps.run(message("steps.cross_check"), partial(_cross_check, intervals, settings))
    return replace(assessment, cross_check=compared)


def _cross_check(intervals: Bootstrap, settings: Settings) -> CrossCheck:
    return cross_check(
        intervals.fit,
        natural_mortality=stated_mortality(settings),
        life_history=life_history_of(settings),
        f_msy_proxy=settings.f_msy_proxy,
        f_msy_over_m=settings.f_msy_over_m,
        survey_biomass=settings.survey_biomass,
        replicates=intervals,
        seed=settings.seed,
    )
