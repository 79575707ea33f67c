"""What Catch-MSY and DB-SRA share: priors from the catches, drawing until enough stocks survive, and the result."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._results import Row, TableResult, data_frame, rows_of
from .._values import Array, FrozenMap, checked_range, positive_number, quantiles, read_only, tails, whole_number
from ..errors import DataError
from ..messages import Message, message
from .dcac import checked_catches

if TYPE_CHECKING:
    import pandas as pd

# Its two ends, or one value that is held.
Range: TypeAlias = float | tuple[float, float]
# Some draws by quantity, of the stocks that survive, with their B/K by year under ``path``.
Survivors: TypeAlias = dict[str, Array]

TITLES = {"catch-msy": "Catch-MSY", "db-sra": "DB-SRA"}
LEAST_YEARS = 5
_LEAST_KEPT = 100  # the survivors that are needed for an interval
_MOST_PATHS = 1000  # the survivors whose trajectories are kept
_MOST_DRAWS = 10_000_000
# The rest are our own defaults. The mean catch of so many years stands for the start or the end of the series.
_END_YEARS = 3
# By that catch as a share of the highest, up to each key: the range of B/K at that time.
_AT_START = {0.2: (0.8, 1.0), 0.5: (0.5, 0.9), math.inf: (0.3, 0.6)}
_AT_END = {0.5: (0.01, 0.4), math.inf: (0.3, 0.7)}
# Catches are still rising if the last are above this share of the highest, and above this multiple of the mean.
_RISING_SHARE_OF_HIGHEST, _RISING_MULTIPLE_OF_MEAN = 0.9, 1.5
_SPREAD_KEYS = {
    "uniform": "catch_methods.uniform",
    "log-uniform": "catch_methods.log_uniform",
    "any": "catch_methods.any_value",
}


class NoSurvivorsError(DataError):
    """The priors are sound, but the catches rule them out."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CatchOnly(TableResult):
    """The result of :func:`catch_msy` or :func:`db_sra`.

    Its ``table`` has a row for each quantity, with the median ``estimate`` and its ``lower`` and ``upper`` limits.
    ``ofl`` is what fishing at Fmsy would take after the last catch. It and ``final_depletion`` come mostly from the
    priors.

    Attributes
    ----------
    draws, kept : int
        The number of stocks that were drawn, and of those that could have yielded the catches.
    priors : dict
        In words, what they were drawn from.
    """

    method: str
    draws: int
    kept: int
    level: float
    priors: Mapping[str, str]
    inputs: Mapping[str, Any]
    unit: str
    _samples: Mapping[str, Array]
    _trajectory_rows: tuple[Row, ...]
    _index = "quantity"

    @property
    def msy(self) -> float:
        """The median MSY of the draws that were kept."""
        return float(self._rows[0]["estimate"])

    @property
    def samples(self) -> pd.DataFrame:
        """A row for each draw that was kept."""
        return data_frame(rows_of(self._samples))

    @property
    def kept_draws(self) -> Mapping[str, Array]:
        """The columns of ``samples`` as arrays, which need no pandas."""
        return self._samples

    @property
    def trajectory(self) -> pd.DataFrame:
        """By year: the catch, and the opening B/K with its limits."""
        return data_frame(self._trajectory_rows, "year")

    @property
    def tables(self) -> Mapping[str, Sequence[Row]]:
        return {"table": self._rows, "trajectory": self._trajectory_rows}


def checked_series(catches: ArrayLike) -> Array:
    """Check the catches, and that there are enough of them for these methods."""
    values = checked_catches(catches)
    if np.count_nonzero(values) < LEAST_YEARS:
        raise DataError(message("fit_checks.few_catches", years=np.count_nonzero(values), needed=LEAST_YEARS))
    return values


def ends_of(name: str, given: Range, most: float = math.inf) -> tuple[float, float]:
    """Check a range and give its two ends, which are equal for one number."""
    pair = np.ravel(np.asarray(given, object)).tolist()
    if len(pair) in (1, 2) and pair[0] == pair[-1]:
        low = high = positive_number(name, pair[0])
    else:
        low, high = checked_range(name, given)
    if high > most:
        hint = " It is a share of K, such as 0.8." if name.endswith("depletion") else ""
        raise DataError(f"{name} can be at most {most:g}, not {high:g}.{hint}")
    return low, high


