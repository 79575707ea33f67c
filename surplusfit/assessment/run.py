"""The steps of an assessment."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from .._results import Row
from .._values import FrozenMap, Keywords
from ..advice.rules import HockeyStick
from ..analysis.cross_check import survey_by_year
from ..data.history import History
from ..datapoor import LifeHistory
from ..memory import need_room
from ..models.fit import Fit
from ..models.model import Model, settings_of
from ..models.priors import PriorLike
from .analyses import with_analyses
from .candidates import Candidate, plan
from .catch_only import with_catch_only_methods
from .data_poor import ways_without_a_fit, with_data_poor
from .findings import first_fault, idle_options, ways_to_a_fit, ways_to_narrow
from .options import Options
from .result import Assessment, noted
from .runs import Run, no_run, run_of, terms_of
from .selection import headline_only, select
from .yields import with_yields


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
    area: float | None = None,
    state_space: bool = True,
    sensitivity: bool = False,
    replicates: int = 1000,
    level: float = 0.95,
    years: int = 10,
    rule: str | HockeyStick = "ices",
    max_change: float | None = None,
    interim_catch: float | None = None,
    advice_year: int | None = None,
    convention: str | None = None,
    seed: int | None = None,
    progress: Callable[[str], None] | None = None,
) -> Assessment:
    """Fit every method and curve that the data allow, and give a status, advice and the strength of the evidence.

    The headline is the default Bayesian fit, and the best least-squares fit stands beside it. Where the data
    hold no evidence, there is no status and no advice.

    history
        The data, or a configured model, which is then the only one that may be the headline.
    method, curve, shape
        Narrow the choice of headline, as does an option that the Bayesian model lacks. ``shape`` fixes m under the
        Pella-Tomlinson curve.
    initial_depletion, resilience, priors, model_options
        Go to each model that has them: B0/K, a class of growth rate, priors by parameter, and any other
        option, as in ``{"dynamics": "continuous"}``.
    natural_mortality, life_history, f_msy_proxy, f_msy_over_m, survey_biomass
        As in :func:`cross_check`. M is per year, and also sharpens the Bayesian prior on Fmsy.
    depletion_change
        For DCAC and the catch-only methods: the fall in biomass over the years, as a share of the unfished biomass.
    area
        That of the stock, in square kilometres, to give MSY for each.
    state_space
        False leaves out the state-space fits, which are the slowest.
    sensitivity
        True adds the runs of :func:`sensitivity` for the headline.
    replicates, level, seed
        As in :func:`bootstrap`.
    years, rule, max_change, interim_catch, advice_year
        As in :func:`project`: the length of the projection, and how the advice is set.
    convention
        ``"us"`` (the default), ``"kobe"`` or ``"ices"``: the thresholds, words and colours of the status.
    progress
        Is told the name of each step.

    For example, ``assess(history, natural_mortality=0.2, resilience="medium").verdict``.
    """
    options = Options.from_keywords(locals())  # which so far are the arguments
    return _assessed(history, options, progress or (lambda step: None))


def options_for(keywords: Keywords) -> Options:
    """What :func:`assess` makes of these keywords."""
    defaults = {name: parameter.default for name, parameter in inspect.signature(assess).parameters.items()}
    return Options.from_keywords({**defaults, **keywords})


def planned(source: History | Model, options: Options) -> tuple[History, list[Candidate]]:
    """The data and the models, once every option is checked and before anything is fitted."""
    history, candidates = plan(source, options.models)
    options.check(int(history.years[-1]))
    return history, candidates


def run_under(source: History | Model, options: Options, progress: Callable[[str], None]) -> Run:
    """The headline and the advice that :func:`assess` would give, with no more fitting than that needs."""
    headline, reasons = headline_only(source, options.models, progress)
    return run_of(headline, terms_of(options)) if headline else no_run(reasons[0] if reasons else "There is no fit.")


def _assessed(source: History | Model, options: Options, progress: Callable[[str], None]) -> Assessment:
    history, candidates = planned(source, options)
    need_room(history, options.replicates, years_ahead=options.advising.years, refitted=False)
    surveys = survey_by_year(history.years, options.data_poor.survey_biomass)

    found, headline, best_fit, notes, lacking = select(source, candidates, options.models, options.level, progress)
    settings = options.settings()
    if isinstance(source, Model):
        settings["model"] = settings_of(source)
    assessment = Assessment(
        history=history,
        headline=headline,
        fits=tuple(candidate.fit for candidate in found if candidate.fit),
        settings=FrozenMap(settings),
        best_fit=best_fit,
        notes=tuple(notes),
        problems=tuple(lacking),
        next_steps=(),
        _rows=tuple(_comparison(candidate, headline) for candidate in found),
    )
    if headline:
        assessment = with_analyses(assessment, headline, options, progress)
    progress("The data-poor methods")
    assessment = with_catch_only_methods(with_data_poor(assessment, options, surveys), options)
    assessment = with_yields(assessment, options)
    steps: list[str] = []
    if headline is None:
        steps = [*ways_to_a_fit(history, found, options.models), *ways_without_a_fit(assessment, options.data_poor)]
    elif assessment.withheld or assessment.evidence == "weak":
        steps = list(ways_to_narrow(history, options.models))
    return noted(replace(assessment, next_steps=tuple(steps)), *idle_options(assessment, options))


def _comparison(candidate: Candidate, headline: Fit | None) -> Row:
    fit, model = candidate.fit, candidate.model
    numbers = dict.fromkeys(("msy", "b_msy", "f_msy", "effort_msy", "b_over_b_msy", "f_over_f_msy", "aicc"), math.nan)
    if fit:
        status = fit.status
        known = {
            **fit.values,
            "b_over_b_msy": status.b_over_b_msy,
            "f_over_f_msy": status.f_over_f_msy,
            "aicc": fit.aicc,
        }
        numbers |= {name: value for name, value in known.items() if name in numbers and value is not None}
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
