"""The conventions by which a status is judged, named and coloured."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from .messages import Message, message
from .reference_points import Status

DEFAULT_CONVENTION = "us"
THRESHOLDS = ("overfished_below", "overfishing_above")
# The options of a model that say how its status is read, and change no estimate.
STATUS_OPTIONS = ("convention", *THRESHOLDS)


class Vocabulary(NamedTuple):
    """The catalogue's keys for all that speaks of the two thresholds, which some conventions name alike."""

    biomass_threshold: str  # its name in a legend
    definitions: str
    probabilities: str
    probabilities_on_weak_evidence: str
    verdict_on_weak_evidence: str
    close_on_biomass: str
    close_on_fishing: str
    close_on_both: str
    biomass_probability_caption: str
    fishing_probability_caption: str
    count_of_stocks: str


@dataclass(frozen=True, kw_only=True)
class Convention:
    """The thresholds of a status, and the catalogue's keys for its words."""

    overfished_below: float  # times Bmsy
    overfishing_above: float  # times Fmsy
    statuses: Mapping[tuple[bool, bool], str]  # by (overfished, overfishing)
    # Each of these pairs is for the good side of a threshold, and then the bad.
    biomass: tuple[str, str]
    fishing: tuple[str, str]
    vocabulary: Vocabulary
    # Whether overfishing of a sound stock has its own colour, apart from that of a low stock that is being rested.
    four_colours: bool = False


_OVERFISHED = Vocabulary(
    biomass_threshold="status.threshold",
    definitions="status.definitions",
    probabilities="status.probabilities",
    probabilities_on_weak_evidence="status.weak_probabilities",
    verdict_on_weak_evidence="status.weak_verdict",
    close_on_biomass="status.close_on_biomass",
    close_on_fishing="status.close_on_fishing",
    close_on_both="status.close_on_both",
    biomass_probability_caption="status.biomass_caption",
    fishing_probability_caption="status.fishing_caption",
    count_of_stocks="status.count_of_stocks",
)
_BELOW_TRIGGER = Vocabulary(
    biomass_threshold="status.ices_threshold",
    definitions="status.ices_definitions",
    probabilities="status.ices_probabilities",
    probabilities_on_weak_evidence="status.ices_weak_probabilities",
    verdict_on_weak_evidence="status.ices_weak_verdict",
    close_on_biomass="status.ices_close_on_biomass",
    close_on_fishing="status.ices_close_on_fishing",
    close_on_both="status.ices_close_on_both",
    biomass_probability_caption="status.ices_biomass_caption",
    fishing_probability_caption="status.ices_fishing_caption",
    count_of_stocks="status.ices_count_of_stocks",
)

CONVENTIONS = {
    "us": Convention(
        overfished_below=0.5,
        overfishing_above=1.0,
        statuses={
            (False, False): "status.us_neither",
            (False, True): "status.us_overfishing_only",
            (True, False): "status.us_overfished_only",
            (True, True): "status.us_both",
        },
        biomass=("status.not_overfished", "status.overfished"),
        fishing=("status.us_no_overfishing", "status.us_overfishing"),
        vocabulary=_OVERFISHED,
    ),
    "kobe": Convention(
        overfished_below=1.0,
        overfishing_above=1.0,
        statuses={
            (False, False): "status.kobe_neither",
            (False, True): "status.kobe_overfishing_only",
            (True, False): "status.kobe_overfished_only",
            (True, True): "status.kobe_both",
        },
        biomass=("status.not_overfished", "status.overfished"),
        fishing=("status.kobe_no_overfishing", "status.kobe_overfishing"),
        vocabulary=_OVERFISHED,
        four_colours=True,
    ),
    "ices": Convention(
        overfished_below=0.5,
        overfishing_above=1.0,
        statuses={
            (False, False): "status.ices_neither",
            (False, True): "status.ices_overfishing_only",
            (True, False): "status.ices_overfished_only",
            (True, True): "status.ices_both",
        },
        biomass=("status.ices_not_overfished", "status.ices_overfished"),
        fishing=("status.ices_no_overfishing", "status.ices_overfishing"),
        vocabulary=_BELOW_TRIGGER,
    ),
}


class ByConvention(float):
    """A threshold that the user left alone, and that therefore follows the convention.

    A model takes None to mean the same, and is saved so. Its attribute is a number, because programs read it.
    """


def status_words(status: Status, convention: str) -> Message:
    """Name a status in a convention's words."""
    sides = bool(status.overfished), bool(status.overfishing)
    return message(CONVENTIONS[convention].statuses[sides])


def vocabulary_of(convention: str) -> Vocabulary:
    return CONVENTIONS[convention].vocabulary


def tone_of(overfished: bool, overfishing: bool, convention: str) -> str:
    """Name the colour of a status, which the plots and the report share."""
    if overfished == overfishing:
        return "bad" if overfished else "good"
    return "pressed" if overfishing and CONVENTIONS[convention].four_colours else "mixed"
