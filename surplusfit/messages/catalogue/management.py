"""Harvest rules, the advice that they give, and the reasons for giving none."""

from ..entries import Entry, Kind

ENTRIES: dict[str, str | Entry] = {
    # A harvest rule. These have no full stop, since they follow a heading such as "The rule:".
    "target_f_msy": "F = Fmsy",
    "target_multiple": "F = {multiple:g} Fmsy",
    "rule_with_trigger": "{target}, reduced in proportion to biomass below {trigger:g} Bmsy",
    "rule_with_limit": "{target}, reduced in proportion to biomass below {trigger:g} Bmsy and zero below "
    "{limit:g} Bmsy",
    "rule_with_ramp": "{target}, reduced in a straight line from {trigger:g} Bmsy to zero at {zero_at} Bmsy",
    "ramp_with_limit": "{rule}, and zero below {limit:g} Bmsy",
    "at_biomass_percentile": "{rule}, applied to percentile {percentile:g} of B/Bmsy",
    "at_f_percentile": "{rule}, and adjusted for the uncertainty of F/Fmsy at percentile {percentile:g}",
    "policy": "{rule}; the advice is percentile {percentile:g} of the catch at that F",
    "policy_forecast": "{rule}; the advice is percentile {percentile:g} of the model's forecast catch at that F",
    "policy_precautionary": "{rule}; the precautionary rule takes percentile {percentile:g} of the catch at that F, "
    "reduces it by the risk that the stock is below {limit:g} Bmsy, allows no rise below {trigger:g} Bmsy, and stays"
    " within the mean catch or twice the last catch, whichever is larger",
    "policy_weak": "{rule}; as the evidence is weak, the advice is percentile {lowered:g} (not {percentile:g}) of the "
    "catch at that F, and at most {max_rise:percent} above the larger of the last catch and the mean of the last "
    "{years} catches",
    "policy_borderline": "{rule}; as the evidence is borderline, the advice lies between percentile {percentile:g} of "
    "the catch at that F and the advice on weak evidence (percentile {lowered:g}, and at most {max_rise:percent} above "
    "the larger of the last catch and the mean of the last {years} catches)",
    # Here the blank "policy" holds one of those.
    "policy_no_rise": "{policy}, but as the evidence is weak, it is at most the larger of the last catch and the mean "
    "of the last {years} catches",
    "policy_capped": "{policy}; the catch changes by at most {max_change:percent} a year",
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
    "biomass_in_doubt": "The biomass does not agree with the catches. Is the biomass that you gave the exploitable "
    "biomass, in the unit of the catch? If it is spawning biomass or a survey's estimate, give it as an index.",
    "tentative_closure": "The fit that stands in would close the fishery, but the Bayesian fit has not confirmed "
    "this. Do not increase the catch until it is settled.",
    # Notes on the advice.
    "precautionary_closure": Entry(
        "The precautionary rule closes the fishery: B/Bmsy at the start of {year} is {b_over_b_msy}, below the limit "
        "of {limit:g}.",
        kind=Kind.CLOSURE,
    ),
    "stays_closed": Entry(
        "The fishery stays closed: the last catch was zero, and the evidence does not support a rise.",
        kind=Kind.CLOSURE,
    ),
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
    "precautionary": "The advice allows for uncertainty. Without that precaution, the harvest rule would give {catch}.",
    "weak_evidence": "The evidence is weak, so the advice is precautionary. With good evidence, the rule would give "
    "{catch}.",
    "borderline": "The evidence is borderline, so the advice is partly precautionary. With clearly good evidence, the "
    "rule would give {catch}.",
    "above_rule": "The ICES rule would give less, {catch}, because it reduces the catch of every stock alike. The "
    "advice allows for this stock's own risk of being below the limit.",
    "not_reduced": "The precaution does not reduce the catch: the harvest rule alone also gives {catch}.",
    "high_risk": "With the advice, the risk of ending the year below {limit:g} Bmsy is {risk} (above "
    "{accepted:percent}).",
    "high_risk_with_no_catch": "Even with no catch, the risk of ending the year below {limit:g} Bmsy is {risk} (above "
    "{accepted:percent}).",
    "change_limit_after_closure": "The limit on change ({max_change:percent}) does not apply after a year with no "
    "catch.",
    "change_limit_below_trigger": "Biomass is below the trigger, so the limit on change ({max_change:percent}) does "
    "not apply, and the catch can fall by any amount.",
    "change_limit_not_reached": "The limit on change ({max_change:percent}) is not reached.",
    "above_msy": "The advice is above MSY. This catch is not sustainable in the long term.",
    "above_msy_above_b_msy": "The advice is above MSY because it reduces the stock toward Bmsy. This catch is not "
    "sustainable in the long term.",
    # The checks of the advice against the data.
    "above_highest_catch": "The advice is above the highest catch in the years used ({highest}), so no data show "
    "that the stock can sustain it.",
    "long_after_data": "The advice is for {year}, {years} years after the data end in {last_year}, so it rests on "
    "what is assumed of the years between. Add recent data.",
    "reopens_fishery": "The advice reopens a fishery that had no catch in {year}. Reopen it gradually.",
    "large_rise": "The advice is {ratio:2} times the last catch. Increase the catch gradually ({option.max_change}), "
    "and monitor the stock.",
}
