"""The main job: fit every model, choose a headline, check it, and compare it with the data-poor methods."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from ._assessment_result import Assessment
from ._candidates import Candidate, candidates, choose, comparison_notes, fitted, unused_options, what_is_lacking
from ._results import Row, plain
from ._values import FrozenMap, between, generator, number, positive_number, tails, whole_number
from .analysis.catch_options import kobe_matrix
from .analysis.cross_check import checked_proxy, cross_check, survey_by_year
from .analysis.diagnostics import diagnose
from .analysis.projection import MAX_YEARS, project
from .analysis.uncertainty import bootstrap
from .datapoor import LifeHistory, dcac, dcac_analysis, estimate
from .errors import DataError, FitError
from .history import History
from .models.fit import Fit
from .models.model import Model
from .models.priors import PriorLike, with_resilience

__all__ = ["Assessment", "assess"]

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
    state-space fit. ``method``, ``curve`` and ``initial_depletion`` narrow the choice, and a configured
    model in place of the history settles it. ``model_options`` go to each model that has them, as in
    ``{"dynamics": "continuous"}``. With no reliable fit there is no status and no advice.

    The options from ``life_history`` to ``survey_biomass`` are those of :func:`cross_check`, and
    ``depletion_change`` is for DCAC. ``years`` is the length of the projection. ``progress`` is told each step.
    """
    given = {"initial_depletion": initial_depletion, "resilience": resilience, "priors": priors}
    options = {name: value for name, value in {**given, **(model_options or {})}.items() if value is not None}
    data, found = _plan(history, method, curve, shape, options, state_space)
    life = life_history or LifeHistory()
    natural = positive_number("natural_mortality", natural_mortality) if natural_mortality is not None else None
    assumed_m = natural or (life._pauly[1] if life._pauly else None)
    checked_proxy(f_msy_proxy, assumed_m, f_msy_over_m, life)
    surveys = survey_by_year(data.years, survey_biomass)
    _check_numbers(replicates, level, years, seed, depletion_change, assumed_m)

    report = progress or (lambda step: None)
    found = [fitted(candidate, report) for candidate in found]
    headline, reason = choose(found, asked=bool(method or curve) or isinstance(history, Model))
    notes = [reason, *comparison_notes(headline, found)] if headline else unused_options(data, options)
    comparing = {
        "natural_mortality": natural,
        "life_history": life,
        "f_msy_proxy": f_msy_proxy,
        "f_msy_over_m": f_msy_over_m,
    }
    drawing = {"replicates": replicates, "level": level, "seed": seed}
    parts = (
        _analyses(headline, {**comparing, "survey_biomass": surveys}, drawing, years, report, notes) if headline else {}
    )
    if assumed_m and depletion_change is not None:
        stock: dict[str, Any] = {"catches": data.catch, "first_year": int(data.years[0]), "unit": data.catch_unit}
        parts["dcac"] = dcac_analysis(
            natural_mortality=assumed_m, depletion_change=depletion_change, level=level, seed=seed, **stock
        )
    if "cross_check" not in parts:
        parts |= _data_poor(data, assumed_m, comparing, surveys, "dcac" in parts, notes)

    asked = {"method": method, "curve": curve, "shape": shape, **given, **options, **comparing, **drawing}
    asked |= {
        "survey_biomass": survey_biomass,
        "depletion_change": depletion_change,
        "state_space": state_space,
        "years": years,
    }
    return Assessment(
        history=data,
        headline=headline,
        fits=tuple(candidate.fit for candidate in found if candidate.fit),
        settings=FrozenMap(plain(asked | ({"model": history._settings()} if isinstance(history, Model) else {}))),
        notes=tuple(notes),
        problems=() if headline else tuple(_problems(data, found)),
        next_steps=() if headline else tuple(_next_steps(data, found, options, assumed_m, parts)),
        _rows=tuple(_comparison(candidate, headline) for candidate in found),
        **parts,
    )


def headline_only(
    source: History | Model, options: Mapping[str, Any], progress: Callable[[str], None]
) -> tuple[Fit | None, list[str]]:
    """The fit that :func:`assess` would choose under these model options, and why it or none was chosen."""
    rest = dict(options)
    method, curve, shape = (rest.pop(name, None) for name in ("method", "curve", "shape"))
    history, planned = _plan(source, method, curve, shape, rest, True)
    found: list[Candidate] = []
    for candidate in (candidate for candidate in planned if candidate.eligible):
        if not any(earlier.reliable and earlier.method != candidate.method for earlier in found):
            found.append(fitted(candidate, progress))
    headline, reason = choose(found, asked=bool(method or curve) or isinstance(source, Model))
    if headline is None:
        return None, _problems(history, found)
    return headline, [reason, *comparison_notes(headline, found), *headline._prior_notes()]


def _plan(
    source: History | Model,
    method: str | None,
    curve: str | None,
    shape: float | None,
    options: Mapping[str, Any],
    state_space: bool,
) -> tuple[History, list[Candidate]]:
    """The data, and the models to fit to them."""
    with_resilience(options.get("priors"), options.get("resilience"))
    if isinstance(source, History):
        return source, candidates(source, method, curve, shape, options, state_space)
    if not isinstance(source, Model):
        raise DataError("assess needs a History or a model. Make one with read_history or load_dataset.")
    if method or curve or shape or options:
        raise DataError(
            "A configured model has its own method, curve and options. Give no others, or pass its history."
        )
    others = candidates(source.history, None, None, None, {}, state_space)
    shown = [Candidate(c.method, c.curve, c.model, False, error=c.error) for c in others]
    return source.history, [Candidate(source.method, source.curve, source, True), *shown]


