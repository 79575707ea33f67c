"""The named sets of default priors, each with the advice and the checks that go with it."""

from __future__ import annotations

from typing import NamedTuple

from ...messages import message
from ..outline import Caution, Citation


class Preset(NamedTuple):
    name: str
    curve: str  # unless the user chooses one
    caution: Caution
    source: Citation
    source_key: str  # of the phrase that says where the priors come from
    variant: str = ""  # for the label
    is_frozen: bool = True  # whether it keeps the statuses and the advice of an earlier release


CURRENT = Preset(
    "surplusfit-0.3",
    "pella-tomlinson",
    Caution.BY_UNCERTAINTY,
    ("Ricard et al.", 2012),
    "models.learnt_priors",
    is_frozen=False,
)
RELEASE_0_2 = Preset("surplusfit-0.2", "pella-tomlinson", Caution.BY_GRADE, CURRENT.source, "models.priors_of_0_2")
JABBA = Preset(
    "jabba",
    "schaefer",
    Caution.BY_BLENDED_GRADE,
    ("Winker et al.", 2018),
    "models.jabba_priors",
    message("names.jabba_preset"),
)
PRESETS = {preset.name: preset for preset in (JABBA, RELEASE_0_2, CURRENT)}
