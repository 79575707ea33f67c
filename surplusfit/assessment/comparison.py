"""Any fits side by side: this year's and last year's, or a base case and its alternatives."""

from __future__ import annotations

import math
import os
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._formatting import listed, printable
from .._results import Result, Row, TableResult, data_frame
from .._values import USUAL_LEVEL
from ..advice.rules import HockeyStick, Policy
from ..errors import DataError
from ..io.saved import load_any
from ..models.estimates import STATES
from ..models.fit import Fit
from .options import Advising, check_drawing
from .runs import Run, Terms, run_in, run_of

if TYPE_CHECKING:
    import pandas as pd

_OUTPUTS = ("results.json", "fit.json", "project.json")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Runs(TableResult):
    """A row a run, and the years of each. ``unit`` is that of the catches."""

    unit: str
    _trajectories: tuple[Row, ...]
    _index = "run"

    @property
    def trajectories(self) -> pd.DataFrame:
        """By run and year: opening biomass, F and status, with their limits."""
        return data_frame(self._trajectories)

    def _tables(self) -> Mapping[str, Sequence[Row]]:
        return {"table": self._rows, "trajectories": self._trajectories}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Comparison(Runs):
    """``table`` has each fit's reference points and status with their limits, and its advice.

    Each status is that of the fit's own last ``year``. The columns that end in ``_common`` have it for
    ``common_year``, the last that all the fits reach, so that a revision is not taken for a change in the stock.
    """

    common_year: int | None


def trajectories_of(runs: Mapping[str, Run]) -> tuple[Row, ...]:
    return tuple({"run": name, **row} for name, run in runs.items() for row in run.trajectory)


def compare(
    fits: Iterable[Any] | Mapping[str, Any],
    *,
    rule: str | HockeyStick = "ices",
    level: float = USUAL_LEVEL,
    seed: int | None = None,
) -> Comparison:
    """Fits in one table, with their trajectories for ``plots.compare``.

    fits
        A list, or a mapping from your names for them. Each is a fit, an assessment, or a path: a file from
        :func:`save`, or the JSON or the ``--out`` folder of ``assess``, ``fit`` or ``project``.
    rule, level, seed
        For the advice and the intervals of a bare fit. An assessment or a command's output keeps its own.

    For example, ``compare({"Last year": "2025/results", "This year": fit}).table``.
    """
    if isinstance(fits, Result | str | os.PathLike) or not isinstance(fits, Iterable):
        raise DataError("compare takes a list of fits, or a mapping from names to fits.")
    Policy.checked(rule, None)
    terms = Terms(Advising(rule=rule), level=level, seed=seed)
    check_drawing(terms.replicates, level, seed)
    if isinstance(fits, Mapping):
        return compared({str(name): as_run(item, terms) for name, item in fits.items()})
    runs = [as_run(item, terms) for item in fits]
    return compared(dict(zip(_names(runs), runs, strict=True)))


def as_run(item: Any, terms: Terms) -> Run:
    if isinstance(item, str | os.PathLike):
        return _stored(Path(item), terms)
    if isinstance(item, Fit):
        return run_of(item, terms)
    if isinstance(item, Result) and hasattr(item, "headline"):
        return run_in(item.to_dict())
    raise DataError(f"compare takes fits, assessments and the paths of saved ones, not a {type(item).__name__}.")


def _stored(path: Path, terms: Terms) -> Run:
    if os.path.isdir(path):
        path = next((path / name for name in _OUTPUTS if (path / name).is_file()), path / _OUTPUTS[0])
    content = load_any(path)
    try:
        return run_in(content) if isinstance(content, dict) else as_run(content, terms)
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError):
        raise DataError(f"{printable(str(path))} holds no fit or assessment that can be compared.") from None


def _names(runs: Sequence[Run]) -> Iterator[str]:
    """From what sets each run apart."""
    traits = [
        (run.stock, run.row["model"] or "No fit", f"up to {run.row['year']}" * bool(run.row["year"])) for run in runs
    ]
    differing = [at for at, values in enumerate(zip(*traits, strict=True)) if len(set(values)) > 1] or [1]
    seen = Counter[str]()
    for own in traits:
        name = ", ".join(filter(None, (own[at] for at in differing))).strip() or own[1]
        seen[name] += 1
        yield name + f" ({seen[name]})" * (seen[name] > 1)


def compared(runs: Mapping[str, Run]) -> Comparison:
    if not runs:
        raise DataError("There are no fits to compare.")
    followed = [run for run in runs.values() if run.trajectory]
    year = min((run.row["year"] for run in followed), default=None)
    if year is not None and any(run.trajectory[0]["year"] > year for run in followed):
        year = None
    units = list(dict.fromkeys(run.unit for run in runs.values() if run.unit))
    notes = [f"{name}: {run.row['note']}" for name, run in runs.items() if run.row["note"]]
    if len(units) > 1:
        notes.insert(0, f"The catches are in {listed(units)}, and are not converted: compare the ratios alone.")
    return Comparison(
        _rows=tuple({"run": name, **run.row, **_status_in(run, year)} for name, run in runs.items()),
        _trajectories=trajectories_of(runs),
        unit=units[0] if len(units) == 1 else "",
        common_year=year,
        notes=tuple(notes),
    )


def _status_in(run: Run, year: int | None) -> Row:
    """As in a status: the biomass that the year left, and its F."""
    by_year = {row["year"]: row for row in run.trajectory}
    years = (None, None) if year is None else (year + 1, year)
    return {f"{name}_common": by_year.get(at, {}).get(name, math.nan) for name, at in zip(STATES, years, strict=True)}