def _check_numbers(
    replicates: int, level: float, years: int, seed: int | None, change: float | None, natural: float | None
) -> None:
    """Refuse bad options whatever the data, and before the work."""
    whole_number("replicates", replicates, 2, 1_000_000)
    whole_number("years", years, 1, MAX_YEARS)
    tails(level)
    generator(seed)
    if change is not None:
        between(
            "depletion_change", number("depletion_change", change), -1, 1, "a share of the unfished biomass, -1 to 1"
        )
        if natural is None:
            raise DataError("depletion_change is for DCAC, which also needs the natural mortality.")


def _analyses(
    fit: Fit,
    comparing: dict[str, Any],
    drawing: dict[str, Any],
    years: int,
    report: Callable[[str], None],
    notes: list[str],
) -> dict[str, Any]:
    """All that can be done with the headline. What cannot is named in ``notes``."""
    parts: dict[str, Any] = {}

    def attempt(name: str, step: str, work: Callable[[], object]) -> None:
        report(step)
        try:
            parts[name] = work()
        except (FitError, DataError) as error:
            notes.append(f"{step}: left out. {error}")

    attempt("uncertainty", "Intervals", lambda: bootstrap(fit, **drawing))
    if "uncertainty" not in parts:
        return parts
    shared = {"replicates": parts["uncertainty"], "seed": drawing["seed"]}
    attempt("diagnostics", "Retrospective and hindcast", lambda: diagnose(fit, **shared))
    if fit._path is not None:
        attempt("projection", "Projection", lambda: project(fit, years, rule="ices", level=drawing["level"], **shared))
        if "projection" in parts and parts["projection"].advice > fit._values["msy"]:
            notes.append("The advice is above MSY because it fishes the stock down toward Bmsy. It cannot be kept up.")
        attempt("kobe_matrix", "Catch options", lambda: kobe_matrix(fit, years, **shared))
        attempt("cross_check", "Cross-check", lambda: cross_check(fit, **comparing, **shared))
    return parts


def _data_poor(
    history: History,
    natural: float | None,
    comparing: dict[str, Any],
    surveys: dict[int, float],
    has_dcac: bool,
    notes: list[str],
) -> dict[str, Any]:
    """What catches alone allow, and one year's biomass where there is one."""
    parts: dict[str, Any] = {}
    if natural and not has_dcac:
        yields = {
            change: dcac(catches=history.catch, natural_mortality=natural, depletion_change=change)
            for change in _DEPLETION_CHANGES
        }
        parts["_dcac_options"] = tuple({"depletion_change": change, "dcac": value} for change, value in yields.items())
        parts["_dcac_mortality"] = natural
    measured = {int(history.years[i._seen[-1]]): float(i.values[i._seen[-1]]) for i in history.indices if i.absolute}
    if known := surveys or measured:
        year, proxy = max(known), comparing["f_msy_proxy"]
        try:
            parts["estimate"] = estimate(
                biomass=known[year],
                catch=float(history.catch[year - history.years[0]]),
                f_msy=None if isinstance(proxy, str) else proxy,
                **{name: value for name, value in comparing.items() if name != "f_msy_proxy"},
            )
            notes.append(f"The one-year estimators use the biomass and catch of {year}.")
        except DataError as error:
            notes.append(f"The one-year estimators are left out. {error}")
    return parts


def _problems(history: History, found: Sequence[Candidate]) -> list[str]:
    if any(candidate.eligible for candidate in found):
        return what_is_lacking(found)
    return ["There is no effort, index or biomass series, and catches alone cannot show the state of a stock."]


def _next_steps(
    history: History,
    found: Sequence[Candidate],
    options: Mapping[str, Any],
    natural: float | None,
    parts: Mapping[str, Any],
) -> Iterator[str]:
    if history._abundance:
        if any(c.reliable and not c.eligible and c.method == "observation" for c in found):
            yield "Let assess choose the method and curve: another observation-error fit is reliable."
        if "resilience" not in options and "r" not in (options.get("priors") or {}):
            yield "Give a prior on r from the species' biology: --resilience high, medium, low or very-low."
        if "initial_depletion" not in options:
            yield f"Say how fished the stock was in {history.years[0]}: --initial-depletion, as a share of K."
        yield "Add years, above all ones in which fishing eased and the index rose."
    else:
        yield "Add effort or an abundance index, for a fitted model and a status."
    if history.total_mortality is not None:
        yield "Use the fit against total mortality: --method total-mortality."
    if natural is None:
        yield "Give --natural-mortality, for the depletion-corrected average catch."
    elif "dcac" not in parts:
        yield "Give --depletion-change, your judgement of the fall in biomass, for one DCAC with its interval."
    if "estimate" not in parts:
        yield "Give one year's biomass (--survey-biomass) and M, for the one-year estimators."


def _comparison(candidate: Candidate, headline: Fit | None) -> Row:
    fit, model = candidate.fit, candidate.model
    values = fit._values if fit else {}
    row: dict[str, Any] = {
        "method": candidate.method,
        "curve": candidate.curve,
        "variant": model._variant if model else "",
    }
    row |= {name: values.get(name, math.nan) for name in ("msy", "b_msy", "f_msy", "effort_msy")}
    for name in ("b_over_b_msy", "f_over_f_msy"):
        value = getattr(fit.status, name) if fit else None
        row[name] = math.nan if value is None else value
    return row | {
        "aicc": math.nan if fit is None or fit.aicc is None else fit.aicc,
        "reliable": candidate.reliable,
        "headline": fit is not None and fit is headline,
        "failed_check": "not fitted" if fit is None else fit._faults[0].name if fit._faults else "",
        "note": candidate.error if fit is None else fit._faults[0].advice if fit._faults else "",
    }
