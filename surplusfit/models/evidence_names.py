"""The names of the pieces of evidence that a fit can have beside its catches, in results and in sentences."""

from __future__ import annotations

from ..messages import Message, message

INDEX, NATURAL_MORTALITY, SURVEY = "index", "natural_mortality", "survey_biomass"
TOTAL_MORTALITY, MEAN_LENGTH, KNOWN_STATUS = "total_mortality", "mean_length", "known_status"
# Those that tell the size of the stock or its F directly, which a relative index does not.
DIRECT = (SURVEY, TOTAL_MORTALITY, MEAN_LENGTH, KNOWN_STATUS)
PIECES = (INDEX, NATURAL_MORTALITY, *DIRECT)

_WORDS = {
    INDEX: "further.index",
    NATURAL_MORTALITY: "further.natural_mortality",
    SURVEY: "further.survey_biomass",
    TOTAL_MORTALITY: "further.total_mortality",
    MEAN_LENGTH: "further.mean_length",
    KNOWN_STATUS: "further.known_status",
}


def piece_words(piece: str) -> Message:
    """Name a piece as a sentence does, as in "the survey biomass"."""
    return message(_WORDS[piece])
