"""The steps of an assessment."""

from __future__ import annotations

import math
import os
from collections.abc import Callable
from dataclasses import replace

from .._results import Row
from .._values import FrozenMap
from ..data.history import History
from ..data.spans import whole_span
from ..limits import USUAL_REPLICATES
from ..memory import need_room
from ..messages import message
from ..messages.languages import checked_language
from ..models.by_year import status_by_year, survey_by_year
from ..models.fit import Fit
from ..models.model import Model
from ..species import group_called
from .analyses import with_analyses
from .candidates import Candidate, plan
from .catch_only import with_catch_only_methods
from .data_poor import ways_without_a_fit, with_data_poor
from .findings import first_fault
from .idle import idle_options
from .next_steps import fallback_rules, ways_to_a_fit, ways_to_narrow
from .options import ModelChoice, assumed_mortality, check_together
from .record import recorded
from .result import Assessment, noted
from .runs import Run, no_run, run_of
from .selection import Selection, base_case_only, select
from .settings import Settings
from .signature import Arguments, taking
from .yields import with_yields

_COMPARED = ("msy", "b_msy", "f_msy", "effort_msy", "b_over_b_msy", "f_over_f_msy")


@taking(Arguments)
def assess(arguments: Arguments) -> Assessment:
    """Fit every method and curve that the data allow, and give a status, advice and the strength of the evidence.

    The base case (``headline``) is the default Bayesian fit, and the best observation-error fit is shown beside it. A
    method, a curve, or an option that the Bayesian model lacks narrows that choice. If the data hold no evidence,
    there is no status and no advice.

    Parameters
    ----------
    history : History, path, DataFrame or model
        The data, or a configured model, which is then the only one that may be the base case.
    {settings}
    progress : callable, optional
        A function that is told the name of each step.

    Returns
    -------
    Assessment
        The verdict, the advice, every fit, and the analyses of the base case.

    Examples
    --------
    >>> import surplusfit as sf
    >>> result = sf.assess("arabian_shrimp", natural_mortality=0.4)
    >>> result.evidence
    'weak'
    """
    source, settings = _as_source(arguments.history), arguments
    progress = arguments.progress or (lambda step: None)
    history, candidates = planned(source, settings)
    need_room(history, settings.replicates or USUAL_REPLICATES, years_ahead=settings.years, refitted=False)
    surveys = survey_by_year(history.years, settings.survey_biomass)

    selection = select(source, candidates, ModelChoice.of(settings), settings.level, progress)
    assessment = Assessment(
        history=history,
        headline=selection.headline,
        fits=tuple(candidate.fit for candidate in selection.found if candidate.fit),
        settings=FrozenMap(recorded(settings, source)),
        best_fit=selection.best_fit,
        notes=tuple(selection.notes),
        problems=tuple(selection.problems),
        next_steps=(),
        _language=checked_language(settings.language),
        _rows=tuple(_comparison_row(candidate, selection.headline) for candidate in selection.found),
    )
    if selection.headline:
        assessment = with_analyses(assessment, selection.headline, settings, progress)
    progress(message("steps.data_poor"))
    assessment = with_data_poor(assessment, settings, surveys)
    assessment = with_catch_only_methods(assessment, settings)
    assessment = with_yields(assessment, settings)
    assessment = replace(assessment, next_steps=_next_steps(assessment, selection, settings))
    if settings.max_age is not None:
        assessment = noted(assessment, _mortality_note(settings))
    return noted(assessment, *idle_options(assessment, settings))


def _as_source(given: object) -> History | Model:
    """Read a path or a frame. An ASPIC file describes a whole model."""
    if isinstance(given, History | Model):
        return given
    from ..importers.aspic import SUFFIXES, read_aspic
    from ..io.sources import as_history

    if isinstance(given, str | os.PathLike) and os.fspath(given).lower().endswith(SUFFIXES):
        return read_aspic(given)
    return as_history(given)


def planned(source: History | Model, settings: Settings) -> tuple[History, list[Candidate]]:
    """Give the data and the models, once every setting is checked and before anything is fitted."""
    history, candidates = plan(source, ModelChoice.of(settings))
    # A fault in these must not pass for a model that could not be fitted, in whose place another would stand.
    survey_by_year(whole_span(history).years, settings.survey_biomass)
    status_by_year(whole_span(history), settings.known_status)
    if settings.group is not None:
        group_called(settings.group)
    check_together(settings, int(history.years[-1]))
    return history, candidates


def run_under(source: History | Model, settings: Settings, progress: Callable[[str], None]) -> Run:
    """Give the base case and the advice that :func:`assess` would, with no more fitting than that needs."""
    headline, reasons = base_case_only(source, ModelChoice.of(settings), progress)
    if headline:
        return run_of(headline, settings)
    return no_run(reasons[0] if reasons else message("assessment.no_fit"))


def _mortality_note(settings: Settings) -> str:
    key = "further.mortality_from_age" if settings.natural_mortality is None else "further.mortality_from_both"
    return message(key, natural_mortality=assumed_mortality(settings))


def _next_steps(assessment: Assessment, selection: Selection, settings: Settings) -> tuple[str, ...]:
    history, choice = assessment.history, ModelChoice.of(settings)
    if assessment.headline is None:
        to_a_fit = ways_to_a_fit(history, selection.found, choice)
        return (*to_a_fit, *ways_without_a_fit(assessment, settings), *fallback_rules(history, settings.life_history))
    if assessment.withheld or assessment.evidence == "weak":
        return tuple(ways_to_narrow(history, selection.found, choice))
    return ()


def _comparison_row(candidate: Candidate, headline: Fit | None) -> Row:
    fit, model = candidate.fit, candidate.model
    known = {**fit.values, **vars(fit.status)} if fit else {}
    # A posterior has no AICc of its own, and only carries that of the least-squares fit.
    known["aicc"] = fit.aicc if fit and not candidate.traits.has_posterior else None
    numbers = {name: math.nan if known.get(name) is None else known[name] for name in (*_COMPARED, "aicc")}
    failed_check, note = first_fault(candidate)
    return {
        "method": candidate.method,
        "curve": candidate.curve,
        "variant": model.outline.variant if model else "",
        **numbers,
        "reliable": candidate.reliable,
        "headline": fit is not None and fit is headline,
        "failed_check": failed_check,
        "note": note,
    }
