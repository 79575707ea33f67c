"""What a failed check suggests, less all that the user has done already."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from enum import Enum
from typing import Any

from ..messages import message
from .priors import GROWTH


class Remedy(Enum):
    """Something that a user can do for a fit. Its value is the key of the words for it."""

    GROWTH = "remedies.growth"
    START = "remedies.start"
    SIGMA = "remedies.sigma"
    FIXED_SHAPE = "remedies.fixed_shape"
    MORE_STEPS = "remedies.more_steps"
    MORE_DRAWS = "remedies.more_draws"
    FEWER_INDICES = "remedies.fewer_indices"
    STATE_SPACE = "remedies.state_space"


def remedies_used(options: Mapping[str, Any], *, has_fixed_shape: bool, indices: int) -> frozenset[Remedy]:
    """Find the remedies that a model's options hold already."""
    with_priors = [name for name, prior in (options.get("priors") or {}).items() if prior is not None]
    given = {*with_priors, *(options.get("fixed") or ())}
    used = {
        Remedy.GROWTH: options.get("resilience") or given & GROWTH,
        Remedy.START: options.get("initial_depletion") or given & {"initial_depletion", "B0"},
        Remedy.SIGMA: any(name.startswith("sigma") or name.endswith("noise_ratio") for name in given),
        Remedy.FIXED_SHAPE: has_fixed_shape or "m" in given,
        Remedy.FEWER_INDICES: indices < 2,
    }
    return frozenset(remedy for remedy, is_used in used.items() if is_used)


def suggestion(used: Collection[Remedy], *remedies: Remedy) -> str:
    """Give a sentence that suggests those of the remedies that are not used yet, or else more data."""
    left = [message(remedy.value) for remedy in remedies if remedy not in used]
    return message("remedies.try", remedies=left) if left else message("remedies.more_data")
