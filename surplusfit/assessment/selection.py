"""Fitting the candidates, and choosing the base case among them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..cores import meanwhile
from ..data.history import History
from ..limits import USUAL_LEVEL
from ..messages import message
from ..models.fit import Fit, at_level
from ..models.model import Model
from .candidates import Candidate, fitted, plan
from .findings import base_case_notes, problems
from .options import ModelChoice
from .ranking import best_of, with_finer_steps_if_needed
from .stand_in import failed_posterior, standing_in


class Selection(NamedTuple):
    found: Sequence[Candidate]
    headline: Fit | None
    best_fit: Fit | None  # of the methods that have no posterior
    notes: Sequence[str]
    problems: Sequence[str]


def select(
    source: History | Model,
    planned: Sequence[Candidate],
    choice: ModelChoice,
    level: float,
    progress: Callable[[str], None],
) -> Selection:
    """Fit the candidates that are not fitted yet, and choose the base case and the best fit."""
    found, step_notes = _all_fitted(planned, progress), list[str]()
    is_configured = isinstance(source, Model)
    if not is_configured:  # a configured model keeps the steps that it was given
        found, step_notes = with_finer_steps_if_needed(found, choice, progress)
    found = [replace(one, fit=at_level(one.fit, level)) if one.fit else one for one in found]
    best = best_of(found)
    if best and not (is_configured or choice.method):
        found = [_with_aicc_and_optima(candidate, best) for candidate in found]
    headline = _base_case(found, best)
    if headline is None:
        return Selection(found, None, best, step_notes, problems(found))
    if headline is best and (failed := failed_posterior(found)):
        stand_in = standing_in(headline, failed)
        found = [replace(one, fit=stand_in) if one.fit is headline else one for one in found]
        headline = best = stand_in
    was_asked_for = bool(choice.method or choice.curve) or is_configured
    return Selection(found, headline, best, [*base_case_notes(headline, best, found, was_asked_for), *step_notes], ())


def _base_case(found: Sequence[Candidate], best: Fit | None) -> Fit | None:
    """A reliable posterior comes first. If it shows that the data hold no evidence, there is no base case."""
    allowed = [candidate.fit for candidate in found if candidate.may_be_base_case and candidate.fit]
    posterior = next((fit for fit in allowed if fit.model.traits.has_posterior), None)
    if posterior and posterior.reliable:
        return posterior
    if posterior and posterior.estimates.evidence == "none":
        return None
    return best if best in allowed else None


def _with_aicc_and_optima(candidate: Candidate, best: Fit) -> Candidate:
    """Programs read these two from the default base case. A posterior has neither, so it carries the best fit's."""
    if candidate.fit is None or not candidate.traits.has_posterior:
        return candidate
    estimates = replace(candidate.fit.estimates, optima=best.estimates.optima)
    return replace(candidate, fit=replace(candidate.fit, aicc=best.aicc, _estimates=estimates))


def _all_fitted(planned: Sequence[Candidate], progress: Callable[[str], None]) -> list[Candidate]:
    """The methods that are only compared load other libraries than the rest, which a second core can do meanwhile."""
    only_compared = [
        one for one in planned if one.traits.rank is None and not one.may_be_base_case and one.model and not one.fit
    ]

    def fit_those() -> list[tuple[Fit | None, str]]:
        finished = [fitted(candidate, lambda _: None) for candidate in only_compared]
        return [(candidate.fit, candidate.error) for candidate in finished]

    with meanwhile(fit_those, worth_it=bool(only_compared)) as their_outcomes:
        done = {candidate: fitted(candidate, progress) for candidate in planned if candidate not in only_compared}
        if only_compared:
            progress(message("steps.regressions"))
        for candidate, (fit, error) in zip(only_compared, their_outcomes(), strict=True):
            if fit and candidate.model:  # one from another process has a copy of the model and of its history
                fit = replace(fit, model=candidate.model)
            done[candidate] = replace(candidate, fit=fit, error=error)
    return [done[candidate] for candidate in planned]


def base_case_only(
    source: History | Model, choice: ModelChoice, progress: Callable[[str], None]
) -> tuple[Fit | None, list[str]]:
    """Give the fit that :func:`assess` would choose, with no more fitting than that needs, and the reasons."""
    waiting = [candidate for candidate in plan(source, choice)[1] if candidate.may_be_base_case]
    selection = select(source, [], choice, USUAL_LEVEL, progress)
    for rank in sorted({candidate.rank for candidate in waiting}):
        of_this_rank = [candidate for candidate in waiting if candidate.rank == rank]
        selection = select(source, [*selection.found, *of_this_rank], choice, USUAL_LEVEL, progress)
        has_no_evidence = any(one.fit and one.fit.estimates.evidence == "none" for one in selection.found)
        if selection.headline or has_no_evidence:
            break
    return selection.headline, [*selection.problems, *selection.notes]
