"""How every method's MSY, the further reference points and the checks of an MSY read."""

from __future__ import annotations

from ..._formatting import labelled, significant
from ..._results import Row
from ...analysis.track_record import records_of
from ...assessment.result import Assessment
from ...messages.phrases import span, with_unit
from ...models.fit import unit_in
from ...reference_points import LABELS
from .analyses import record_cells, record_notes
from .section import Section

_NAMES = {
    "bayesian": "Bayesian",
    "observation": "Least squares",
    "process": "Process error",
    "catch-msy": "Catch-MSY",
    "db-sra": "DB-SRA",
    "dcac": "DCAC",
    "beddington-cooke": "Beddington and Cooke",
}
_GARCIA_FLOOR = "Garcia's estimates take the year's catch to be sustainable, and so are never below it."
_FAR = 1.5


def method_name(method: str) -> str:
    for author, name in (("garcia-", "Garcia"), ("die-caddy-", "Die and Caddy")):
        if method.startswith(author):
            return f"{name}, {method.removeprefix(author).title()}"
    return _NAMES.get(method, method.replace("-", " ").capitalize())


def _check_sentence(check: Row, unit: str) -> str:
    msy, against, times = (
        with_unit(check["msy"], unit),
        with_unit(check["against"], unit),
        significant(check["ratio"], 2),
    )
    if check["check"] == "area":
        return (
            f"An MSY of {msy} is {with_unit(check['ratio'], unit)} a square kilometre. "
            "Compare that with other stocks of "
            "the species in similar waters."
        )
    highest = f"the {check['years']} highest average {against}"
    if check["check"] == "neither":
        return f"The catches have neither levelled off nor fallen, so they give no check on MSY; {highest}."
    course = f"The catches have fallen from their peak, and {highest}"
    if check["check"] == "plateau":
        course = f"After a rise, the catches have stayed near {against} for {check['years']} years"
    verdict = "which agrees" if 1 / _FAR <= check["ratio"] <= _FAR else "so look for the reason"
    return (
        f"{course}. If fishing alone did that, it is a rough guide to MSY (Garcia et al. 1989). The estimate of {msy} "
        f"is {times} times that, {verdict}."
    )


def yield_sections(assessment: Assessment) -> list[Section]:
    found, unit, status = assessment.tables["msy_by_method"], assessment.history.catch_unit, assessment.status
    if not found:
        return []
    records = {
        row["estimator"]: row
        for row in records_of((row["method"] for row in found), status.f_over_f_msy if status else None)
    }
    rows = [
        {
            "Method": method_name(row["method"]),
            "Kind": row["kind"],
            labelled("MSY", unit): row["msy"],
            "Interval": span(row["lower"], row["upper"]),
            **record_cells(records.get(row["method"])),
        }
        for row in found
    ]
    floor = [_GARCIA_FLOOR] * any(row["method"].startswith("garcia") for row in found)
    checks = [_check_sentence(check, unit) for check in assessment.tables["msy_checks"]]
    return [Section("MSY by every method", checks, rows, [*record_notes(list(records.values())), *floor])]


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
    text = "Each is more careful than MSY: less yield, from a larger stock."
    idle = assessment.biological_production and not assessment.biological_production.f_mbp
    notes = ["M is at least r, so the stock is most productive unfished."] * bool(idle)
    return [Section("Further reference points", [text], rows, notes)] if rows else []
