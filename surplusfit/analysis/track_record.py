"""How each estimator of MSY has done against full assessments.

``track_record.json`` is written by ``tests/benchmarks/track_record.py``, from stocks of the RAM Legacy Stock Assessment
Database (Ricard et al. 2012).
"""

from __future__ import annotations

import json
import math
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from .._results import Row

LEVELS = {"below 0.5": 0.5, "0.5 to 1": 1.0, "above 1": math.inf}
ANY_LEVEL, TOO_HIGH = "any", 1.5


def level_of(f_over_f_msy: float | None) -> str:
    return next((name for name, top in LEVELS.items() if f_over_f_msy is not None and f_over_f_msy < top), ANY_LEVEL)


@cache
def every_record() -> list[Row]:
    return list(json.loads(Path(__file__).with_suffix(".json").read_text(encoding="utf-8")))


def records_of(estimators: Iterable[str], f_over_f_msy: float | None) -> tuple[Row, ...]:
    """For those that have one, the record on stocks that were fished about as hard."""
    known = {row["estimator"]: row for row in every_record() if row["f_over_f_msy"] == level_of(f_over_f_msy)}
    return tuple(known[name] for name in dict.fromkeys(estimators) if name in known)
