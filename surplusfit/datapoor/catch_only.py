"""What Catch-MSY and DB-SRA share: priors from the catches, drawing until enough stocks survive, and the result."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._formatting import significant
from .._results import Row, TableResult, data_frame, rows_of
from .._values import Array, FrozenMap, checked_range, positive_number, quantiles, read_only, tails, whole_number
from ..errors import DataError
from .dcac import checked_catches

if TYPE_CHECKING:
    import pandas as pd

# Its two ends, or one value that is held.
Range: TypeAlias = float | tuple[float, float]
# Some draws by quantity, of the stocks that survive, with their B/K by year under ``path``.
Survivors: TypeAlias = dict[str, Array]

TITLES = {"catch-msy": "Catch-MSY", "db-sra": "DB-SRA"}
LEAST_YEARS = 5
_LEAST_KEPT, _MOST_PATHS, _MOST_DRAWS = 100, 1000, 10_000_000
# By the first, and the last, three years' catch as a share of the highest: the range of B/K at that time.
_AT_START = {0.2: (0.8, 1.0), 0.5: (0.5, 0.9), math.inf: (0.3, 0.6)}
_AT_END = {0.5: (0.01, 0.4), math.inf: (0.3, 0.7)}
NO_STATUS = (
    "Catches alone give no status. The final B/K is mostly the prior on it, since low catches may mean a small stock "
    "or little fishing. MSY is steadier, but the stock may be too small to yield it now."
)


class NoSurvivorsError(DataError):
    """The priors are sound, but the catches rule them out."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CatchOnly(TableResult):
    """``table`` has a row a quantity: its median ``estimate`` and its ``lower`` and ``upper`` limits.

    Of ``draws`` stocks, ``kept`` could have yielded the catches. ``priors`` say in words what they were drawn from.
    ``ofl`` is what fishing at Fmsy would take after the last catch. It and ``final_depletion`` are mostly prior.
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
        """The median."""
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


def long_enough(catches: ArrayLike) -> Array:
    values = checked_catches(catches)
    if np.count_nonzero(values) < LEAST_YEARS:
        raise DataError(
            f"There are {np.count_nonzero(values)} years with a catch, and at least {LEAST_YEARS} are needed."
        )
    return values


def ends_of(name: str, given: Range, most: float = math.inf) -> tuple[float, float]:
    pair = np.ravel(np.asarray(given, object)).tolist()
    if len(pair) in (1, 2) and pair[0] == pair[-1]:
        low = high = positive_number(name, pair[0])
    else:
        low, high = checked_range(name, given)
    if high > most:
        raise DataError(f"{name} can be at most {most:g}, not {high:g}.")
    return low, high


def depletion_range(name: str, given: Range | None, catches: Array) -> tuple[tuple[float, float], str]:
    """That of ``initial_depletion`` or ``final_depletion``, and where it comes from."""
    if given is not None:
        return ends_of(name, given, 1.0), "as given"
    when, years, table = (
        ("first", catches[:3], _AT_START) if name.startswith("initial") else ("last", catches[-3:], _AT_END)
    )
    share = float(years.mean() / catches.max())
    ends = next(ends for top, ends in table.items() if share <= top)
    return ends, f"since the {when} three catches average {share:.0%} of the highest"


def range_words(ends: tuple[float, float], spread: str = "uniform") -> str:
    low, high = map(significant, ends)
    return f"held at {low}" if ends[0] == ends[1] else f"{spread} from {low} to {high}"


def exploitation_rate(f: Array, natural_mortality: Array | float) -> Array:
    """The share of the opening biomass that this F takes in a year."""
    z = f + natural_mortality
    return np.asarray(-f / z * np.expm1(-z))


def survivors_of(batch: Callable[[int], Survivors], draws: int, at_once: int, most_times: int) -> tuple[Survivors, int]:
    """Those of so many draws, or of more until there are enough; and the number made. Only survivors take memory."""
    wanted = whole_number("draws", draws, 1, _MOST_DRAWS)
    least, parts, paths, made, kept = min(_LEAST_KEPT, wanted), [], [], 0, 0
    most = max(wanted, most_times * min(wanted, 10 * at_once), at_once)
    while made < wanted or (kept < least and made < most):
        count = min(at_once, wanted - made if made < wanted else max(wanted, made))
        part = batch(count)
        paths.append(part.pop("path")[: max(_MOST_PATHS - kept, 0)].copy())
        parts.append(part)
        made, kept = made + count, kept + len(part["msy"])
    if kept < least:
        raise NoSurvivorsError(
            f"Only {kept} of {made:,} stocks drawn from these priors could have yielded the catches and ended at that "
            "depletion. Widen the priors, above all that on the final depletion."
        )
    return {
        "path": np.concatenate(paths),
        **{name: np.concatenate([part[name] for part in parts]) for name in parts[0]},
    }, made


def summarised(
    method: str,
    kept: Survivors,
    made: int,
    priors: Mapping[str, str],
    inputs: Mapping[str, Any],
    catches: Array,
    labels: tuple[int, str, float],
) -> CatchOnly:
    """``labels`` are the first year, the unit and the level."""
    (first_year, unit, level), path = labels, kept.pop("path")
    shares, ends = (0.5, *tails(level)), ("estimate", "lower", "upper")
    rows = [
        {"quantity": name, **dict(zip(ends, quantiles(drawn, shares).tolist(), strict=True))}
        for name, drawn in kept.items()
    ]
    by_year = dict(zip(("depletion", "depletion_lower", "depletion_upper"), quantiles(path, shares), strict=True))
    years = first_year + np.arange(len(catches) + 1)
    notes = [NO_STATUS]
    if made > inputs["draws"]:
        notes.append(f"Too few of {inputs['draws']:,} draws survived, so {made:,} were made.")
    if rows[0]["estimate"] > catches.max():
        notes.append("This MSY is above the highest catch ever taken, so no data show that the stock can bear it.")
    if catches[-3:].mean() > 0.9 * catches.max() and catches[-3:].mean() > 1.5 * catches.mean():
        notes.append("The catches are still rising, so they say little of where MSY lies.")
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
