"""Finding what a plot draws in what it was given: an assessment holds a fit, and a fit holds a history."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from matplotlib.axes import Axes

from ..._formatting import kind_in_words, with_article
from ...errors import DataError

_Plot = TypeVar("_Plot", bound=Callable[..., Axes])
# The attributes in which one result holds another, in the order of choice.
_PARTS = (
    "history",
    "uncertainty",
    "headline",
    "fit",
    "cross_check",
    "diagnostics",
    "retrospective",
    "hindcast",
    "projection",
    "sensitivity",
    "evidence_table",
    "estimate",
    "dcac",
    "catch_msy",
)


def _is_one_of(kinds: list[str], value: object) -> bool:
    return any(kind.__name__ in kinds for kind in type(value).__mro__)


def _parts_of(value: object) -> list[Any]:
    return [getattr(value, name, None) for name in _PARTS] if _is_one_of(["Result"], value) else []


def _subject(kinds: list[str], given: object, plot: str) -> object:
    if _is_one_of(kinds, given):
        return given
    parts = _parts_of(given)
    for part in (*parts, *(inner for outer in parts for inner in _parts_of(outer))):
        if _is_one_of(kinds, part):
            return part
    if kinds == ["History"]:
        from ...io.sources import as_history

        return as_history(given)
    wanted = f"plots.{plot} draws {' or '.join(map(with_article, kinds))}"
    if _is_one_of(["Assessment"], given):
        remedy = " Call assess with sensitivity=True." if "Sensitivity" in kinds else ""
        raise DataError(f"{wanted}, and this assessment has none.{remedy}")
    remedy = " Call the model's fit() first." if _is_one_of(["Model"], given) else ""
    raise DataError(f"{wanted}, and got {kind_in_words(given)}.{remedy}")


def finding_its_subject(plot: _Plot) -> _Plot:
    """Let a plot also take any result that holds what the annotation of its first parameter names."""
    first = next(iter(inspect.signature(plot).parameters.values()))
    kinds = str(first.annotation).split(" | ")

    @wraps(plot)
    def public(*arguments: Any, **keywords: Any) -> Axes:
        if arguments:
            arguments = (_subject(kinds, arguments[0], plot.__name__), *arguments[1:])
        elif first.name in keywords:
            keywords[first.name] = _subject(kinds, keywords[first.name], plot.__name__)
        return plot(*arguments, **keywords)

    return cast(_Plot, public)
