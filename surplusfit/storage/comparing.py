"""``compare``, which takes stored results as well as those in memory."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from .._formatting import printable
from .._results import Result
from ..advice.rules import Policy, RuleLike
from ..assessment.comparison import Comparison, compared
from ..assessment.result import Assessment, run_of_assessment
from ..assessment.runs import Run, run_in_json, run_of
from ..assessment.settings import Settings
from ..errors import DataError
from ..limits import USUAL_LEVEL
from ..models.fit import Fit
from .saved import load_any

_OUTPUTS = ("results.json", "fit.json", "project.json")


def compare(
    fits: Iterable[Any] | Mapping[str, Any],
    *,
    rule: RuleLike = "ices",
    level: float = USUAL_LEVEL,
    seed: int | None = None,
) -> Comparison:
    """Set several fits side by side.

    The rule, the level and the seed apply to a bare fit. An assessment or the output of a command keeps its own.

    Parameters
    ----------
    fits : list or dict
        The fits, or a mapping from your names to them. Each is a fit, an assessment, or the path of a file from
        :func:`save`, or of the JSON or the ``--out`` folder of ``assess``, ``fit`` or ``project``.
    rule : str, HockeyStick or dict, default "ices"
        The harvest control rule: ``"ices"``, ``"hockey-stick"``, ``"f-msy"`` or a :class:`HockeyStick`.
    level : float, default 0.95
        The level of the intervals.
    seed : int, optional
        The seed of the random numbers. Runs agree without one too.

    Returns
    -------
    Comparison
        One table, and the trajectories for :func:`plots.compare`.

    Examples
    --------
    >>> import surplusfit as sf
    >>> history = sf.load_dataset("bluefish_simulated")
    >>> fits = {curve: sf.ObservationErrorModel(history, curve=curve).fit() for curve in ("schaefer", "fox")}
    >>> list(sf.compare(fits).table.index)
    ['schaefer', 'fox']
    """
    if isinstance(fits, Result | str | os.PathLike) or not isinstance(fits, Iterable):
        raise DataError("compare takes a list of fits, or a mapping from names to fits.")
    Policy.checked(rule, None)
    settings = Settings(rule=rule, level=level, seed=seed)
    if isinstance(fits, Mapping):
        return compared({str(name): as_run(item, settings) for name, item in fits.items()})
    runs = [as_run(item, settings) for item in fits]
    return compared(dict(zip(_names(runs), runs, strict=True)))


def as_run(item: object, settings: Settings) -> Run:
    """Make a run of a fit, an assessment or a path. The settings are for the analyses that a bare fit lacks."""
    if isinstance(item, str | os.PathLike):
        return _stored(Path(item), settings)
    if isinstance(item, Fit):
        return run_of(item, settings)
    if isinstance(item, Assessment):
        return run_of_assessment(item)
    raise DataError(f"compare takes fits, assessments and the paths of saved ones, not a {type(item).__name__}.")


def is_bare_fit(path: str) -> bool:
    """Say whether a path holds a saved fit, which has no advice or intervals of its own."""
    return isinstance(load_any(_file_at(Path(path))), Fit)


def _file_at(path: Path) -> Path:
    if not os.path.isdir(path):
        return path
    return next((path / name for name in _OUTPUTS if (path / name).is_file()), path / _OUTPUTS[0])


def _stored(path: Path, settings: Settings) -> Run:
    path = _file_at(path)
    content = load_any(path)
    try:
        return run_in_json(content) if isinstance(content, dict) else as_run(content, settings)
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError):
        raise DataError(f"{printable(str(path))} holds no fit or assessment that can be compared.") from None


def _names(runs: Sequence[Run]) -> Iterator[str]:
    """Name each run by what sets it apart: its stock, its model or its last year."""
    features = [_features(run) for run in runs]
    differing = [name for name in ("stock", "model", "year") if len({own[name] for own in features}) > 1]
    seen = Counter[str]()
    for own in features:
        name = ", ".join(own[feature] for feature in differing if own[feature]).strip() or own["model"]
        seen[name] += 1
        yield name if seen[name] == 1 else f"{name} ({seen[name]})"


def _features(run: Run) -> dict[str, str]:
    year = run.row["year"]
    return {"stock": run.stock, "model": run.row["model"] or "No fit", "year": f"up to {year}" if year else ""}
