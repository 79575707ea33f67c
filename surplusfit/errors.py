"""The errors and the warning that surplusfit raises."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

from .limits import HUGE

_LONGEST_SHOWN = 60  # characters


class SurplusfitError(Exception):
    """Base of every error that surplusfit raises on purpose."""


class DataError(SurplusfitError, ValueError):
    """The data or an option cannot be used. The message gives the place, the cause and the remedy."""


class Answer(NamedTuple):
    """One way to read a file: in words, and as the options of the reader that choose it."""

    label: str
    options: Mapping[str, object]


class AmbiguousError(DataError):
    """A file can be read in several ways. A front that can ask the user shows ``question``, and not the error."""

    def __init__(self, text: str, question: str = "", answers: Sequence[Answer] = ()) -> None:
        super().__init__(text)
        self.question, self.answers = question, answers


class FitError(SurplusfitError):
    """A fit or an analysis cannot be made at all. One that runs but is doubtful comes back unreliable."""


class MachineError(SurplusfitError):
    """The machine failed, as when a disk is full or a cluster is lost. It says nothing of the stock."""


class WriteError(MachineError, DataError):
    """A file cannot be written. Programs may catch it as either kind."""


class TooLargeError(MachineError, DataError):
    """A job is refused before it starts, since it needs more memory than there is."""


class SurplusfitWarning(UserWarning):
    """A formula gave a number that should not be taken at face value."""


def words_of(error: BaseException) -> str:
    """Give the text of an error. Unlike ``str``, this keeps a message as it is, so that it can be translated."""
    return error.args[0] if len(error.args) == 1 and isinstance(error.args[0], str) else str(error)


def brief(value: object) -> str:
    """Show a value in an error on one short line, however large it is."""
    if isinstance(value, int) and abs(value) > HUGE:
        return "a number of more than 50 digits"
    text = " ".join(repr(value).split())
    return text if len(text) <= _LONGEST_SHOWN else f"{text[: _LONGEST_SHOWN - 3]}..."


@dataclass
class Attempt:
    """How a step that may fail has ended: with an ``error``, or with None."""

    error: SurplusfitError | None = None


@contextmanager
def attempt() -> Iterator[Attempt]:
    """Catch a failure that is due to the data or the fit. A fault of the machine goes on to the caller.

    Some faults of the machine are data errors too, so a plain handler would blame them on the stock.
    """
    outcome = Attempt()
    try:
        yield outcome
    except MachineError:
        raise
    except SurplusfitError as error:
        outcome.error = error
