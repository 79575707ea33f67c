"""What each stock of a batch is to be given."""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from .._formatting import listed
from .._results import plain
from .._values import Keywords
from .._version import __version__
from ..assessment.run import planned
from ..assessment.settings import OF_ASSESS, Settings
from ..data.history import History, hash_of
from ..data.index import Index
from ..errors import DataError
from ..io.formats.grid import Source
from ..io.reader import read_histories
from ..io.sources import as_history, is_source, names_a_bundled_stock
from ..messages import message
from ..messages.spelling import Spelling, current_spelling
from ..models.priors import GROWTH
from .result import Outcome, failure

Stocks: TypeAlias = Mapping[str, History | Source] | Iterable[History | Source] | Source
_SPAN = ("first_year", "last_year")


@dataclass(frozen=True, kw_only=True)
class Task:
    name: str
    history: History
    first_year: int | None
    last_year: int | None
    options: Keywords  # of assess, which checks them for this stock
    fingerprint: str  # changes with the stock's data, its settings or the package, and with nothing else
    spelling: Spelling  # a worker spells options as its caller does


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
        spelling=current_spelling(),
    )


def _without_span(settings: Keywords) -> Keywords:
    return {name: value for name, value in settings.items() if name not in _SPAN}


def _read(stocks: Stocks) -> tuple[list[tuple[str, History]], dict[str, str]]:
    """Give each stock that can be read, with its name, and the reason for each that cannot."""
    if names_a_bundled_stock(stocks):
        stocks = [as_history(stocks)]
    elif is_source(stocks) or not isinstance(stocks, Iterable):
        stocks = read_histories(stocks)
    pairs, unread = [], dict(getattr(stocks, "errors", {}))
    sources = stocks.items() if isinstance(stocks, Mapping) else [(None, source) for source in stocks]
    for number, (name, source) in enumerate(sources, 1):
        try:
            history = as_history(source)
        except DataError as error:
            by_place = os.fspath(source) if isinstance(source, str | os.PathLike) else f"stock {number}"
            unread[by_place if name is None else name] = str(error)
        else:
            pairs.append((history.name if name is None else name, history))
    return pairs, unread


def prepare(
    histories: Stocks,
    settings: Mapping[str, Keywords] | None,
    options: Keywords,
) -> tuple[list[Task], list[Outcome], list[str]]:
    """Give a task for each stock that was read, a failure for each that was not, and notes."""
    pairs, unread = _read(histories)
    names, settings = [name for name, _ in pairs], settings or {}
    if len({*names, *unread}) < len(names) + len(unread):
        raise DataError("Two stocks share a name. Give each its own, or pass a mapping from names to histories.")
    known = {*OF_ASSESS, *_SPAN}
    if unknown := {name for own in (options, *settings.values()) for name in own} - known:
        raise DataError(f"assess has no option called {listed(sorted(unknown))}.")
    strangers = [name for name in settings if name not in names and name not in unread]
    notes: list[str] = []
    if strangers:
        notes.append(message("batch.unknown_stocks", count=len(strangers), example=strangers[0]))
    tasks = [_task(name, history, _merged(options, settings.get(name, {}))) for name, history in pairs]
    return tasks, [failure(name, reason) for name, reason in unread.items()], notes


def check_options(tasks: Sequence[Task], options: Keywords) -> None:
    """Stop at once for a shared option that no stock could take. One that suits only some stocks fails the others."""
    for task in tasks:
        if task.history.abundance:  # without an index, most options of a model are never looked at
            with suppress(DataError):
                planned(task.history.between(task.first_year, task.last_year), Settings(**task.options))
                return
    # No stock can be fitted. If the shared options fail on sound data too, then they are the cause.
    names = dict.fromkeys(index.name for task in tasks[:1] for index in task.history.abundance) or {"index": None}
    indices = tuple(Index(name, np.array([2.0, 1.0]), standard_errors=np.ones(2)) for name in names)
    made_up = History(years=np.arange(2), catch=np.ones(2), indices=indices, total_mortality=np.ones(2))
    # Whether the advice year lies ahead depends on the stock.
    shared = {name: value for name, value in _without_span(options).items() if name != "advice_year"}
    planned(made_up, Settings(**{name: value for name, value in shared.items() if value is not None}))


def _merged(shared: Keywords, own: Keywords) -> Keywords:
    """Lay a stock's own settings over the shared ones. Its prior on growth replaces a shared one of either form."""
    merged = {"state_space": False, **shared}
    priors = dict(merged.get("priors") or {})
    if own.get("resilience"):
        priors = {name: prior for name, prior in priors.items() if name not in GROWTH}
    if GROWTH & set(own.get("priors") or ()):
        merged.pop("resilience", None)
    priors |= own.get("priors") or {}
    model_options = {**(merged.get("model_options") or {}), **(own.get("model_options") or {})}
    merged |= {**own, "model_options": model_options or None, "priors": priors or None}
    return {name: value for name, value in merged.items() if value is not None}
