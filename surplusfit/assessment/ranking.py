"""The best of the fits that have no posterior."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from ..messages import message
from ..models.common_sense import TOO_FAST
from ..models.fit import Fit
from .candidates import Candidate, fitted
from .options import ModelChoice

_ABOUT_SPEED = (*TOO_FAST, "plausible_growth")


def aicc_or_worst(fit: Fit | None) -> float:
    return math.inf if fit is None or fit.aicc is None else fit.aicc


def contenders(found: Sequence[Candidate]) -> list[Fit]:
    """Give the reliable fits of the best rank, posteriors apart."""
    sound = [candidate for candidate in found if candidate.may_be_best_fit and candidate.reliable]
    best_rank = min((candidate.rank for candidate in sound), default=None)
    return [candidate.fit for candidate in sound if candidate.fit and candidate.rank == best_rank]


def best_of(found: Sequence[Candidate]) -> Fit | None:
    return min(contenders(found), key=aicc_or_worst, default=None)


def with_finer_steps_if_needed(
    found: Sequence[Candidate], choice: ModelChoice, progress: Callable[[str], None]
) -> tuple[list[Candidate], list[str]]:
    """Where the best fit finds a stock too fast for its time step, refit that method on finer steps, and say so."""
    leader = _too_fast_leader(found)
    if leader is None or leader.fit is None:
        return list(found), []
    finer = leader.traits.finer_steps
    if not finer or finer.keys() & choice.options.keys():  # there are none, or the user chose the steps
        return list(found), []

    def refitted(candidate: Candidate) -> Candidate:
        if candidate.method != leader.method or candidate.model is None:
            return candidate
        return fitted(replace(candidate, model=replace(candidate.model, **finer), fit=None, error=""), progress)

    values = leader.fit.values
    note = message("assessment.finer_steps", method=leader.traits.title, r=values["r"], f_msy=values["f_msy"])
    return [refitted(candidate) for candidate in found], [note]


def _too_fast_leader(found: Sequence[Candidate]) -> Candidate | None:
    """Find the candidate that would be the best fit but for the speed of its stock, if that is in doubt."""
    sound_but_for_speed = [
        candidate
        for candidate in found
        if candidate.may_be_best_fit
        and candidate.fit
        and all(fault.name in _ABOUT_SPEED for fault in candidate.fit.estimates.faults)
    ]
    leader = min(sound_but_for_speed, key=lambda one: (one.rank, aicc_or_worst(one.fit)), default=None)
    if leader is None or leader.fit is None:
        return None
    is_too_fast = any(check.name in TOO_FAST and not check.passed for check in leader.fit.estimates.checks)
    return leader if is_too_fast else None
