"""Fitting the candidates, and choosing the headline among them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from .._values import USUAL_LEVEL
from ..cores import meanwhile
from ..data.history import History
from ..models.fit import Fit, at_level
from ..models.model import Model
from .candidates import Candidate, best_of, fitted, on_steps_that_carry, plan
from .findings import headline_notes, problems
from .options import ModelChoice


class Selection(NamedTuple):
    found: Sequence[Candidate]
    headline: Fit | None
    best_fit: Fit | None  # of the methods that have no posterior
    notes: Sequence[str]
    problems: Sequence[str]


def _all_fitted(planned: Sequence[Candidate], progress: Callable[[str], None]) -> list[Candidate]:
    """The methods that are only compared load other libraries than the rest, which a second core can do meanwhile."""
    apart = [c for c in planned if c.traits.rank is None and not c.eligible and c.model and not c.fit]

    def outcomes() -> list[tuple[Fit | None, str]]:
        return [(done.fit, done.error) for done in (fitted(candidate, lambda _: None) for candidate in apart)]

    with meanwhile(outcomes, worth_it=bool(apart)) as finished:
        done = {candidate: fitted(candidate, progress) for candidate in planned if candidate not in apart}
        if apart:
            progress("Fitting the regressions")
        for candidate, (fit, error) in zip(apart, finished(), strict=True):
            done[candidate] = replace(
                candidate, fit=fit and replace(fit, model=candidate.model or fit.model), error=error
            )
    return [done[candidate] for candidate in planned]


def select(
    source: History | Model,
    planned: Sequence[Candidate],
    choice: ModelChoice,
    level: float,
    progress: Callable[[str], None],
) -> Selection:
    """A posterior leads if it can. Where it shows that the data hold no evidence, nothing does."""
    found, notes = _all_fitted(planned, progress), list[str]()
    if not isinstance(source, Model):  # a configured model keeps the steps that it was given
        found, notes = on_steps_that_carry(found, choice, progress)
    found = [replace(c, fit=at_level(c.fit, level)) if c.fit else c for c in found]
    best = best_of(found)
    posterior = next((c for c in found if c.eligible and c.traits.has_posterior), None)
    if posterior and posterior.fit and (posterior.reliable or posterior.fit.estimates.evidence == "none"):
        headline = posterior.fit if posterior.reliable else None
    else:
        headline = best if any(c.fit is best and c.eligible for c in found) else None
    if headline is None:
        return Selection(found, None, best, notes, problems(found))
    asked = bool(choice.method or choice.curve) or isinstance(source, Model)
    return Selection(found, headline, best, [*headline_notes(headline, best, found, asked), *notes], ())


def headline_only(
    source: History | Model, choice: ModelChoice, progress: Callable[[str], None]
) -> tuple[Fit | None, list[str]]:
    """The fit that :func:`assess` would choose, with no more fitting than that needs, and why it or none was chosen."""
    waiting = [candidate for candidate in plan(source, choice)[1] if candidate.eligible]
    selection = select(source, [], choice, USUAL_LEVEL, progress)
    for rank in sorted({candidate.rank for candidate in waiting}):
        # Those that are fitted already are passed on as they are.
        selection = select(
            source, [*selection.found, *(c for c in waiting if c.rank == rank)], choice, USUAL_LEVEL, progress
        )
        if selection.headline or any(c.fit and c.fit.estimates.evidence == "none" for c in selection.found):
            break
    return selection.headline, [*selection.problems, *selection.notes]