def depletion_range(name: str, given: Range | None, catches: Array) -> tuple[tuple[float, float], Message]:
    """Give the range of ``initial_depletion`` or ``final_depletion``, and say where it comes from."""
    if given is not None:
        return ends_of(name, given, 1.0), message("catch_methods.as_given")
    if name == "initial_depletion":
        end_catches, ranges, key = catches[:_END_YEARS], _AT_START, "catch_methods.from_first_catches"
    else:
        end_catches, ranges, key = catches[-_END_YEARS:], _AT_END, "catch_methods.from_last_catches"
    share = float(end_catches.mean() / catches.max())
    ends = next(ends for top, ends in ranges.items() if share <= top)
    return ends, message(key, share=share)


def describe_range(ends: tuple[float, float], spread: str = "uniform") -> Message:
    """Describe a prior that is ``"uniform"`` or ``"log-uniform"`` over a range, or allows ``"any"`` value in it."""
    low, high = map(float, ends)
    if low == high:
        return message("catch_methods.fixed", value=low)
    return message(_SPREAD_KEYS[spread], low=low, high=high)


def exploitation_rate(f: Array, natural_mortality: Array | float) -> Array:
    """Give the share of the opening biomass that this F takes in a year."""
    z = f + natural_mortality
    return np.asarray(-f / z * np.expm1(-z))


def survivors_of(batch: Callable[[int], Survivors], draws: int, at_once: int, most_times: int) -> tuple[Survivors, int]:
    """Make so many draws, or more until enough survive. Give the survivors, and the number of draws made.

    The draws are made ``at_once`` at a time, so that only the survivors take memory.
    """
    wanted = whole_number("draws", draws, 1, _MOST_DRAWS)
    least = min(_LEAST_KEPT, wanted)
    most = max(wanted, most_times * min(wanted, 10 * at_once), at_once)
    parts, paths = [], []
    made = kept = 0
    while made < wanted or (kept < least and made < most):
        # Past the number wanted, each batch at most doubles the draws.
        remaining = wanted - made if made < wanted else made
        count = min(at_once, remaining)
        part = batch(count)
        room_for_paths = max(_MOST_PATHS - kept, 0)
        paths.append(part.pop("path")[:room_for_paths].copy())
        parts.append(part)
        made += count
        kept += len(part["msy"])
    if kept < least:
        raise NoSurvivorsError(message("catch_methods.too_few_kept", kept=kept, made=made))
    survivors = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    return {"path": np.concatenate(paths), **survivors}, made


def summarised(
    method: str,
    kept: Survivors,
    made: int,
    priors: Mapping[str, str],
    inputs: Mapping[str, Any],
    catches: Array,
    *,
    first_year: int,
    unit: str,
    level: float,
) -> CatchOnly:
    """Make the result from the survivors of ``made`` draws."""
    path = kept.pop("path")
    shares, ends = (0.5, *tails(level)), ("estimate", "lower", "upper")
    rows = [
        {"quantity": name, **dict(zip(ends, quantiles(drawn, shares).tolist(), strict=True))}
        for name, drawn in kept.items()
    ]
    by_year = dict(zip(("depletion", "depletion_lower", "depletion_upper"), quantiles(path, shares), strict=True))
    years = first_year + np.arange(len(catches) + 1)
    notes = [message("catch_methods.no_status")]
    if made > inputs["draws"]:
        notes.append(message("catch_methods.more_draws", wanted=inputs["draws"], made=made))
    if rows[0]["estimate"] > catches.max():
        notes.append(message("catch_methods.msy_above_catches"))
    recent = catches[-_END_YEARS:].mean()
    if recent > _RISING_SHARE_OF_HIGHEST * catches.max() and recent > _RISING_MULTIPLE_OF_MEAN * catches.mean():
        notes.append(message("catch_methods.catches_rising"))
    return CatchOnly(
        _rows=tuple(rows),
        _samples=FrozenMap({name: read_only(drawn) for name, drawn in kept.items()}),
        _trajectory_rows=rows_of({"year": years, "catch": np.append(catches, np.nan), **by_year}),
        notes=tuple(notes),
        method=method,
        draws=made,
        kept=len(kept["msy"]),
        level=level,
        priors=FrozenMap(priors),
        inputs=FrozenMap(inputs),
        unit=unit,
    )
