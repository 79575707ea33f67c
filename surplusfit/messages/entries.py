"""What the catalogue holds for each key."""

from __future__ import annotations

from enum import StrEnum
from typing import NamedTuple

# In place of a key, for the words that stand in the declarations of the settings and of the bundled data.
DECLARED = "declared"


class Kind(StrEnum):
    """What a message is about, where that decides whether and where it is shown."""

    NOTE = "note"
    CHOICE_OF_FIT = "choice of fit"  # it only says which fit is the base case, or stands beside it
    STEP_LEFT_OUT = "step left out"  # a step of the assessment could not be done
    DATA_LEFT_OUT = "data left out"  # a series was dropped from the data
    NO_EFFECT = "no effect"  # an option had nothing to act on
    CLOSURE = "closure"  # why the advice is to catch nothing
    UNRELIABLE_FIT = "unreliable fit"  # the result was made from a fit that failed a diagnostic


class Entry(NamedTuple):
    """A sentence with blanks. As in gettext, ``plural`` takes its place unless the value ``count`` is 1."""

    text: str
    plural: str | None = None
    kind: Kind = Kind.NOTE
