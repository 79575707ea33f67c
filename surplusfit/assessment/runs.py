"""A fit in one row and one trajectory: the form in which fits are set side by side, wherever they come from."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple, TypedDict, cast

from .._results import JsonData, Row, public_fields
from .._values import FrozenMap
from ..advice.scenarios import catch_scenarios
from ..analysis.uncertainty import Bootstrap, bootstrap
from ..errors import attempt, words_of
from ..messages import message
from ..models.estimates import SERIES, STATES
from ..models.fit import Fit, status_in_words, trajectory_rows
from .options import advice_options
from .settings import Settings

BASE = message("names.base_case")
_QUANTITIES = ("msy", "b_msy", "f_msy", *STATES)


class RunRow(TypedDict):
    """What is compared of a run. A number that it lacks is NaN."""

    model: str
    year: int | None
    reliable: bool
    evidence: str
    msy: float
    msy_lower: float
    msy_upper: float
    b_msy: float
    b_msy_lower: float
    b_msy_upper: float
    f_msy: float
    f_msy_lower: float
    f_msy_upper: float
    b_over_b_msy: float
    b_over_b_msy_lower: float
    b_over_b_msy_upper: float
    f_over_f_msy: float
    f_over_f_msy_lower: float
    f_over_f_msy_upper: float
    level: float
    status: str
    overfished: bool | None
    overfishing: bool | None
    advice: float
    advice_year: int | None
    note: str  # why the run is unreliable, or has no advice


class Run(NamedTuple):
    row: RunRow
    trajectory: Sequence[Row] = ()
    stock: str = ""
    unit: str = ""


class _Estimated(NamedTuple):
    """What a run takes from its fit."""

    label: str = ""
    reliable: bool = False
    evidence: str = ""
    values: Row = FrozenMap()  # the reference points and the status
    verdict: str = ""
    faults: Sequence[str] = ()
    trajectory: Sequence[Row] = ()


class _Intervals(NamedTuple):
    level: float | None = None
    rows: Sequence[Row] = ()
    trajectory: Sequence[Row] = ()


class Advice(NamedTuple):
    """The catch that a run advises, or the reason that there is none."""

    catch: float | None = None
    year: int | None = None
    why_none: str = ""


def run_of(fit: Fit, settings: Settings) -> Run:
    """Give a fit its intervals and its advice."""
    intervals, advice = None, Advice()
    with attempt() as analysis:
        intervals = bootstrap(fit, settings.replicates, level=settings.level, seed=settings.seed)
        if fit.reliable and fit.estimates.path is not None:
            scenarios = catch_scenarios(fit, **advice_options(settings), replicates=intervals, seed=settings.seed)
            advice = Advice(scenarios.advice, scenarios.advice_year, scenarios.withheld)
    if analysis.error:
        advice = Advice(why_none=words_of(analysis.error))
    return run_from(fit, intervals, advice, fit.history.name, fit.history.catch_unit)


def no_run(reason: str) -> Run:
    return run_from(None, None, Advice(why_none=reason))


def run_from(fit: Fit | None, intervals: Bootstrap | None, advice: Advice, stock: str = "", unit: str = "") -> Run:
    """Gather a run from analyses that are made already."""
    limits = _Intervals(intervals.level, intervals.rows, intervals.tables["trajectory"]) if intervals else _Intervals()
    return _run(_estimated_by(fit) if fit else _Estimated(), limits, advice, stock, unit)


def _estimated_by(fit: Fit) -> _Estimated:
    has_status = fit.reliable and fit.status.overfished is not None
    return _Estimated(
        label=fit.label,
        reliable=fit.reliable,
        evidence=fit.estimates.evidence or "",
        values={**public_fields(fit.reference_points), **public_fields(fit.status)},
        verdict=status_in_words(fit) if has_status else "",
        faults=[fault.advice for fault in fit.estimates.faults],
        trajectory=trajectory_rows(fit),
    )


def run_in_json(output: JsonData) -> Run:
    """Read a run from the JSON that ``assess``, ``project`` or ``fit`` wrote, in any release."""
    fit = next((output[key] for key in ("headline", "fit") if key in output), output)
    intervals, projection, history = (output.get(key) or {} for key in ("uncertainty", "projection", "history"))
    reasons = [*output.get("problems", ()), output.get("withheld") or ""]
    return _run(
        _estimated_in_json(fit) if fit else _Estimated(),
        _Intervals(intervals.get("level"), intervals.get("table", ()), intervals.get("trajectory", ())),
        Advice(projection.get("advice"), projection.get("advice_year"), str(reasons[0])),
        str(history.get("name", "")),
        str(history.get("catch_unit", "")),
    )


def _estimated_in_json(fit: JsonData) -> _Estimated:
    failed = [check for check in fit.get("checks", ()) if check["severity"] == "severe" and not check["passed"]]
    return _Estimated(
        label=str(fit.get("label", "")),
        reliable=bool(fit.get("reliable")),
        evidence=str(fit.get("details", {}).get("evidence", "")),
        values={**fit.get("reference_points", {}), **fit["status"]},
        verdict=str(fit.get("verdict") or ""),
        faults=[str(check["advice"]) for check in failed],
        trajectory=fit["trajectory"],
    )


def _run(fit: _Estimated, intervals: _Intervals, advice: Advice, stock: str, unit: str) -> Run:
    limits = {row["quantity"]: row for row in intervals.rows}
    numbers = {}
    for name in _QUANTITIES:
        numbers[name] = _number(fit.values.get(name))
        numbers |= {f"{name}_{end}": _number(limits.get(name, {}).get(end)) for end in ("lower", "upper")}
    row = {
        "model": fit.label,
        "year": _year(fit.values.get("year")),
        "reliable": fit.reliable,
        "evidence": fit.evidence,
        **numbers,
        "level": _number(intervals.level),
        "status": fit.verdict,
        "overfished": bool(fit.values["overfished"]) if fit.verdict else None,
        "overfishing": bool(fit.values["overfishing"]) if fit.verdict else None,
        "advice": _number(advice.catch),
        "advice_year": _year(advice.year),
        "note": fit.faults[0] if fit.faults else advice.why_none,
    }
    years = intervals.trajectory or _to_the_end(fit)
    return Run(cast(RunRow, row), [_trajectory_row(year) for year in years], stock, unit)


def has_other_status(row: RunRow, base: RunRow) -> bool:
    """Say whether two runs with a status lie on different sides of a threshold."""
    if row["overfished"] is None or base["overfished"] is None:
        return False
    return (row["overfished"], row["overfishing"]) != (base["overfished"], base["overfishing"])


def _number(value: float | None) -> float:
    return float(value) if value is not None and math.isfinite(value) else math.nan


def _year(value: int | None) -> int | None:
    return None if value is None else int(value)


def _to_the_end(fit: _Estimated) -> list[Row]:
    """Give the fit's own trajectory, with the biomass that its last catch left."""
    status = fit.values
    if status.get("b_over_b_msy") is None:
        return []
    after = {"year": status["year"] + 1, "biomass": status["biomass"], "b_over_b_msy": status["b_over_b_msy"]}
    return [*fit.trajectory, after]


def _trajectory_row(year: Row) -> Row:
    columns = (name + end for name in SERIES for end in ("", "_lower", "_upper"))
    return {"year": int(year["year"]), **{name: _number(year.get(name)) for name in columns}}
