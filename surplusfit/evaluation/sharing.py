"""Dividing the runs of a closed-loop test into shares, and making them on any workers."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Generator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .._values import Array
from .._version import __version__
from ..advice.procedures import Procedure
from ..batch.result import is_bug
from ..batch.run import other_version
from ..batch.workers import run_all
from ..errors import DataError, MachineError
from ..messages import message
from ..messages.spelling import current_spelling
from .loop import RECORD_ROWS, Records, Share, run_share
from .operating_models import OperatingModel
from .procedures import FITTING
from .progress import Progress
from .settings import Design

# Runs in a share: enough to be worth sending to a worker, and few enough that an interruption loses little.
_RUNS_THAT_FIT, _RUNS_OF_OWN, _RUNS_OF_RULES = 2, 10, 125


class Workers(NamedTuple):
    """Where and how the runs are made. None of this changes a number."""

    jobs: int | None = None
    executor: Executor | None = None
    progress: Callable[[str], None] | None = None
    resume_in: Path | None = None


def shares_of(
    procedures: Mapping[str, str | Procedure],
    model: OperatingModel,
    design: Design,
    seed: int | None,
    *,
    are_sent: bool = True,
) -> list[Share]:
    """Divide the runs in the same way whatever the workers. A user's function is pickled if the shares are sent."""
    shares = []
    for name, procedure in procedures.items():
        own: str | Procedure | bytes = procedure
        if isinstance(procedure, str):
            size = _RUNS_THAT_FIT if procedure in FITTING else _RUNS_OF_RULES
        else:
            own, size = (_pickled(name, procedure) if are_sent else procedure), _RUNS_OF_OWN
        for first in range(0, design.runs, size):
            runs = range(first, min(first + size, design.runs))
            shares.append(Share(name, own, runs, model.for_runs(runs), design, seed, current_spelling()))
    return shares


def _pickled(name: str, procedure: Procedure) -> bytes:
    import cloudpickle

    try:
        return bytes(cloudpickle.dumps(procedure))
    except Exception as error:  # an object's own pickling may fail in any way
        raise DataError(f"The procedure {name} cannot be sent to other processes ({error}). Use jobs=1.") from None


def gathered(
    shares: Sequence[Share], workers: Workers, stored: Progress | None = None
) -> tuple[dict[str, Array], dict[str, Counter[str]]]:
    """Give the records of all runs, and the faults, by procedure."""
    design = shares[0].design
    names = dict.fromkeys(share.name for share in shares)
    records = {name: np.empty((design.runs, RECORD_ROWS, design.years)) for name in names}
    faults = {name: Counter[str]() for name in names}

    def take(share: Share, found: Records) -> None:
        records[share.name][share.runs.start : share.runs.stop] = found.by_run
        faults[share.name].update(found.faults)
        if workers.progress:
            workers.progress(message("evaluation.step", procedure=share.name, run=share.runs.stop))

    remaining = []
    for share in shares:
        if stored and (earlier := stored.finished(share)):
            take(share, earlier)
        else:
            remaining.append(share)
    with closing(_made(remaining, workers)) as finished:
        for share, found in finished:
            if stored:
                stored.keep(share, found)
            take(share, found)
    return records, faults


def _made(shares: Sequence[Share], workers: Workers) -> Generator[tuple[Share, Records], None, None]:
    """One job is done in this process, where a user's function can be debugged."""
    if workers.jobs == 1 and workers.executor is None:
        yield from ((share, run_share(share)) for share in shares)
        return
    with closing(run_all(run_share, shares, workers.executor, workers.jobs)) as finished:
        for share, outcome in finished:
            if isinstance(outcome, BaseException):
                raise outcome if is_bug(outcome) else MachineError(f"The runs of {share.name} failed: {outcome}")
            version, worker = outcome.made_by
            if version != __version__:
                raise other_version(worker, version)
            yield share, outcome
