"""The analyses that refit a model: bootstraps, likelihood profiles, retrospective runs and hindcasts."""

from ..entries import Entry

ENTRIES: dict[str, str | Entry] = {
    "replicates_failed": "{share:percent} of the replicates failed. The intervals use only the others, and are too "
    "narrow.",
    "replicates_at_bound": "{share:percent} of the replicates reached a bound or could barely yield the catches, so "
    "some limits are set by the bounds and not by the data.",
    "too_few_replicates": "{replicates} replicates are too few for intervals of this level.",
    "too_few_draws": "{draws} draws are too few for intervals of this level.",
    "no_lower_limit": "The interval is open-ended below: within the bounds, the data set no lower limit on {quantity}.",
    "no_upper_limit": "The interval is open-ended above: within the bounds, the data set no upper limit on {quantity}.",
    "catches_kept": "Only index values are left out. Each refit keeps the catches up to {year}, and all else that was "
    "given of the stock. "
    "The refits therefore look more stable than they would have been at the time.",
    "no_index_to_peel": "There is no index of several years, so there is no retrospective or hindcast.",
    "runs_failed": Entry(
        "{count} of {runs} retrospective runs could not be fitted, and is left out of Mohn's rho.",
        "{count} of {runs} retrospective runs could not be fitted, and are left out of Mohn's rho.",
    ),
    "runs_unreliable": Entry(
        "{count} of {runs} retrospective runs is unreliable, so the result depends on the last few years of data.",
        "{count} of {runs} retrospective runs are unreliable, so the result depends on the last few years of data.",
    ),
    "forecasts_failed": Entry(
        "{count} forecast could not be made, and is left out.", "{count} forecasts could not be made, and are left out."
    ),
    "no_hindcast_skill": "The model predicts the index no better than the last observed value does (MASE {mase:2}). "
    "Give projections little weight.",
    "retrospective_pattern": "{quantity} has a retrospective pattern (Mohn's rho {rho:2} in the reliable runs), so "
    "this year's estimate is likely to be revised too.",
    "runs_outside_intervals": Entry(
        "In {count} retrospective run, the status is outside the intervals of the full fit, so they are too narrow.",
        "In {count} retrospective runs, the status is outside the intervals of the full fit, so they are too narrow.",
    ),
    "limits_open": "Treat an interval as open at an end marked *: {share:percent} of the replicates failed, and "
    "they could lie beyond either limit.",
    "collapse_in_some_draws": "Only {share:percent} of the draws have m above 1, and so a point of collapse. The "
    "values of {names} come from those draws alone.",
    "collapse_in_some_replicates": "Only {share:percent} of the replicates have m above 1, and so a point of "
    "collapse. The limits of {names} come from those replicates alone.",
}
