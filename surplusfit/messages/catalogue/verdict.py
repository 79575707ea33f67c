"""The verdict of an assessment: its status, its advice and how far to trust them, also as one screen shows them."""

from ..entries import Entry

ENTRIES: dict[str, str | Entry] = {
    "stock_and_years": "{name}, {first} to {last}",
    "title": "Verdict: {stock}",
    "status": "{status} (end of {year}).",
    "tentative_status": "Tentative status: {status:lower} (end of {year}).",
    # Where the Bayesian fit failed. The blank "method" is a name, such as "state-space".
    "stands_in_not_converged": "The Bayesian fit did not converge, so the {method} fit stands in for it.",
    "stands_in_not_fitted": "The Bayesian model could not be fitted, so the {method} fit stands in for it.",
    "stands_in_unreliable": "The Bayesian fit failed a critical diagnostic, so the {method} fit stands in for it.",
    "not_converged": "The Bayesian fit did not converge and no other fit can stand in for it, so there is no status "
    "and no advice.",
    "msy_only": "This method estimates MSY, but gives no status and no advice.",
    "no_evidence": "The data hold no evidence on the state of the stock, so there is no status and no advice.",
    "no_reliable_fit": "No fit is reliable enough to be the base case, so there is no status and no advice.",
    "catches_only": "The data are catches only, so there is no status and no advice.",
    # What the fit beside the base case says. The blank "method" is a name, such as "state-space".
    "disagrees": "The {method} fit disagrees: {status:lower}.",
    "disagrees_on_fewer_data": "The {method} fit, which uses fewer data, disagrees: {status:lower}.",
    "disagrees_up_to": "The {method} fit, which uses fewer data and ends in {year}, disagrees: {status:lower}.",
    "disagrees_with_probable": "The {method} fit disagrees with the more probable status. It says: {status:lower}.",
    "disagrees_with_probable_on_fewer_data": "The {method} fit, which uses fewer data, disagrees with the more "
    "probable status. It says: {status:lower}.",
    "disagrees_with_probable_up_to": "The {method} fit, which uses fewer data and ends in {year}, disagrees with the"
    " more probable status. It says: {status:lower}.",
    "disagrees_on_quantities": "The {method} fit has the same status, but disagrees on {quantities}.",
    # How far to trust it.
    "model": "Model: {model}.",
    "good_evidence": "The evidence on the status is good.",
    "borderline_good_evidence": "The evidence is graded good, but it is borderline.",
    "borderline_weak_evidence": "The evidence is borderline, and nearly good.",
    "catch_above_biomass": "This status may be wrong: the catch is often higher than the given biomass.",
    "far_outside_data": "This status may be wrong: the reference points lie far outside the data.",
    "status_mostly_prior": "This status comes mostly from the priors, and not from the data.",
    "wide_intervals_of_fit": "The intervals are very wide, so the status is poorly known.",
    "wide_intervals": "The data are informative, but the intervals are still very wide.",
    "stand_in_weak_evidence": "The evidence on the status is weak.",
    "stand_in_warnings": Entry("This fit has {count} warning.", "This fit has {count} warnings."),
    "no_warnings": "No critical diagnostic failed, and there are no warnings.",
    "warnings": Entry(
        "No critical diagnostic failed, but there is {count} warning.",
        "No critical diagnostic failed, but there are {count} warnings.",
    ),
    "limit_at_bound": "A limit marked * comes from a bound on the parameters, not from the data. Treat the interval "
    "as open at that end.",
    "cross_check": "Cross-check: the data-poor methods give {ratio:2} times {msy}.",
    "cross_check_range": "Cross-check: the data-poor methods give {lowest:2} to {highest:2} times {msy}.",
    "this_msy": "this MSY",
    "msy_of_other_fit": "the MSY from catches and index alone",
    # The advice.
    "no_advice": "No catch advice. {reason}",
    "advice": "Advice for {year}: a catch of at most {catch} ({rule}).",
    "data_with_indices": Entry(
        "Data: the catch is {catch}, and the index is {indices}.",
        "Data: the catch is {catch}, and the indices are {indices}.",
    ),
    "data_with_effort": "Data: the catch is {catch}, and the index is that catch over the effort {effort}.",
    "data_scaled": "{column} is multiplied by {factor}.",
    "data_labelled": "The series are named after the labels in {labels}.",
    "data_without_index": "Data: the catch is {catch}, and there is no index.",
    "precautionary_advice": "Advice for {year}: a catch of at most {catch} (precautionary rule).",
    "advice_of_no_catch": "Advice for {year}: no catch ({rule}).",
    "precautionary_advice_of_no_catch": "Advice for {year}: no catch (precautionary rule).",
    "ices_rule": "ICES-style rule",
    "hockey_stick_rule": "hockey-stick rule",
    "f_msy_rule": "fishing at Fmsy",
    "own_rule": "your rule",
    "last_catch": "The catch in {year} was {catch}.",
    "estimated_last_catch": "The catch in {year} is estimated at {catch}.",
    "risk": "With the advised catch, the probability of F above {fishing_threshold} is {overfishing}, and the "
    "probability of ending the year below {limit:g} Bmsy is {below_limit}.",
    "high_risk": "With the advised catch, the probability of F above {fishing_threshold} is {overfishing}, and the "
    "probability of ending the year below {limit:g} Bmsy is {below_limit}, which is above {accepted:percent}.",
    # The data-poor answers. The blank "estimates" holds whole sentences.
    "from_catches_alone": "These estimates use the catches alone. {estimates:sentences} MSY is a long-term yield, "
    "and is not catch advice.",
    "dcac": "DCAC: {estimate}",
    "dcac_range": "DCAC: the sustainable yield is {lowest} to {highest}, depending on how far the stock has declined.",
    # The table of the main quantities.
    "quantity": "Quantity",
    "estimate": "Estimate",
    "interval": "{level:percent} interval",
    "other_fit": "{method:capital} fit",
    "unit": "Unit",
    # What follows it.
    "next_steps": "What to try next",
    "ways_to_settle": "What would reduce the uncertainty",
    "warnings_title": "Warnings",
    "rest": "{option.full:True} prints the rest.",
    "rest_with_notes": Entry(
        "{option.full:True} prints the rest, with {count} more note.",
        "{option.full:True} prints the rest, with {count} more notes.",
    ),
}
