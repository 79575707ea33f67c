"""Procedures: functions from a history, and their own last advice, to a catch."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

from ..data.history import History
from ..models.fit import Fit
from .futures import Futures, Interim
from .management import advice_under
from .rules import Policy

# The last advice is None the first time. A procedure that has no answer gives None.
Procedure: TypeAlias = Callable[[History, float | None], float | None]


def advised_catch(fit: Fit | None, policy: Policy, replicates: int | None = None) -> float | None:
    """Give the catch that an assessment advises for the year after a fit's data, by the very steps that it takes."""
    if fit is None or not fit.reliable or fit.estimates.path is None:
        return None
    return advice_under(Futures(fit, 1, Interim(), None, replicates, None), policy).catch
