"""All that an assessment does with its headline. What cannot be done is named in the notes."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TypeVar

from .._values import Keywords
from ..advice.catch_options import kobe_matrix
from ..advice.projection import project
from ..advice.scenarios import catch_scenarios
from ..analysis.cross_check import CrossCheck, cross_check
from ..analysis.diagnostics import diagnose, with_checks
from ..analysis.uncertainty import Bootstrap, bootstrap
from ..errors import DataError, FitError, MachineError
from ..models.fit import Fit
from .options import Options
from .result import Assessment, noted
from .runs import terms_of
from .sensitivity import sensitivity_on

_T = TypeVar("_T")
LEFT_OUT = ": left out. "  # between a step and the reason


class _Steps:
    def __init__(self, progress: Callable[[str], None]) -> None:
        self._progress = progress
        self.notes: list[str] = []

    def attempt(self, step: str, work: Callable[[], _T]) -> _T | None:
        self._progress(step)
        try:
            return work()
        except MachineError:
            raise
        except (FitError, DataError) as error:
            self.notes.append(f"{step}{LEFT_OUT}{error}")
            return None


def with_analyses(assessment: Assessment, fit: Fit, options: Options, progress: Callable[[str], None]) -> Assessment:
    steps, seed = _Steps(progress), options.seed
    intervals = steps.attempt("Intervals", lambda: bootstrap(fit, options.replicates, level=options.level, seed=seed))
    if intervals is not None:
        checked = steps.attempt("Retrospective and hindcast", lambda: diagnose(fit, replicates=intervals, seed=seed))
        assessment = replace(assessment, uncertainty=intervals, diagnostics=checked)
        if fit.estimates.path is not None:
            advised = steps.attempt("Advice", partial(_with_advice, assessment, intervals, options))
            compared = steps.attempt("Cross-check", partial(_cross_check, intervals, options))
            assessment = replace(advised or assessment, cross_check=compared)
    if options.sensitivity:
        runs = steps.attempt("Sensitivity", partial(sensitivity_on, fit, terms_of(options), progress))
        assessment = replace(assessment, sensitivity=runs)
    return noted(assessment, *steps.notes)


def _with_advice(assessment: Assessment, intervals: Bootstrap, options: Options) -> Assessment:
    fit, advising = intervals.fit, options.advising
    future: Keywords = {
        "interim_catch": advising.interim_catch,
        "advice_year": advising.advice_year,
        "replicates": intervals,
        "seed": options.seed,
    }
    scenarios = catch_scenarios(fit, rule=advising.rule, max_change=advising.max_change, **future)
    assessment = replace(
        assessment, kobe_matrix=kobe_matrix(fit, advising.years, **future), withheld=scenarios.withheld
    )
    if scenarios.withheld:
        # The rule's catches would pass for advice, so the projection only carries on as things are.
        return replace(assessment, projection=project(fit, advising.years, level=options.level, **future))
    projection = project(
        fit, advising.years, rule=advising.rule, max_change=advising.max_change, level=options.level, **future
    )
    diagnostics = assessment.diagnostics and with_checks(assessment.diagnostics, scenarios.tables["checks"])
    assessment = replace(assessment, catch_scenarios=scenarios, projection=projection, diagnostics=diagnostics)
    return noted(assessment, *scenarios.notes)


def _cross_check(intervals: Bootstrap, options: Options) -> CrossCheck:
    inputs = options.data_poor
    return cross_check(
        intervals.fit,
        natural_mortality=inputs.natural_mortality,
        life_history=inputs.life_history,
        f_msy_proxy=inputs.f_msy_proxy,
        f_msy_over_m=inputs.f_msy_over_m,
        survey_biomass=inputs.survey_biomass,
        replicates=intervals,
        seed=options.seed,
    )
