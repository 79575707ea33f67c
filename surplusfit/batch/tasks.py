"""What each stock of a batch is to be given."""

from __future__ import annotations

import hashlib
import inspect
import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from .._formatting import listed
from .._results import plain
from .._values import Keywords
from .._version import __version__
from ..assessment.run import assess, options_for, planned
from ..data.history import History, hash_of
from ..data.index import Index
from ..errors import DataError
from ..models.priors import GROWTH
from .result import Outcome, failure

_SPAN = ("first_year", "last_year")


@dataclass(frozen=True, kw_only=True)
class Task:
    name: str
    history: History
    first_year: int | None
    last_year: int | None
    options: Keywords  # of assess, which checks them for this stock
    fingerprint: str  # changes with the stock's data, its settings or the package, and with nothing else


def _task(name: str, history: History, settings: Keywords) -> Task:
    labels = (history.catch_unit, history.effort_unit, [index.unit for index in history.indices])
    content = plain([__version__, name, hash_of(history), labels, settings])
    return Task(
        name=name,
        history=history,
        first_year=settings.get("first_year"),
        last_year=settings.get("last_year"),
        options=_without_span(settings),
        fingerprint=hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest(),
    )


def _without_span(settings: Keywords) -> Keywords:
    return {name: value for name, value in settings.items() if name not in _SPAN}


def prepare(
    histories: Mapping[str, History] | Iterable[History],
    settings: Mapping[str, Keywords] | None,
    options: Keywords,
) -> tuple[list[Task], list[Outcome], list[str]]:
    """A task for each stock that was read, a failure for each that was not, and notes."""
    pairs = list(histories.items()) if isinstance(histories, Mapping) else [(h.name, h) for h in histories]
    names, settings = [name for name, _ in pairs], settings or {}
    if len(set(names)) < len(names):
        raise DataError("Two stocks share a name. Give each its own, or pass a mapping from names to histories.")
    known = (inspect.signature(assess).parameters.keys() - {"history", "progress"}) | set(_SPAN)
    if unknown := {name for own in (options, *settings.values()) for name in own} - known:
        raise DataError(f"assess has no option called {listed(sorted(unknown))}.")
    unread: Mapping[str, str] = getattr(histories, "errors", {})
    strangers = [name for name in settings if name not in names and name not in unread]
    notes = []
    if strangers:
        notes.append(f"The settings name {len(strangers)} stock(s) that are not in the data, such as {strangers[0]}.")
    tasks = [_task(name, history, _merged(options, settings.get(name, {}))) for name, history in pairs]
    return tasks, [failure(name, reason) for name, reason in unread.items()], notes


def check_options(tasks: Sequence[Task], options: Keywords) -> None:
    """Stop at once for a shared option that no stock could take, by checking it against two years of made-up data."""
    names = dict.fromkeys(index.name for task in tasks[:1] for index in task.history.abundance) or {"index": None}
    indices = tuple(Index(name, np.array([2.0, 1.0]), standard_errors=np.ones(2)) for name in names)
    tiny = History(years=np.arange(2), catch=np.ones(2), indices=indices, total_mortality=np.ones(2))
    # Whether the advice year lies ahead depends on the stock.
    planned(tiny, options_for({name: value for name, value in _without_span(options).items() if name != "advice_year"}))


def _merged(shared: Keywords, own: Keywords) -> Keywords:
    """A stock's own word on growth, as a class or as a prior, replaces the shared one in either form."""
    merged = {"state_space": False, **shared}
    priors = dict(merged.get("priors") or {})
    if own.get("resilience"):
        priors = {name: prior for name, prior in priors.items() if name not in GROWTH}
    if GROWTH & set(own.get("priors") or ()):
        merged.pop("resilience", None)
    of_models = {**(merged.get("model_options") or {}), **(own.get("model_options") or {})}
    merged |= {**own, "model_options": of_models or None, "priors": {**priors, **(own.get("priors") or {})} or None}
    return {name: value for name, value in merged.items() if value is not None}
