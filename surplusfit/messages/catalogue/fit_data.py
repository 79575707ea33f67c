"""What a fit says about its data and its residuals."""

from ..entries import Entry

ENTRIES: dict[str, str | Entry] = {
    "left_out": "The {title} fit leaves out {parts}. The state-space model uses all the data "
    "({option.method:state-space}).",
    "catch_estimated": "The catch of {years} is not fully known, so it is estimated.",
    "last_catch_estimated": "The last F depends on that estimate. Add the catch of {year} as soon as it is known.",
    "old_index": "The last index value is from {year}, {age} years before the last catch. Since then, biomass is "
    "projected and not observed. Add recent values of the index.",
    "timing_unused": "The timing given for {indices} is not used, because the {title} method has one value a year. "
    "To use it, choose {option.method:observation}.",
    "only_noise": "The index cannot be distinguished from noise around a constant, so it shows little of how the "
    "stock responds to fishing.",
    "indices_disagree": "The indices {first} and {second} move in opposite directions, and the fit averages them. "
    "Fit each index alone ({option.index}) to see what it implies.",
    # Standard errors that came with an index. The remedy is one of the four entries after the first.
    "errors_unused": "The standard errors given for {indices} are not used in this fit. {remedy}",
    "complete_the_errors": "To use them, give one for every value of {indices}, and add "
    "{option.weights:standard-errors}.",
    "compare_with_errors": "They can change the result, so compare with {option.weights:standard-errors}.",
    "errors_need_default_weights": "To use them, do not set the weights ({option.weights}).",
    "errors_need_observation_error": "To use them, choose {option.method:observation} with "
    "{option.weights:standard-errors}.",
    # Catchability creep.
    "taken_for_survey": "{name} for a survey",
    "taken_for_catch_rate": "{name} for a catch rate",
    "kinds_guessed": "By their names alone, surplusfit takes {guesses}. If that is wrong, set the kind of each index"
    " ({option.index_kind}).",
    "creep_assumed": "Catchability is assumed to rise by {rises}. The data and q are scaled to the catchability of "
    "{year}.",
    "yearly_rise": "{percent:g}% a year for {series}",
    "catch_rate_drifts": "The catch rate {catch_rate} drifts by {percent:+.1f}% a year against {survey}, as it would "
    "if its catchability were changing. To allow for this, give {catch_rate} a catchability creep of {drift:.3f} "
    "({option.catchability_creep}).",
    # Residuals.
    "residuals_biased": "The residuals of {series} are biased. The model does not match the level of the data.",
    "residuals_in_runs": "The residuals of {series} come in runs of one sign. The model misses a trend, which may be "
    "a change in productivity or catchability.",
    "residuals_alternate": "The residuals of {series} change sign more often than random errors would. Check the "
    "data for a difference between alternate years.",
    "positive_autocorrelation": "The residuals of {series} are positively autocorrelated, so the intervals are too "
    "narrow. {remedy}",
    "try_another_curve": "Try another curve ({option.curve}).",
    "compare_state_space": "Compare with {option.method:state-space}.",
    "negative_autocorrelation": "The residuals of {series} are negatively autocorrelated: a high value tends to "
    "follow a low one. The model assumes independent errors, so the intervals may be too wide.",
    "residuals_not_normal": "The residuals of {series} are not normally distributed. Look for outliers.",
}
