"""The steps of an assessment, as a progress bar names them."""

from ..entries import Entry, Kind

ENTRIES: dict[str, str | Entry] = {
    "fitting": "Fitting {label}",
    "regressions": "Fitting the regressions",
    "intervals": "Intervals",
    "diagnostics": "Retrospective and hindcast",
    "advice": "Advice",
    "evidence": "Weighing the evidence",
    "cross_check": "Cross-check",
    "sensitivity": "Sensitivity",
    "sensitivity_run": "Sensitivity: {run}",
    "data_poor": "The data-poor methods",
    "report": "Writing the report",
    "left_out": Entry("{step}: left out. {reason}", kind=Kind.STEP_LEFT_OUT),
}
