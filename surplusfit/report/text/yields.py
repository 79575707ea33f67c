"""How every method's MSY, the further reference points and the checks of an MSY read."""

from __future__ import annotations

from ..._results import Row
from ...analysis.track_record import records_of
from ...assessment.result import Assessment
from ...messages import message
from ...messages.phrases import labelled, sentences, span, with_unit
from ...models.fit import unit_in
from ...reference_points import LABELS
from .analyses import record_cells, record_notes
from .section import Section

_NAMES = {
    "bayesian": "Bayesian",
    "observation": "Observation error",
    "process": "Process error",
    "catch-msy": "Catch-MSY",
    "db-sra": "DB-SRA",
    "dcac": "DCAC",
    "beddington-cooke": "Beddington and Cooke",
}
# By how the name of an estimator begins, where the name of a curve follows.
_AUTHORS = {"garcia-": "Garcia", "die-caddy-": "Die and Caddy"}
# MSY agrees with a level of catch that is within this factor of it. The figure is our own choice.
_AGREES_WITHIN = 1.5


def method_name(method: str) -> str:
    """Name a method for people."""
    for prefix, authors in _AUTHORS.items():
        if method.startswith(prefix):
            return f"{authors}, {method.removeprefix(prefix).title()}"
    return _NAMES.get(method, method.replace("-", " ").capitalize())


def _check_sentence(check: Row, unit: str) -> str:
    msy, ratio = with_unit(check["msy"], unit), check["ratio"]
    if check["check"] == "area":
        return message("chapters.msy_by_area", msy=msy, density=with_unit(ratio, unit))
    catch, years = with_unit(check["against"], unit), check["years"]
    if check["check"] == "neither":
        return message("chapters.no_catch_level", catch=catch, years=years)
    course = "chapters.catches_levelled_off" if check["check"] == "plateau" else "chapters.catches_fell"
    agrees = 1 / _AGREES_WITHIN <= ratio <= _AGREES_WITHIN
    comparison = "chapters.msy_near_catch_level" if agrees else "chapters.msy_far_from_catch_level"
    return sentences(
        message(course, catch=catch, years=years),
        message("chapters.catch_level_as_guide"),
        message(comparison, msy=msy, ratio=ratio),
    )


def yield_sections(assessment: Assessment) -> list[Section]:
    estimates, unit, status = assessment.tables["msy_by_method"], assessment.history.catch_unit, assessment.status
    if not estimates:
        return []
    methods = [row["method"] for row in estimates]
    records = records_of(methods, status.f_over_f_msy if status else None)
    record_by_method = {record["estimator"]: record for record in records}
    rows = [
        {
            "Method": method_name(row["method"]),
            "Kind": "base case" if row["kind"] == "headline" else row["kind"],
            labelled("MSY", unit): row["msy"],
            "Interval": span(row["lower"], row["upper"]),
            **record_cells(record_by_method.get(row["method"])),
        }
        for row in estimates
    ]
    notes = record_notes(records)
    if any(method.startswith("garcia") for method in methods):
        notes.append(message("chapters.garcia_floor"))
    checks = [_check_sentence(check, unit) for check in assessment.tables["msy_checks"]]
    return [Section("MSY by every method", checks, rows, notes)]


def further_point_sections(assessment: Assessment) -> list[Section]:
    fit, intervals = assessment.headline, assessment.uncertainty
    if fit is None or intervals is None:
        return []
    rows = [
        {
            "Quantity": LABELS[row["quantity"]],
            "Estimate": row["estimate"],
            f"{intervals.level:.0%} interval": span(row["lower"], row["upper"]),
            "Unit": unit_in(fit, row["quantity"]),
        }
        for row in assessment.tables["further_points"]
    ]
    if not rows:
        return []
    production = assessment.biological_production
    notes = [message("chapters.most_productive_unfished")] if production and not production.f_mbp else []
    return [Section("Further reference points", [message("chapters.further_points")], rows, notes)]
