"""What is known of a species' natural mortality, and what that says of its Fmsy."""

from __future__ import annotations

import re
from typing import NamedTuple

from ._values import Values, positive_number
from .errors import DataError, brief

# Fmsy over M, both as instantaneous rates (Zhou et al. 2012).
GROUPS = {"bony-fish": 0.87, "shark-or-ray": 0.41}
USUAL_GROUP = "bony-fish"
_OTHER_NAMES = {
    "bony-fish": r"(bony-?)?fish(es)?|bony|teleost(s|ei)?",
    "shark-or-ray": r"(shark|ray|skate)s?(-(or|and)-rays?)?|elasmobranch(s|ii)?|chondrichthy(ans?|es)",
}
_M_TIMES_AGE = 5.40  # Hamel and Cope (2022)
# Standard deviations of ln M. The first is our own choice, the second is Hamel and Cope's, and the third is half
# the distance between the rough limits of Pauly's formula.
GIVEN_SD, FROM_AGE_SD, PAULY_SD = 0.3, 0.31, 0.56
# A year's catch is a share F (1 - exp(-Z))/Z of the opening biomass. F/(1 + 0.6 Z) is within 5% of that for any Z
# up to 2, and can be solved for Z.
DECAY = 0.6


class Mortality(NamedTuple):
    """An estimate of M per year, with the standard deviation of its log."""

    median: float
    spread: float


def group_called(name: object) -> str:
    """Give the group of animals that a name stands for."""
    words = re.sub(r"[\s_-]+", "-", name.strip().lower()) if isinstance(name, str) else ""
    for group, pattern in _OTHER_NAMES.items():
        if re.fullmatch(pattern, words):
            return group
    raise DataError(f"group must be {' or '.join(GROUPS)}, not {brief(name)}. For any other animal, leave it out.")


def mortality_from_age(max_age: float) -> float:
    """Give M from the oldest age in years (Hamel and Cope 2022)."""
    return _M_TIMES_AGE / positive_number("max_age", max_age)


def f_msy_from_mortality(natural_mortality: Values, group: str = USUAL_GROUP) -> Values:
    """Give the usual Fmsy for an M, as the share of the opening biomass that is caught."""
    fishing = GROUPS[group] * natural_mortality
    return fishing / (1 + DECAY * (fishing + natural_mortality))
