"""How a batch reads."""

from __future__ import annotations

from ..._formatting import listed
from ..._results import Row
from ...batch.result import Batch, status_basis
from ...conventions import CONVENTIONS
from ...messages.phrases import span
from .section import Section

_MOST_FAILURES_SHOWN = 10


def batch_sections(batch: Batch) -> list[Section]:
    stocks = batch.rows
    counts = listed([f"{count} {outcome}" for outcome, count in batch.counts.items()])
    text = [f"{len(stocks)} stocks: {counts}."]
    if assessed := [row for row in stocks if row["overfished"] is not None]:
        overfished, overfishing = (sum(row[key] for row in assessed) for key in ("overfished", "overfishing"))
        words = CONVENTIONS[status_basis(batch)[0]]
        text.append(
            f"Of the {len(assessed)} with a status, {overfished} are {words.low_biomass} "
            f"and {overfishing} undergo {words.high_fishing}."
        )
        if weak := sum(row.get("evidence") == "weak" for row in assessed):
            text.append(f"For {weak} of them the evidence is weak, and the status is only the likelier one.")
    if alone := sum(row.get("yield_method") is not None and not row["reliable"] for row in stocks):
        text.append(f"{alone} more have an MSY from their catches alone, and no status.")
    failures = [f"{row['stock']}: {row['reason']}" for row in stocks if row["outcome"] == "failed"]
    rows = [
        {
            "Estimator": row["estimator"],
            "F/Fmsy": row["f_over_f_msy"],
            "Stocks": row["stocks"],
            "Median ratio": row["ratio"],
            "Lower quartile": row["ratio_lower"],
            "Upper quartile": row["ratio_upper"],
            "Undefined": f"{row['undefined_share']:.0%}",
            "Main cause": (row["main_cause"] or "-").removesuffix("_effect").replace("f_msy", "Fmsy"),
        }
        for row in batch.tables["comparison"]
    ]
    return [
        Section("Summary", text, notes=[*failures[:_MOST_FAILURES_SHOWN], *batch.notes]),
        Section("Data-poor estimates against the fitted MSY", [batch.explanation], rows),
    ]


def stock_cells(row: Row) -> Row:
    """One stock's line in the overview."""
    if not row["reliable"]:
        return {
            "Stock": row["stock"],
            "Outcome": row["outcome"],
            "MSY from catches": row.get("yield_estimate"),
            "Interval": span(row.get("yield_lower"), row.get("yield_upper")),
            "Reason": row["reason"],
        }
    return {
        "Stock": row["stock"],
        "To": row["last_year"],
        "Evidence": row["evidence"],
        "MSY": row["msy"],
        "Interval": span(row["msy_lower"], row["msy_upper"]),
        "B/Bmsy": row["b_over_b_msy"],
        "F/Fmsy": row["f_over_f_msy"],
        "Last catch": row["last_catch"],
        "Advice": row["advice"],
        "Cautions": row["cautions"],
    }
