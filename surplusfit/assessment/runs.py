"""A fit in one row and one trajectory: the form in which fits are set side by side, wherever they come from."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from .._results import JsonData, Row
from .._values import USUAL_LEVEL
from ..advice.scenarios import catch_scenarios
from ..analysis.uncertainty import bootstrap
from ..errors import DataError, FitError, MachineError
from ..models.estimates import SERIES, STATES, USUAL_REPLICATES
from ..models.fit import Fit
from .options import Advising, Options

BASE = "Base case"
_SIDES = ("overfished", "overfishing")
_ENDS = ("lower", "upper")


class Run(NamedTuple):
    row: Row
    trajectory: Sequence[Row] = ()
    stock: str = ""
    unit: str = ""


class Terms(NamedTuple):
    """Those on which a fit gets its intervals and its advice."""

    advising: Advising
    replicates: int = USUAL_REPLICATES
    level: float = USUAL_LEVEL
    seed: int | None = None


def terms_of(options: Options) -> Terms:
    return Terms(options.advising, options.replicates, options.level, options.seed)


def run_of(fit: Fit, terms: Terms) -> Run:
    about = {"name": fit.history.name, "catch_unit": fit.history.catch_unit}
    found: JsonData = {"headline": fit.to_dict(), "history": about}
    try:
        intervals = bootstrap(fit, terms.replicates, level=terms.level, seed=terms.seed)
        found["uncertainty"] = intervals.to_dict()
        if fit.reliable and fit.estimates.path is not None:
            scenarios = catch_scenarios(fit, **terms.advising.of_one_year(), replicates=intervals, seed=terms.seed)
            found["projection"] = {"advice": scenarios.advice, "advice_year": scenarios.advice_year}
            found["withheld"] = scenarios.withheld
    except MachineError:
        raise
    except (FitError, DataError) as error:
        found["withheld"] = str(error)
    return run_in(found)


def no_run(reason: str) -> Run:
    return run_in({"headline": None, "problems": [reason]})


def _number(value: float | None) -> float:
    return math.nan if value is None else float(value)


def run_in(output: JsonData) -> Run:
    """From the JSON data of ``assess``, ``project`` or ``fit``, in any release."""
    fit = next((output[key] for key in ("headline", "fit") if key in output), output) or {}
    intervals, ahead, about = (output.get(key) or {} for key in ("uncertainty", "projection", "history"))
    status = fit["status"] if fit else {}
    values = {**fit.get("reference_points", {}), **status}
    limits = {row["quantity"]: row for row in intervals.get("table", ())}
    faults = [check["advice"] for check in fit.get("checks", ()) if check["severity"] == "severe" and check["advice"]]
    row: JsonData = {
        "model": str(fit.get("label", "")),
        "year": _year(status.get("year")),
        "reliable": bool(fit.get("reliable")),
    }
    row["evidence"] = str(fit.get("details", {}).get("evidence", ""))
    for name in ("msy", "b_msy", "f_msy", *STATES):
        row[name] = _number(values.get(name))
        row |= {f"{name}_{end}": _number(limits.get(name, {}).get(end)) for end in _ENDS}
    row |= {
        "level": _number(intervals.get("level")),
        "status": str(fit.get("verdict") or ""),
        **{name: bool(status[name]) if fit.get("verdict") else None for name in _SIDES},
        "advice": _number(ahead.get("advice")),
        "advice_year": _year(ahead.get("advice_year")),
        "note": str(next(filter(None, [*faults, *output.get("problems", ()), output.get("withheld")]), "")),
    }
    years = intervals.get("trajectory") or _to_the_end(fit)
    return Run(
        row, [_trajectory_row(year) for year in years], str(about.get("name", "")), str(about.get("catch_unit", ""))
    )


def other_status(row: Row, base: Row) -> bool:
    """Not in words, which differ by convention."""
    return bool(row["status"] and base["status"] and any(row[name] != base[name] for name in _SIDES))


def _year(value: int | None) -> int | None:
    return None if value is None else int(value)


def _to_the_end(fit: JsonData) -> list[Row]:
    """The fit's own trajectory, with the biomass that its last catch left."""
    if not fit or fit["status"]["b_over_b_msy"] is None:
        return []
    status = fit["status"]
    return [
        *fit["trajectory"],
        {"year": status["year"] + 1, "biomass": status["biomass"], "b_over_b_msy": status["b_over_b_msy"]},
    ]


def _trajectory_row(year: Row) -> Row:
    columns = (name + end for name in SERIES for end in ("", "_lower", "_upper"))
    return {"year": int(year["year"]), **{name: _number(year.get(name)) for name in columns}}
