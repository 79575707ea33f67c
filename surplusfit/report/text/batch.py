"""How a batch reads."""

from __future__ import annotations

from ..._results import Row
from ...batch.result import Batch, status_basis
from ...conventions import vocabulary_of
from ...messages import message
from ...messages.phrases import sentences, span
from .analyses import CAUSE_HEADINGS
from .section import Section

_MOST_FAILURES_SHOWN = 10


def batch_sections(batch: Batch) -> list[Section]:
    failed = [row for row in batch.rows if row["outcome"] == "failed"][:_MOST_FAILURES_SHOWN]
    failures = [message("chapters.failed_stock", stock=row["stock"], reason=row["reason"]) for row in failed]
    rows = [
        {
            "Estimator": row["estimator"],
            "F/Fmsy": row["f_over_f_msy"],
            "Stocks": row["stocks"],
            "Median ratio": row["ratio"],
            "Lower quartile": row["ratio_lower"],
            "Upper quartile": row["ratio_upper"],
            "Undefined": f"{row['undefined_share']:.0%}",
            "Main cause": CAUSE_HEADINGS.get(row["main_cause"], "-"),
        }
        for row in batch.tables["comparison"]
    ]
    return [
        Section("Summary", _summary_lines(batch), notes=[*failures, *batch.notes]),
        Section("Data-poor estimates against the fitted MSY", [batch.explanation], rows),
    ]


def _summary_lines(batch: Batch) -> list[str]:
    outcomes = [
        message("chapters.stocks_with_outcome", stocks=count, outcome=outcome)
        for outcome, count in batch.counts.items()
    ]
    lines: list[str] = [message("chapters.outcomes", count=len(batch.rows), outcomes=outcomes)]
    with_status = [row for row in batch.rows if row["overfished"] is not None]
    if with_status:
        convention, *_thresholds = status_basis(batch)
        overfished = sum(row["overfished"] for row in with_status)
        overfishing = sum(row["overfishing"] for row in with_status)
        key = vocabulary_of(convention).count_of_stocks
        lines.append(message(key, stocks=len(with_status), overfished=overfished, overfishing=overfishing))
    on_weak_evidence = sum(row.get("evidence") == "weak" for row in with_status)
    if on_weak_evidence:
        lines.append(message("chapters.stocks_on_weak_evidence", count=on_weak_evidence))
    with_catches_alone = sum(row.get("yield_method") is not None and not row["reliable"] for row in batch.rows)
    if with_catches_alone:
        lines.append(message("chapters.stocks_with_catches_alone", count=with_catches_alone))
    return lines


def stock_cells(row: Row) -> Row:
    """Give one stock's line in the overview."""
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
        "Warnings": sentences(row["reason"], row["advice_caution"] or ""),
    }


def folded_warnings(row: Row) -> Section | None:
    """Give all the warnings on a stock's base case, to be opened on request."""
    if not row.get("warnings"):
        return None
    return Section(message("sheet.all_warnings", count=row["cautions"]), [row["warnings"]], is_folded=True)
