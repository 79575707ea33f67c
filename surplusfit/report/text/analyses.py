"""How intervals, diagnostics and the cross-check read."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from ..._formatting import percent, significant
from ..._results import Row
from ...analysis.cross_check import CrossCheck, latest_rows
from ...analysis.cross_check_effects import EFFECTS
from ...analysis.diagnostics import Diagnostics
from ...analysis.likelihood_profile import Profile
from ...analysis.retrospective import Hindcast, Retrospective
from ...analysis.track_record import ANY_LEVEL, TOO_HIGH
from ...analysis.uncertainty import Bootstrap, open_by_failures
from ...messages import Message, message
from ...messages.phrases import labelled, sentences, span
from ...models.estimates import Draws
from ...models.fit import Fit, unit_in
from ...reference_points import COLLAPSE_POINTS, LABELS
from .section import Section, shown

# By the columns of a cross-check that hold them, the headings of the three causes of a difference.
CAUSE_HEADINGS = dict(zip(EFFECTS, ("Disequilibrium", "Fmsy", "Formula"), strict=True))
_RESULT_BY_SEVERITY = {"severe": "FAILED", "caution": "warning"}
_ROUNDS_TO_ALL = 0.995  # the share above which a whole percentage is 100


def interval_text(intervals: Bootstrap, quantity: str) -> Message:
    """Give the interval of one quantity, with a star on each end at which it is open."""
    row = next(row for row in intervals.rows if row["quantity"] == quantity)

    def marked(end: str, limit: float) -> float | Message:
        is_open = f"{quantity}_{end}" in intervals.set_by_bounds or quantity in open_by_failures(intervals)
        return message("words.starred", limit=limit) if is_open else limit

    return message("words.span", low=marked("lower", row["lower"]), high=marked("upper", row["upper"]))


def bound_notes(intervals: Bootstrap, quantities: Collection[str]) -> list[str]:
    """Explain the star, if the interval of any of these quantities has one."""
    if any(name in quantities for name in open_by_failures(intervals)):
        return [message("refits.limits_open", share=intervals.failed / intervals.replicates)]
    starred = {limit.rpartition("_")[0] for limit in intervals.set_by_bounds}
    return [] if starred.isdisjoint(quantities) else [message("verdict.limit_at_bound")]


def collapse_notes(fit: Fit, draws: Draws) -> list[str]:
    """Give the share of the draws that have a point of collapse, if the fit shows one and some draws lack it."""
    names = [LABELS[name] for name in COLLAPSE_POINTS if name in fit.values]
    if not names or "f_collapse" not in draws.values:
        return []
    share = float(np.mean(np.isfinite(draws.values["f_collapse"])))
    if share > _ROUNDS_TO_ALL:
        return []
    key = "refits.collapse_in_some_draws" if fit.estimates.posterior else "refits.collapse_in_some_replicates"
    return [message(key, names=names, share=share)]


def bootstrap_sections(intervals: Bootstrap, without: Collection[str] = ()) -> list[Section]:
    shown_rows = (row for row in intervals.rows if row["quantity"] not in without)
    estimates = {row["quantity"]: row["estimate"] for row in shown_rows if row["lower"] != row["upper"]}
    rows = [
        {
            "Quantity": LABELS.get(name, name),
            "Estimate": estimate,
            "Interval": interval_text(intervals, name),
            "Unit": unit_in(intervals.fit, name),
        }
        for name, estimate in estimates.items()
    ]
    method = message(
        "chapters.bootstrap_method",
        method=intervals.method,
        replicates=intervals.replicates,
        failed=intervals.failed,
        at_bound=intervals.at_bound,
    )
    notes = [*bound_notes(intervals, estimates), *collapse_notes(intervals.fit, intervals.draws), *intervals.notes]
    return [Section(f"{intervals.level:.0%} intervals", [method], rows, notes)]


def profile_title(result: Profile) -> str:
    kind = "Marginal posterior" if result.kind == "posterior" else "Likelihood profile"
    return f"{kind} of {LABELS.get(result.quantity, result.quantity)}"


def profile_sections(result: Profile) -> list[Section]:
    lower, upper = (message("chapters.no_limit") if end is None else end for end in (result.lower, result.upper))
    text = message("chapters.profile", estimate=result.estimate, level=result.level, lower=lower, upper=upper)
    return [Section(profile_title(result), [text], notes=result.notes)]


def retrospective_sections(result: Retrospective) -> list[Section]:
    if not result.rows:
        return [Section("Retrospective", notes=result.notes)]
    names = [name for name in ("msy", "b_over_b_msy", "f_over_f_msy") if name in result.mohns_rho]

    def by_quantity(rho: Mapping[str, float]) -> list[Message]:
        return [message("chapters.rho_of_quantity", rho=rho[name], name=LABELS[name]) for name in names]

    text = [message("chapters.mohns_rho", values=by_quantity(result.mohns_rho))]
    is_reliable = [row["reliable"] for row in result.rows if not row["failed"]]
    if any(is_reliable) and not all(is_reliable):
        text.append(message("chapters.mohns_rho_of_reliable_runs", values=by_quantity(result.mohns_rho_reliable)))
    headings = {"peel": "Years removed", "last_year": "Last year", **{name: LABELS[name] for name in names}}
    rows = shown(result.rows, headings | {"reliable": "Reliable"})
    return [Section("Retrospective", text, rows, result.notes)]


def hindcast_sections(result: Hindcast) -> list[Section]:
    text = message("chapters.hindcast_better" if result.mase < 1 else "chapters.hindcast_no_better", mase=result.mase)
    headings = {
        "series": "Index",
        "year": "Year",
        "observed": "Observed",
        "predicted": "Predicted",
        "naive": "Last value",
    }
    return [Section("Hindcast", [text], shown(result.rows, headings), result.notes)]


def diagnostics_sections(result: Diagnostics) -> list[Section]:
    return [checks_section(result.rows)]


def checks_section(checks: Sequence[Row]) -> Section:
    rows = [
        {
            "Check": row["name"].replace("_", " "),
            "Value": row["value"],
            "Threshold": row["threshold"],
            "Result": "passed" if row["passed"] else _RESULT_BY_SEVERITY[row["severity"]],
        }
        for row in checks
    ]
    return Section("Checks", rows=rows, notes=[row["advice"] for row in checks if not row["passed"]])


def _notes_on_estimators(rows: Sequence[Row]) -> list[str]:
    notes = (
        message("chapters.note_on_estimator", estimator=row["estimator"], note=row["note"])
        for row in rows
        if row["note"]
    )
    return list(dict.fromkeys(notes))


def record_cells(record: Row | None) -> dict[str, str]:
    """Give the cells on an estimator's past performance."""
    if record is None:
        return {"Past performance": "-", "Too high": "-"}
    ratio, lower, upper = (significant(record[name], 2) for name in ("ratio", "lower", "upper"))
    return {"Past performance": f"{ratio} ({lower}-{upper})", "Too high": percent(record["too_high"])}


