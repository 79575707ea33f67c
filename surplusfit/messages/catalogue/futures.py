"""The scenarios of a projection, and what it assumes of the future."""

from ..entries import Entry

ENTRIES: dict[str, str | Entry] = {
    # A scenario. These have no full stop, since they follow the heading "Scenario:".
    "last_f": "F stays at its level of {year}",
    "constant_catch": "a catch of {amount} a year",
    "constant_f": "an F of {amount} a year",
    "constant_effort": "an effort of {amount} a year",
    "yearly_catch": "a catch of {amounts:commas} in successive years",
    "yearly_f": "an F of {amounts:commas} in successive years",
    "yearly_effort": "an effort of {amounts:commas} in successive years",
    # The years before the advice year. The count is their number.
    "interim_f": Entry(
        "In {first}, F is assumed to stay at its level of {last_data_year}.",
        "From {first} to {last}, F is assumed to stay at its level of {last_data_year}.",
    ),
    "interim_catch": Entry(
        "The catch in {first} is assumed to be {catch}.",
        "The catch from {first} to {last} is assumed to be {catch} a year.",
    ),
    # The other assumptions.
    "one_catch": "Each scenario is one catch, which is the same in every simulation.",
    "rule_without_new_data": "Each year's catch is the same in every simulation. After the first year, the rule is "
    "applied to the projected median with no new data, so the later risks assume that the stock is never reassessed.",
    "past_productivity": "The {simulations:,} simulations assume the same productivity as in the past ({model}).",
    "latest_productivity": "The {simulations:,} simulations assume the same productivity as in {year} ({model}).",
    "no_process_error": "There is no process error. Only the uncertainty of the fit is projected, so the true "
    "uncertainty is greater.",
    "process_error": "Biomass has a lognormal process error of {sigma:2} a year.",
    "autocorrelated_process_error": "Biomass has a lognormal process error of {sigma:2} a year, of which "
    "{autocorrelation:percent} carries over to the next year.",
    "exact_management": "There is no implementation error. A simulated stock that cannot yield the catch, or falls "
    "below {share:.1%} of K, has collapsed and does not recover.",
}
