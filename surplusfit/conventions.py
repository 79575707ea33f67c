"""The conventions by which a status is judged, named and coloured."""

from __future__ import annotations

from dataclasses import dataclass

from .reference_points import Status

DEFAULT_CONVENTION = "us"
THRESHOLDS = ("overfished_below", "overfishing_above")
# The options of a model that say how its status is read, and change no estimate.
STATUS_OPTIONS = ("convention", *THRESHOLDS)


@dataclass(frozen=True, kw_only=True)
class Convention:
    """Each pair of phrases is for the good side of a threshold, and then the bad."""

    overfished_below: float  # times Bmsy
    overfishing_above: float  # times Fmsy
    threshold: str  # what the line on biomass is called
    biomass: tuple[str, str]
    fishing: tuple[str, str]
    # As in "the stock is ..." and "the chance of ...".
    low_biomass: str
    high_fishing: str
    # Whether overfishing of a sound stock has its own colour, apart from that of a low stock that is being rested.
    four_colours: bool = False


CONVENTIONS = {
    "us": Convention(
        overfished_below=0.5,
        overfishing_above=1.0,
        threshold="Overfished",
        biomass=("Not overfished", "Overfished"),
        fishing=("no overfishing", "overfishing is occurring"),
        low_biomass="overfished",
        high_fishing="overfishing",
    ),
    "kobe": Convention(
        overfished_below=1.0,
        overfishing_above=1.0,
        threshold="Overfished",
        biomass=("Not overfished", "Overfished"),
        fishing=("not subject to overfishing", "subject to overfishing"),
        low_biomass="overfished",
        high_fishing="overfishing",
        four_colours=True,
    ),
    "ices": Convention(
        overfished_below=0.5,
        overfishing_above=1.0,
        threshold="MSY Btrigger",
        biomass=("Stock size is above MSY Btrigger", "Stock size is below MSY Btrigger"),
        fishing=("fishing pressure is sustainable", "fishing pressure is too high"),
        low_biomass="below MSY Btrigger",
        high_fishing="too high a fishing pressure",
    ),
}


class ByConvention(float):
    """A threshold that the user left alone, and that therefore follows the convention.

    A model takes None to mean the same, and is saved so. Its attribute is a number, because programs read it.
    """


def status_words(status: Status, convention: str) -> str:
    words = CONVENTIONS[convention]
    link = "and" if status.overfished == status.overfishing else "but"
    return f"{words.biomass[bool(status.overfished)]}, {link} {words.fishing[bool(status.overfishing)]}"


def tone_of(overfished: bool, overfishing: bool, convention: str) -> str:
    """The name of a status's colour, which the plots and the report share."""
    if overfished == overfishing:
        return "bad" if overfished else "good"
    return "pressed" if overfishing and CONVENTIONS[convention].four_colours else "mixed"
