"""The steps of an assessment."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from .._results import Row
from .._values import FrozenMap
from ..advice.catch_options import kobe_matrix
from ..advice.projection import project
from ..analysis.cross_check import cross_check, survey_by_year
from ..analysis.diagnostics import diagnose
from ..analysis.uncertainty import bootstrap
from ..datapoor import LifeHistory, dcac, dcac_analysis, estimate
from ..errors import DataError, FitError
from ..history import History, rows_seen
from ..models.fit import Fit, estimates_of, values_of
from ..models.model import Model, outline_of, settings_of
from ..models.priors import PriorLike
from .candidates import Candidate, fitted, headline_of, plan
from .findings import first_fault, headline_notes, problems, unused_options, ways_to_a_fit
from .options import DataPoorInputs, ModelChoice, Options
from .result import Assessment

_T = TypeVar("_T")
_DEPLETION_CHANGES = (0.0, 0.2, 0.4, 0.6, 0.8)


def assess(
    history: History | Model,
    *,
    natural_mortality: float | None = None,
    method: str | None = None,
    curve: str | None = None,
    shape: float | None = None,
    initial_depletion: float | None = None,
    resilience: str | None = None,
    priors: Mapping[str, PriorLike] | None = None,
    model_options: Mapping[str, Any] | None = None,
    life_history: LifeHistory | None = None,
    f_msy_proxy: str | float | None = None,
    f_msy_over_m: float | None = None,
    survey_biomass: float | Mapping[int, float] | None = None,
    depletion_change: float | None = None,
    state_space: bool = True,
    replicates: int = 1000,
    level: float = 0.95,
    years: int = 10,
    seed: int | None = None,
    progress: Callable[[str], None] | None = None,
) -> Assessment:
    """Fit every method and curve that the data allow, and report on the best reliable one.

    The headline is the reliable observation-error fit with the lowest AICc, or failing that a reliable
    state-space fit. With no reliable fit there is no status and no advice.

    history
        The data, or a configured model, which is then the only one that may be the headline.
    method, curve, shape
        Narrow the choice of headline. ``shape`` fixes m under the Pella-Tomlinson curve.
    initial_depletion, resilience, priors, model_options
        Go to each model that has them: B0/K, a class of growth rate, priors by parameter, and any other
        option, as in ``{"dynamics": "continuous"}``.
    natural_mortality, life_history, f_msy_proxy, f_msy_over_m, survey_biomass
        As in :func:`cross_check`. M is per year.
    depletion_change
        For DCAC: the fall in biomass over the years, as a share of the unfished biomass.
    state_space
        False leaves out the state-space fits, which are the slowest.
    replicates, level, seed
        As in :func:`bootstrap`.
    years
        The length of the projection.
    progress
        Is told the name of each step.

    For example, ``assess(history, natural_mortality=0.2, resilience="medium").verdict``.
    """
    given = {
        "initial_depletion": initial_depletion,
        "resilience": resilience,
        "priors": priors,
        **(model_options or {}),
    }
    options = Options(
        models=ModelChoice(
            method=method,
            curve=curve,
            shape=shape,
            options={name: value for name, value in given.items() if value is not None},
            slow_models=state_space,
        ),
        data_poor=DataPoorInputs(
            natural_mortality=natural_mortality,
            life_history=life_history or LifeHistory(),
            f_msy_proxy=f_msy_proxy,
            f_msy_over_m=f_msy_over_m,
            survey_biomass=survey_biomass,
            depletion_change=depletion_change,
        ),
        replicates=replicates,
        level=level,
        seed=seed,
        years=years,
    )
    return _assessed(history, options, progress or (lambda step: None))


def _assessed(source: History | Model, options: Options, progress: Callable[[str], None]) -> Assessment:
    history, planned = plan(source, options.models)
    options.check()
    surveys = survey_by_year(history.years, options.data_poor.survey_biomass)

    found = [fitted(candidate, progress) for candidate in planned]
    headline = headline_of(found)
    settings = options.settings()
    if isinstance(source, Model):
        settings["model"] = settings_of(source)
    assessment = Assessment(
        history=history,
        headline=headline,
        fits=tuple(candidate.fit for candidate in found if candidate.fit),
        settings=FrozenMap(settings),
        problems=() if headline else tuple(problems(found)),
        next_steps=(),
        _rows=tuple(_comparison(candidate, headline) for candidate in found),
    )
    if headline:
        assessment = _noted(assessment, *headline_notes(headline, found, _asked(source, options.models)))
        assessment = _with_analyses(assessment, headline, options, progress)
    else:
        assessment = _noted(assessment, *unused_options(history, options.models))
    assessment = _with_dcac(assessment, options)
    if assessment.cross_check is None:
        assessment = _with_one_year_estimate(assessment, options.data_poor, surveys)
    if headline:
        return assessment
    steps = (*ways_to_a_fit(history, found, options.models), *_ways_without_a_fit(assessment, options.data_poor))
    return replace(assessment, next_steps=steps)


def headline_only(
    source: History | Model, choice: ModelChoice, progress: Callable[[str], None]
) -> tuple[Fit | None, list[str]]:
    """The fit that :func:`assess` would choose, with no more fitting than that needs, and why it or none was chosen."""
    eligible = [candidate for candidate in plan(source, choice)[1] if candidate.eligible]
    found: list[Candidate] = []
    for candidate in sorted(eligible, key=lambda candidate: candidate.rank):
        if not any(earlier.reliable and earlier.rank < candidate.rank for earlier in found):
            found.append(fitted(candidate, progress))
    headline = headline_of(found)
    return headline, headline_notes(headline, found, _asked(source, choice)) if headline else problems(found)


def _asked(source: History | Model, choice: ModelChoice) -> bool:
    return bool(choice.method or choice.curve) or isinstance(source, Model)


def _noted(assessment: Assessment, *notes: str) -> Assessment:
    return replace(assessment, notes=(*assessment.notes, *notes))


def _with_analyses(assessment: Assessment, fit: Fit, options: Options, progress: Callable[[str], None]) -> Assessment:
    """All that can be done with the headline. What cannot is named in the notes."""
    notes: list[str] = []

    def attempt(step: str, work: Callable[[], _T]) -> _T | None:
        progress(step)
        try:
            return work()
        except (FitError, DataError) as error:
            notes.append(f"{step}: left out. {error}")
            return None

    level, seed, years, inputs = options.level, options.seed, options.years, options.data_poor
    intervals = attempt("Intervals", lambda: bootstrap(fit, options.replicates, level=level, seed=seed))
    if intervals is None:
        return _noted(assessment, *notes)
    diagnostics = attempt("Retrospective and hindcast", lambda: diagnose(fit, replicates=intervals, seed=seed))
    assessment = replace(assessment, uncertainty=intervals, diagnostics=diagnostics)
    if estimates_of(fit).path is None:
        return _noted(assessment, *notes)
    projection = attempt(
        "Projection", lambda: project(fit, years, rule="ices", level=level, replicates=intervals, seed=seed)
    )
    if projection and (projection.advice or 0) > values_of(fit)["msy"]:
        notes.append("The advice is above MSY because it fishes the stock down toward Bmsy. It cannot be kept up.")
    matrix = attempt("Catch options", lambda: kobe_matrix(fit, years, replicates=intervals, seed=seed))
    compared = attempt(
        "Cross-check",
        lambda: cross_check(
            fit,
            natural_mortality=inputs.natural_mortality,
            life_history=inputs.life_history,
            f_msy_proxy=inputs.f_msy_proxy,
            f_msy_over_m=inputs.f_msy_over_m,
            survey_biomass=inputs.survey_biomass,
            replicates=intervals,
            seed=seed,
        ),
    )
    return _noted(replace(assessment, projection=projection, kobe_matrix=matrix, cross_check=compared), *notes)


def _with_dcac(assessment: Assessment, options: Options) -> Assessment:
    """One DCAC where the change in depletion is given. Otherwise a table of them, unless there is a cross-check."""
    history, natural, change = (
        assessment.history,
        options.data_poor.assumed_mortality,
        options.data_poor.depletion_change,
    )
    if natural is None:
        return assessment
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
            "dcac": dcac(catches=history.catch, natural_mortality=natural, depletion_change=fall),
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
        return _noted(assessment, f"The one-year estimators are left out. {error}")
    return _noted(replace(assessment, estimate=found), f"The one-year estimators use the biomass and catch of {year}.")


def _ways_without_a_fit(assessment: Assessment, inputs: DataPoorInputs) -> Iterator[str]:
    if inputs.assumed_mortality is None:
        yield "Give --natural-mortality, for the depletion-corrected average catch."
    elif assessment.dcac is None:
        yield "Give --depletion-change, your judgement of the fall in biomass, for one DCAC with its interval."
    if assessment.estimate is None:
        yield "Give one year's biomass (--survey-biomass) and M, for the one-year estimators."


def _comparison(candidate: Candidate, headline: Fit | None) -> Row:
    fit, model = candidate.fit, candidate.model
    numbers = dict.fromkeys(("msy", "b_msy", "f_msy", "effort_msy", "b_over_b_msy", "f_over_f_msy", "aicc"), math.nan)
    if fit:
        status = fit.status
        known = {
            **values_of(fit),
            "b_over_b_msy": status.b_over_b_msy,
            "f_over_f_msy": status.f_over_f_msy,
            "aicc": fit.aicc,
        }
        numbers |= {name: value for name, value in known.items() if name in numbers and value is not None}
    failed_check, note = first_fault(candidate)
    return {
        "method": candidate.method,
        "curve": candidate.curve,
        "variant": outline_of(model).variant if model else "",
        **numbers,
        "reliable": candidate.reliable,
        "headline": fit is not None and fit is headline,
        "failed_check": failed_check,
        "note": note,
    }
