"""The settings of a closed-loop test, declared once. This module loads no numerical library."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from ..assessment.declaration import Form, Range, Topic, declare, declared_in, whole_numbers
from ..limits import MOST_YEARS_AHEAD

PROCEDURES = (
    "default",
    "state-space",
    "least-squares",
    "gulland",
    "cadima",
    "garcia",
    "dcac",
    "rfb",
    "rb",
    "chr",
    "constant",
    "truth",
)
OPERATING_MODELS = ("production", "age-structured")
MOST_RUNS = 100_000
_LOOP, _STRESS = Topic.EVALUATION, Topic.STRESSES


@dataclass(frozen=True, kw_only=True)
class Stresses:
    """Ways in which the future is worse than the procedures assume."""

    overcatch: float = declare(
        _STRESS,
        Form.NUMBER,
        "The catches exceed the advice by this share",
        0.0,
        range=Range(-0.9, 5.0, "a share, such as 0.2 for 20%"),
    )
    unseen_creep: float = declare(
        _STRESS,
        Form.NUMBER,
        "The catchability of the indices rises by this share a year",
        0.0,
        range=Range(-0.2, 0.2, "a share a year, such as 0.02 for 2%, from -0.2 to 0.2"),
    )
    index_power: float = declare(
        _STRESS,
        Form.NUMBER,
        "The indices follow this power of the biomass. Below 1, they hide a decline",
        1.0,
        range=Range(0.0, 3.0, "from 0 to 3, such as 0.5"),
    )
    productivity_fall: float = declare(
        _STRESS,
        Form.NUMBER,
        "Growth, or recruitment, falls by this share when management begins",
        0.0,
        range=Range(0.0, 0.95, "a share from 0 to 0.95, such as 0.3"),
    )
    data_lag: int = declare(
        _STRESS, Form.WHOLE, "The data reach each assessment so many years late", 0, range=whole_numbers(0, 10)
    )

    def __post_init__(self) -> None:
        for name, setting in declared_in(type(self)).items():
            setting.check(getattr(self, name))


@dataclass(frozen=True, kw_only=True)
class Design(Stresses):
    """What is tested, on what, and for how long."""

    procedures: Sequence[str | Callable[..., Any]] | None = declare(
        _LOOP, Form.SERIES, "A procedure to test (each that has its inputs)", choices=PROCEDURES
    )
    operating_model: str = declare(_LOOP, Form.KEYWORD, "The true stock", "production", choices=OPERATING_MODELS)
    years: int = declare(_LOOP, Form.WHOLE, "How many years are managed", 20, range=whole_numbers(2, MOST_YEARS_AHEAD))
    runs: int = declare(_LOOP, Form.WHOLE, "How many futures are simulated", 100, range=whole_numbers(2, MOST_RUNS))
    every: int = declare(_LOOP, Form.WHOLE, "The years from one advice to the next", 2, range=whole_numbers(1, 50))


OF_STRESSES, OF_EVALUATION = declared_in(Stresses), declared_in(Design)
