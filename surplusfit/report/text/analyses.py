"""How intervals, diagnostics and the cross-check read."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence

from ..._formatting import labelled, percent, significant
from ..._results import Row
from ...analysis.cross_check import CAUSES, CrossCheck, latest_rows
from ...analysis.diagnostics import Diagnostics
from ...analysis.likelihood_profile import Profile
from ...analysis.retrospective import Hindcast, Retrospective
from ...analysis.track_record import ANY_LEVEL, TOO_HIGH
from ...analysis.uncertainty import Bootstrap
from ...messages.phrases import span
from ...models.fit import unit_in
from ...reference_points import LABELS
from .section import Section, shown


def interval_text(intervals: Bootstrap, quantity: str) -> str:
    row = next(row for row in intervals.rows if row["quantity"] == quantity)
    marks = {end: "*" if f"{quantity}_{end}" in intervals.set_by_bounds else "" for end in ("lower", "upper")}
    return " to ".join(significant(row[end]) + mark for end, mark in marks.items())


def bound_notes(intervals: Bootstrap, quantities: Collection[str]) -> list[str]:
    """What the star means, if any of these quantities has one."""
    if any(limit.rpartition("_")[0] in quantities for limit in intervals.set_by_bounds):
        return ["A limit marked * is set by a bound on the parameters, not by the data: read it as open."]
    return []


def bootstrap_sections(intervals: Bootstrap) -> list[Section]:
    estimates = {row["quantity"]: row["estimate"] for row in intervals.rows if row["lower"] != row["upper"]}
    rows = [
        {
            "Quantity": LABELS.get(name, name),
            "Estimate": estimate,
            "Interval": interval_text(intervals, name),
            "Unit": unit_in(intervals.fit, name),
        }
        for name, estimate in estimates.items()
    ]
    counts = f"{intervals.replicates:,} replicates: {intervals.failed} failed, {intervals.at_bound} at a bound."
    notes = [*bound_notes(intervals, estimates), *intervals.notes]
    return [Section(f"{intervals.level:.0%} intervals", [f"Method: {intervals.method}, {counts}"], rows, notes)]


def profile_title(result: Profile) -> str:
    kind = "Marginal posterior" if result.kind == "posterior" else "Likelihood profile"
    return f"{kind} of {LABELS.get(result.quantity, result.quantity)}"


def profile_sections(result: Profile) -> list[Section]:
    lower, upper = ("no limit" if end is None else significant(end) for end in (result.lower, result.upper))
    text = f"Estimate {significant(result.estimate)}; {result.level:.0%} interval from {lower} to {upper}."
    return [Section(profile_title(result), [text], notes=result.notes)]


def retrospective_sections(result: Retrospective) -> list[Section]:
    names = [name for name in ("msy", "b_over_b_msy", "f_over_f_msy") if name in result.mohns_rho]

    def sizes(rho: Mapping[str, float]) -> str:
        return ", ".join(f"{significant(rho[name], 2)} for {LABELS[name]}" for name in names)

    text = [f"Mohn's rho: {sizes(result.mohns_rho)}."]
    if len({row["reliable"] for row in result.rows if not row["failed"]}) > 1:
        text.append(f"Without the unreliable peels: {sizes(result.mohns_rho_reliable)}.")
    headings = {"peel": "Years removed", "last_year": "Last year", **{name: LABELS[name] for name in names}}
    rows = shown(result.rows, headings | {"reliable": "Reliable"})
    return [Section("Retrospective", text, rows, result.notes)]


def hindcast_sections(result: Hindcast) -> list[Section]:
    skill = "better" if result.mase < 1 else "no better"
    text = f"MASE {significant(result.mase, 2)}: the model predicts the index {skill} than its last value does."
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
    failures = {"severe": "FAILED", "caution": "caution"}
    rows = [
        {
            "Check": row["name"].replace("_", " "),
            "Value": row["value"],
            "Threshold": row["threshold"],
            "Result": "passed" if row["passed"] else failures[row["severity"]],
        }
        for row in checks
    ]
    return Section("Checks", rows=rows, notes=[row["advice"] for row in checks if not row["passed"]])


def _remarks(rows: Sequence[Row]) -> list[str]:
    return list(dict.fromkeys(f"{row['estimator']}: {row['note']}" for row in rows if row["note"]))


def record_cells(record: Row | None) -> dict[str, str]:
    if record is None:
        return {"Record": "-", "Too high": "-"}
    limits = "-".join(significant(record[end], 2) for end in ("lower", "upper"))
    return {"Record": f"{significant(record['ratio'], 2)} ({limits})", "Too high": percent(record["too_high"])}


def record_notes(records: Sequence[Row]) -> list[str]:
    if not records:
        return []
    level = records[0]["f_over_f_msy"]
    among = "" if level == ANY_LEVEL else f" with F/Fmsy {level}, as this stock has"
    return [
        f"The record is each estimator's median ratio to the MSY of full assessments{among}, with the range that held "
        f"80% of them. Too high is more than {TOO_HIGH:g} times it. Those that need a biomass were given the "
        "assessment's own, which flatters them."
    ]


def cross_check_sections(result: CrossCheck) -> list[Section]:
    msy, latest, rows = labelled("MSY", result.unit), latest_rows(result), []
    records = {record["estimator"]: record for record in result.tables["records"]}
    for row in latest:
        cells = {"Estimator": row["estimator"], msy: row["msy"], "Ratio": row["ratio"]}
        if "ratio_lower" in row:
            cells["Ratio's interval"] = span(row["ratio_lower"], row["ratio_upper"])
        effects = zip(("Disequilibrium", "Fmsy", "Formula"), CAUSES, strict=True)
        cells |= {heading: row[cause] for heading, cause in effects}
        rows.append(cells | (record_cells(records.get(row["estimator"])) if records else {}))
    intro = (
        f"What each estimator would say in {latest[0]['year']}, against the fit's MSY of "
        f"{significant(result.msy)}. The ratio is the product of disequilibrium, Fmsy and formula."
    )
    sections = [
        Section(
            "Data-poor cross-check",
            [intro, result.explanation],
            rows,
            [*_remarks(latest), *record_notes(list(records.values())), *result.notes],
        )
    ]
    if survey := result.tables["survey"]:
        headings = {
            "year": "Year",
            "estimator": "Estimator",
            "survey_biomass": "Survey biomass",
            "fitted_biomass": "Fitted biomass",
            "msy": msy,
            "ratio": "Ratio",
        }
        title = "On the survey biomass, which is independent evidence"
        sections.append(Section(title, rows=shown(survey, headings), notes=_remarks(survey)))
    return sections
