"""``compare``, which takes stored results as well as those in memory."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from .._formatting import printable
from .._results import Result
from .._values import USUAL_LEVEL
from ..advice.rules import HockeyStick, Policy
from ..assessment.comparison import Comparison, compared
from ..assessment.options import Advising, check_interval_options
from ..assessment.runs import Run, Terms, run_in, run_of
from ..errors import DataError
from ..models.fit import Fit
from .saved import load_any

_OUTPUTS = ("results.json", "fit.json", "project.json")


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
    check_interval_options(terms.replicates, level, seed)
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
