"""Harvest rules, the advice that they give, and the reasons for giving none."""

from ..entries import Entry, Kind

ENTRIES: dict[str, str | Entry] = {
    # A harvest rule. These have no full stop, since they follow a heading such as "The rule:".
    "target_f_msy": "F = Fmsy",
    "target_multiple": "F = {multiple:g} Fmsy",
    "rule_with_trigger": "{target}, reduced in proportion to biomass below {trigger:g} Bmsy",
    "rule_with_limit": "{target}, reduced in proportion to biomass below {trigger:g} Bmsy and zero below "
    "{limit:g} Bmsy",
    "policy": "{rule}; the advice is percentile {percentile:g} of the catch at that F",
    "policy_capped": "{rule}; the advice is percentile {percentile:g} of the catch at that F, and changes by at most "
    "{max_change:percent} a year",
    "policy_forecast": "{rule}; the advice is percentile {percentile:g} of the model's forecast catch at that F",
    "policy_forecast_capped": "{rule}; the advice is percentile {percentile:g} of the model's forecast catch at that "
    "F, and changes by at most {max_change:percent} a year",
    "policy_weak": "{rule}; as the evidence is weak, the advice is percentile {percentile:g} of the catch at that F, "
    "and at most {max_rise:percent} above recent catches",
    "policy_weak_capped": "{rule}; as the evidence is weak, the advice is percentile {percentile:g} of the catch at "
    "that F, and at most {max_rise:percent} above recent catches; it changes by at most {max_change:percent} a year",
    # Why there is no advice.
    "f_msy_too_high": "Fmsy is {f_msy} a year, which is too high for annual time steps. Continuous dynamics are "
    "needed.",
    "fit_ends_early": "The fit ends in {year}, before the latest catches.",
    "no_evidence": "The data give no evidence on the status of the stock.",
    "open_intervals": Entry(
        "The interval of {quantities} is open-ended: the data also fit stocks that could yield far less, or far more.",
        "The intervals of {quantities} are open-ended: the data also fit stocks that could yield far less, or far "
        "more.",
    ),
    "collapsed": "In {share:percent} of the simulations, the stock has collapsed before {year}.",
    # Notes on the advice.
    "closure": Entry(
        "The rule closes the fishery: B/Bmsy at the start of {year} is {b_over_b_msy}, below the limit of {limit:g}.",
        kind=Kind.CLOSURE,
    ),
    "closure_in_forecast": Entry(
        "The rule closes the fishery: the model forecasts a B/Bmsy of {b_over_b_msy} at the start of {year}, below "
        "the limit of {limit:g}.",
        kind=Kind.CLOSURE,
    ),
    "no_biomass_left": Entry(
        "The advice is zero because the estimated biomass is zero. Otherwise it would be {catch}.", kind=Kind.CLOSURE
    ),
    "limited_by_biomass": "The advice is limited to the estimated biomass. Otherwise it would be {catch}.",
    "limited_by_change": "The advice is set by the limit on change. Without that limit it would be {catch}.",
    "weak_evidence": "The evidence is weak, so the advice is precautionary. With good evidence, the rule would give "
    "{catch}.",
    "weak_evidence_large_rise": "The evidence is weak, so the advice is precautionary. With good evidence, the rule "
    "would give {catch}, which is {ratio:2} times the last catch.",
    "change_limit_after_closure": "The limit on change ({max_change:percent}) does not apply after a year with no "
    "catch.",
    "change_limit_below_trigger": "Biomass is below the trigger, so the limit on change ({max_change:percent}) does "
    "not apply, and the catch can fall by any amount.",
    "change_limit_not_reached": "The limit on change ({max_change:percent}) is not reached.",
    "above_msy": "The advice is above MSY. This catch is not sustainable in the long term.",
    "above_msy_above_b_msy": "The advice is above MSY because it reduces the stock toward Bmsy. This catch is not "
    "sustainable in the long term.",
    # The checks of the advice against past catches.
    "above_highest_catch": "The advice is above the highest catch ever taken ({highest}), so no data show that the "
    "stock can sustain it.",
    "reopens_fishery": "The advice reopens a fishery that had no catch in {year}. Reopen it gradually.",
    "large_rise": "The advice is {ratio:2} times the last catch. Increase the catch gradually ({option.max_change}), "
    "and monitor the index.",
}
