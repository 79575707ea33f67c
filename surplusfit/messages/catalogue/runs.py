"""Runs that are set side by side."""

from ..entries import Entry

ENTRIES: dict[str, str | Entry] = {
    "title": "The runs compared",
    "title_of_common_year": "Their status at the end of {year}",
    "title_of_points": "Their reference points",
    "run": "Run",
    "evidence": "Evidence",
    "advice_year": "For",
    "status": "Status",
    "status_changes": "changes",
    "reliable": "reliable",
    "imprecise": "imprecise",
    "unreliable": "UNRELIABLE",
    "no_fit": "no fit",
    "to_compare": "to compare",
    "run_name": '"{name}"',
    "runs_agree": "No other reliable run for {year} has a different status.",
    "runs_disagree": Entry(
        '{runs} gives a different status from "{base}".', '{runs} give a different status from "{base}".'
    ),
    "intervals_in_brackets": "The {levels:or} intervals are in brackets.",
    "common_year": "Every fit reaches this year, so a difference here comes from the data or the assumptions of a "
    "run, and not from a change in the stock.",
    # Sensitivity runs.
    "sensitivity": "Sensitivity",
    "main_assumptions": "What matters most",
    "advice": "Advice",
    "advice_not_robust": "The advice is not robust: under other assumptions it ranges from {lowest} to {highest}.",
    "advice_range": "Under other assumptions the advice ranges from {lowest} to {highest}.",
    "advice_set_by_limit": "The advice is the same in every reliable run, because a limit on its change sets it, and "
    "not the fit.",
    "every_run_closes": "The advice is the same in every reliable run, because each closes the fishery.",
    "runs_without_advice": Entry(
        "{count} of the {runs} runs gives no advice.", "{count} of the {runs} runs give no advice."
    ),
    "changes_of_prior": "If a run changes a prior, it moves the prior by one standard deviation (a factor of two at "
    "most), or makes it twice as wide.",
}