def record_notes(records: Sequence[Row]) -> list[str]:
    """Explain the cells on past performance, if there are any."""
    if not records:
        return []
    level = records[0]["f_over_f_msy"]
    if level == ANY_LEVEL:
        meaning = message("chapters.past_performance")
    else:
        meaning = message("chapters.past_performance_at_level", level=level)
    return [sentences(meaning, message("chapters.too_high", ratio=TOO_HIGH))]


def cross_check_sections(result: CrossCheck) -> list[Section]:
    latest = latest_rows(result)
    records = {record["estimator"]: record for record in result.tables["records"]}
    rows = []
    for row in latest:
        cells = {"Estimator": row["estimator"], labelled("MSY", result.unit): row["msy"], "Ratio": row["ratio"]}
        if "ratio_lower" in row:
            cells["Ratio's interval"] = span(row["ratio_lower"], row["ratio_upper"])
        cells |= {heading: row[cause] for cause, heading in CAUSE_HEADINGS.items()}
        if records:
            cells |= record_cells(records.get(row["estimator"]))
        rows.append(cells)
    text = [message("chapters.cross_check", year=latest[0]["year"], msy=result.msy), result.explanation]
    if result.compared_with:
        key = "cross_checking.compared_with_other_fit" if result.is_refitted else "cross_checking.compared_with"
        text.insert(0, message(key, model=result.compared_with))
    notes = [*_notes_on_estimators(latest), *record_notes(list(records.values())), *result.notes]
    return [Section("Data-poor cross-check", text, rows, notes), *_survey_sections(result)]


def _survey_sections(result: CrossCheck) -> list[Section]:
    rows = result.tables["survey"]
    if not rows:
        return []
    headings = {
        "year": "Year",
        "estimator": "Estimator",
        "survey_biomass": "Survey biomass",
        "fitted_biomass": "Fitted biomass",
        "msy": labelled("MSY", result.unit),
        "ratio": "Ratio",
    }
    title = "On the survey biomass, which is independent evidence"
    return [Section(title, rows=shown(rows, headings), notes=_notes_on_estimators(rows))]
