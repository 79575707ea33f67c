"""The advice of the checks that several models share: on the estimates, the bounds and the time step."""

from ..entries import Entry, Kind

ENTRIES: dict[str, str | Entry] = {
    "unreliable": Entry("The fit is unreliable, and so is this result. {reason}", kind=Kind.UNRELIABLE_FIT),
    "not_converged": "The search did not converge to an optimum. {remedy}",
    "few_observations": "Too few observations: {observations} for {parameters} parameters, where at least {needed} "
    "are needed. Add years, or use the data-poor estimates.",
    "imprecise": "The data do not determine {names} (standard error of the log: {errors:2}; the limit is {limit:g}). "
    "Very different stocks fit about equally well. {remedy}",
    "too_few_years": "Too few years: {name} gives {observations}, and the {method} model has {parameters} parameters "
    "to estimate. Add years, or use the data-poor estimates.",
    "observations": Entry("{count} observation", "{count} observations"),
    "index_values": Entry("{count} index value", "{count} index values"),
    "pairs_of_years": Entry("{count} pair of consecutive years", "{count} pairs of consecutive years"),
    "no_feasible_prior": "Hardly any stock that the priors and fixed values allow could have yielded these catches. "
    "Free or raise K, r or the initial depletion (B/K).",
    "no_feasible_stock": "No parameters within the bounds let the stock yield these catches. Free or raise K, r or "
    "the initial depletion (B/K).",
    "no_path": "The state-space model found no biomass path that explains these data, from any start.",
    "no_replicate": "No bootstrap replicate converged. The fit is too poorly determined to have intervals.",
    "wrong_replicates": "Every bootstrap replicate has a wrong sign, so there are no intervals.",
    "no_hessian": "This state-space fit has no positive-definite Hessian, and so no intervals.",
    "nothing_to_predict": "No index has both a value in the last years and one before it, so there is nothing to "
    "predict.",
    "index_without_catch": "The {method} model needs effort or an index in years whose catch is known. Use "
    "{option.method:bayesian} or {option.method:state-space}.",
    "no_abundance": "{name} has no effort, index or biomass, which the {method} model needs. With catches alone, use "
    "dcac or assess. The default Bayesian model also takes a survey, Z or lengths.",
    "few_catches": "There are {years} years with a catch, and at least {needed} are needed.",
    "unbounded": "unbounded",
    "constant_index": "The index is constant, so it does not show how the stock responds to fishing. Check the "
    "column, or use the data-poor estimates.",
    "little_contrast": "The index has little contrast: its highest value is only {ratio} times its lowest. The "
    "estimates depend more on the shape of the curve than on the data.",
    "far_from_b_msy": "Biomass was never near Bmsy (the closest was {ratio} times Bmsy), so MSY is an extrapolation.",
    "high_initial_biomass": "The stock starts at {ratio} times K. This often means that the early index fell for "
    "reasons other than fishing. {remedy}",
    "second_optimum": "A second optimum fits nearly as well, with MSY {msy} and B/Bmsy {b_over_b_msy}. The intervals "
    "may not include it. {remedy}",
    # The width of the intervals, in the same words for every method.
    "wide_interval": "The 95% interval of {name} spans a factor of {factor:2}. With more than {limit:g}, the status is "
    "poorly known.",
    "quote_probabilities": "Quote the probabilities, and not the estimate alone.",
    "status_withheld": "ICES does not accept such a state-space fit, so the fit gives no status unless you ask for "
    "one ({option.allow_wide_intervals:True}).",
    # Parameters at their bounds.
    "k_at_upper_bound": "{name} is at its upper bound: the index does not fall as catches rise. {remedy}",
    "k_at_lower_bound": "{name} is at its lower bound: the stock would be very small compared with its catch. Check "
    "the units. {remedy}",
    "r_at_upper_bound": "{name} is at its upper bound: the fit follows noise in the index. {remedy}",
    "r_at_lower_bound": "{name} is at its lower bound: the index falls as if the stock had no surplus production. "
    "{remedy}",
    "start_at_upper_bound": "{name} is at its upper bound: the first years do not show the initial depletion. {remedy}",
    "start_at_lower_bound": "{name} is at its lower bound: the index does not show how large the stock can grow. "
    "{remedy}",
    "shape_at_upper_bound": "{name} is at its upper bound: the data do not show the shape of the curve. {remedy}",
    "shape_at_lower_bound": "{name} is at its lower bound: the data do not show the shape of the curve. {remedy}",
    "at_upper_bound": "{name} is at its upper bound, so the bound sets the result and the data do not. Widen the "
    "bound, or try a prior.",
    "at_lower_bound": "{name} is at its lower bound, so the bound sets the result and the data do not. Widen the "
    "bound, or try a prior.",
    # Growth, and the time step.
    "annual_steps_oscillate": "With r above {limit:g}, a model with annual time steps oscillates and fits noise. "
    "{remedy}",
    "catch_above_biomass": "The catch of at least one year exceeds the biomass at the start of that year. {remedy}",
    "implausible_growth": "Fmsy is {f_msy} per year, which is too high for any fish stock: the fit follows noise in "
    "the catches or the index. Check the data, and the prior on r.",
    "step_too_long": "The time step is too long for a stock that grows so fast (r {r} and Fmsy {f_msy} per year), so "
    "the results depend on the step and not on the data. {remedy}",
    "f_msy_exceeds_step": "Fmsy is {f_msy} per year, but one time step cannot remove more than the whole stock. "
    "{remedy}",
    # Remedies, each of which ends one of the entries above.
    "check_given_start": "Check what you gave for the initial depletion.",
    "compare_unfished_start": "Compare with {option.initial_depletion:1}.",
    "try_continuous_dynamics": "Try {option.dynamics:continuous}.",
    "try_observation_error": "Try {option.method:observation}.",
}
