"""The notes of a cross-check, and its explanation of why the data-poor estimates differ from a fit."""

from ..entries import Entry

ENTRIES: dict[str, str | Entry] = {
    "not_independent": "The biomass used here comes from the fit, so agreement is not independent evidence for the "
    "fit.",
    "compared_with": "The estimators are compared with this fit: {model}.",
    "compared_with_other_fit": "The base case uses the same M or survey as the estimators. They are therefore compared "
    "with a fit to the catches and the index alone ({model}).",
    "no_independent_fit": "The fit uses the same M or survey as the data-poor estimators, and there is no reliable fit "
    "without them. So the two cannot check each other.",
    "no_index": "There is no cross-check. Without an index, the fit and the data-poor estimators have the same inputs.",
    "m_from_pauly": "M is {natural_mortality}, from Pauly's formula.",
    "without_m": "Without M, the estimators that need it (Cadima, Gulland, DCAC) are left out.",
    "prior_uses_m": "The fit's prior on Fmsy is partly based on M, which brings the fit and the estimators closer "
    "together.",
    # The Fmsy that Garcia's estimators assume. A proxy is a symbol such as F0.1.
    "f_msy_fitted": "Garcia's estimators use the fitted Fmsy.",
    "f_msy_given": "Garcia's estimators use the given Fmsy of {assumed}. The fitted Fmsy is {fitted}.",
    "f_msy_from_proxy": "Garcia's estimators assume an Fmsy of {assumed} ({proxy}). The fitted Fmsy is {fitted}.",
    "f_msy_capped": "Garcia's estimators assume an Fmsy of {assumed} ({proxy} capped by Z* - M). The fitted Fmsy is "
    "{fitted}.",
    "f_msy_below_cap": "Garcia's estimators assume an Fmsy of {assumed} ({proxy}), which does not reach the cap of "
    "Z* - M from the size at maturity. The fitted Fmsy is {fitted}.",
    "multiple_of_m": "{multiple:g} M",
    # A reason is a whole sentence.
    "die_caddy_left_out": "Die and Caddy's yield is left out. {reason}",
    "die_caddy_low_left_out": "Die and Caddy's yield at the low M ({natural_mortality}) is left out. {reason}",
    "die_caddy_high_left_out": "Die and Caddy's yield at the high M ({natural_mortality}) is left out. {reason}",
    "die_caddy_levels": "Die and Caddy's low and high values of M are {low:g} and {high:g} times the middle value.",
    "beddington_cooke_left_out": "Beddington and Cooke's estimator is left out. {reason}",
    # Notes on one estimate.
    "no_biomass": "The fit has no biomass for this year.",
    "undefined": "The formula is undefined for this year's catch and change in biomass.",
    "undefined_at_surplus": "The formula is undefined when the catch equals the surplus production, so the ratio "
    "cannot be split into its causes.",
    "partly_undefined": "The interval leaves out the {share:percent} of replicates for which the formula is undefined.",
    # The explanation. A cause is one of the three phrases below.
    "no_explanation": "In the last year, no one-year estimator's ratio can be split into its causes.",
    "estimators_differ": "The one-year estimators ({estimators:commas}) give {ratios} times the fitted MSY. The "
    "main cause is {cause}.",
    "estimators_agree": "The one-year estimators ({estimators:commas}) give {ratios} times the fitted MSY, so "
    "they agree with it.",
    "errors_cancel": "The one-year estimators ({estimators:commas}) give {ratios} times the fitted MSY. They agree "
    "with it partly because their errors cancel. The largest error comes from {cause}.",
    "cause_disequilibrium": "disequilibrium: the catch was not equal to the stock's surplus production",
    "cause_f_msy": "the assumed Fmsy, which differs from the fitted Fmsy",
    "cause_formula": "the formulas themselves, which assume a different production curve from the fit",
}
