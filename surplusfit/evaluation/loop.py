"""The closed loop itself, and the shares into which its runs are divided among workers."""

from __future__ import annotations

import pickle
import platform
import warnings
from collections import Counter
from dataclasses import dataclass
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from .._formatting import printable
from .._values import DEFAULT_SEED, Array
from .._version import __version__
from ..advice.procedures import Procedure
from ..data.history import History
from ..errors import DataError, MachineError, SurplusfitWarning, brief
from ..limits import HUGE
from ..messages.spelling import Spelling, spelt_as
from .monitoring import Monitoring
from .operating_models import OperatingModel, Start
from .procedures import TRUTH, knowing_the_truth, named_procedure
from .settings import Design

# The rows of a run's record, which has a column for each year.
HEALTH, YIELD, CATCH, IS_CLOSED, IS_UNANSWERED, RECORD_ROWS = range(6)
_LONGEST_FAULT = 120  # characters
_MOST_FAULTS = 5  # distinct ones that a share reports
OTHER_FAULTS = "Other faults"


@dataclass(frozen=True, eq=False)
class Share:
    """Some runs of one procedure. Each run's random numbers follow from the seed and its number alone."""

    name: str
    procedure: str | Procedure | bytes  # one of ours by its name, or a user's own as it is or pickled
    runs: range
    operating_model: OperatingModel
    design: Design
    seed: int | None
    spelling: Spelling


class Records(NamedTuple):
    """What came of a share. The record of a run that had no stock, or lacked the procedure's inputs, is NaN."""

    by_run: Array
    faults: dict[str, int]  # how often the procedure failed, by what went wrong
    made_by: tuple[str, str] = (__version__, "")


def run_share(share: Share) -> Records:
    by_run = np.full((len(share.runs), RECORD_ROWS, share.design.years), np.nan)
    faults = Counter[str]()
    with spelt_as(share.spelling), warnings.catch_warnings():
        warnings.simplefilter("ignore", SurplusfitWarning)
        for record, run in zip(by_run, share.runs, strict=True):
            random = np.random.default_rng([DEFAULT_SEED if share.seed is None else share.seed, run])
            start = share.operating_model.start(run, share.design.years, random)
            if start and (procedure := _procedure_for(share, start)):
                record[:] = _managed(start, procedure, share.design, random, faults)
    commonest = dict(faults.most_common(_MOST_FAULTS))
    if others := faults.total() - sum(commonest.values()):
        commonest[OTHER_FAULTS] = others
    return Records(by_run, commonest, (__version__, platform.node()))


def _procedure_for(share: Share, start: Start) -> Procedure | None:
    if isinstance(share.procedure, bytes):  # anew for each run, so that no run learns from another
        own: Procedure = pickle.loads(share.procedure)
        return own
    if not isinstance(share.procedure, str):
        return share.procedure
    if share.procedure == TRUTH:
        return knowing_the_truth(start.stock)
    try:
        return named_procedure(share.procedure, start.history, start.knowledge)
    except DataError:
        return None


def _managed(
    start: Start, procedure: Procedure, design: Design, random: np.random.Generator, faults: Counter[str]
) -> Array:
    """Manage one stock. Where the procedure has no answer, its last advice stands, or at first the last catch."""
    stock = start.stock
    monitoring = Monitoring(start.history, start.gauges, design, stock.biomass, design.years, random)
    previous, advice, is_answered, years = None, float(start.history.catch[-1]), True, []
    for year in range(design.years):
        if year % design.every == 0:
            answer = _answer(procedure, monitoring.history(), previous, faults)
            is_answered = answer is not None
            if answer is not None:
                previous = advice = answer
        opening = stock.biomass
        catch = stock.fish(year, (1 + design.overcatch) * advice, 1 - design.productivity_fall)
        monitoring.record(catch, opening, stock.biomass)
        years.append((stock.health, catch / stock.msy, catch, advice == 0, not is_answered))
    return np.array(years, float).T


def _answer(procedure: Procedure, history: History, previous: float | None, faults: Counter[str]) -> float | None:
    try:
        answer: Any = procedure(history, previous)
    except (MachineError, MemoryError):
        raise
    except Exception as error:  # a user's function may fail in any way
        faults[printable(f"{type(error).__name__}: {error}")[:_LONGEST_FAULT]] += 1
        return None
    if answer is None:
        return None
    if isinstance(answer, np.ndarray | np.generic) and answer.size == 1:
        answer = answer.item()
    if isinstance(answer, Real) and not isinstance(answer, bool) and not answer < 0 and answer <= HUGE:
        return float(answer)
    faults[printable(f"It gave {brief(answer)}, which is not a catch")] += 1
    return None
