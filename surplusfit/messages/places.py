"""Putting the place of a fault, such as a file and a row, before what is said of it."""

from __future__ import annotations

from typing import TypeVar

from ..errors import AmbiguousError, DataError, words_of
from .message import Message, message
from .phrases import sentences

_E = TypeVar("_E", bound=DataError)


def located(place: str, fault: str) -> Message:
    return message("input_errors.at", place=place, fault=fault)


def in_row(file: str, number: int) -> Message:
    return message("input_errors.row", file=file, number=number)


def placed(place: str, error: _E, *more: str) -> _E:
    """Give the error with its place in front and any more sentences behind. A question keeps its answers."""
    error.args = (sentences(located(place, words_of(error)), *more),)
    if isinstance(error, AmbiguousError):
        error.question = located(place, error.question)
    return error
