"""A fit's thresholds of status, and the probabilities of being beyond them, in its convention's words."""

from __future__ import annotations

from ...messages import Message, message
from ...messages.phrases import probability_words
from ...models.model import Model
from ...reference_points import LABELS

# On weak evidence, events given a probability below this happened more often than stated, in the validation.
_SMALL_PROBABILITY = 0.05


def fishing_threshold(model: Model) -> str:
    return _multiple(model.overfishing_above, LABELS["f_msy"])


def thresholds(model: Model) -> dict[str, str]:
    """Give both thresholds, by the names of the blanks that they fill."""
    return {
        "biomass_threshold": _multiple(model.overfished_below, LABELS["b_msy"]),
        "fishing_threshold": fishing_threshold(model),
    }


def _multiple(multiple: float, reference_point: str) -> str:
    if multiple == 1:
        return reference_point
    return message("status.multiple", multiple=multiple, reference_point=reference_point)


def probabilities(overfished: float, overfishing: float) -> dict[str, Message]:
    """Give both probabilities in words, by the names of the blanks that they fill."""
    return {"overfished": probability_words(overfished), "overfishing": probability_words(overfishing)}


def small_probability_warning(overfished: float, overfishing: float) -> str:
    """Give the sentence, if one is needed, that follows probabilities that rest on weak evidence."""
    return message("status.small_probability") if min(overfished, overfishing) < _SMALL_PROBABILITY else ""
