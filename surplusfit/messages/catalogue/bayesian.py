"""The checks of the Bayesian model: on its sampler, and on what the data add to the priors."""

from ..entries import Entry

ENTRIES: dict[str, str | Entry] = {
    "not_converged": "The chains have not converged (R-hat {r_hat:.3f}, {effective:.0f} effective draws). The sampler "
    "stopped at its limit, which for these data is a thinning interval of {thinning}. {remedy}",
    "posterior_not_reached": "The sampler cannot find its way to the posterior within its limit of {stages} stages. "
    "Check that the priors do not contradict the data, or use fewer indices.",
    "chains_differ": "The chains differ slightly (R-hat {r_hat:.3f}), so the intervals are approximate. {remedy}",
    "few_effective_draws": "There are only {effective:.0f} effective draws, so the intervals are approximate. {remedy}",
    "few_index_values": Entry(
        "Too few years: there is {count} index value, and at least {needed} are needed. Add years, or use the "
        "data-poor estimates.",
        "Too few years: there are {count} index values, and at least {needed} are needed. Add years, or use the "
        "data-poor estimates.",
    ),
    "no_evidence": "The index adds nothing to the priors: the stock could be in any state that its catches allow. "
    "Add years, or a more precise index.",
    "mostly_prior_from_catches": Entry(
        "The estimate of {names} comes mostly from the priors, which understate it if the stock is lightly fished. "
        "{remedy}",
        "The estimates of {names} come mostly from the priors, which understate MSY if the stock is lightly fished. "
        "{remedy}",
    ),
    "mostly_prior": Entry(
        "The estimate of {names} comes mostly from the priors: the data have barely narrowed or moved it. {remedy}",
        "The estimates of {names} come mostly from the priors: the data have barely narrowed or moved them. {remedy}",
    ),
    "more_scatter": "The index {series} has more scatter than data simulated from the fit. Check its values.",
    "larger_outliers": "The index {series} has larger outliers than data simulated from the fit. Check its values.",
    "longer_runs": "The index {series} stays on one side of the fit for longer than simulated data do. Check its "
    "values.",
    "residuals_alternate": "The residuals of {series} alternate between high and low more than noise does. "
    "Check whether the survey or the fishery differs between odd and even years.",
    "give_initial_depletion": "Give what you know about the first year ({option.initial_depletion}, {option.priors}).",
    "far_above_k": "The fitted biomass of {year} is {ratio:2} times K. The index changes more than growth and fishing "
    "can explain, so the reference points may be far wrong. Check whether it measures the whole stock in every year.",
    # Reference points far outside the data.
    "b_msy_beyond_data": "Bmsy is {ratio:2} times the highest biomass that the stock had in these years.",
    "msy_beyond_data": "MSY is {ratio:2} times the highest catch of these years.",
    "extrapolation": "The reference points are far outside the data, so they may be far wrong, and the advice too.",
    "is_biomass_exploitable": "Is the biomass that you gave the exploitable biomass, and not the spawning biomass? "
    "If it is the spawning biomass, give it as an index ({option.index}). Check its unit too.",
    "catch_above_biomass": Entry(
        "The catch is higher than the given biomass in one year.",
        "The catch is higher than the given biomass in {count} years.",
    ),
    "check_priors_of_scale": "Check the initial depletion and the priors, or add earlier years.",
    # Growth, and the scale of biomass.
    "growth_mostly_prior": Entry(
        "{names} is mostly prior: the data have barely narrowed or moved it.",
        "{names} are mostly prior: the data have barely narrowed or moved them.",
    ),
    "slow_growth": "An Fmsy of {f_msy:2} is plausible only for a long-lived species, with an M near "
    "{natural_mortality:2}. If M is higher, Fmsy is too low and the biomass too high: give M "
    "({option.natural_mortality}).",
    "slower_than_species": "Fmsy is {f_msy:2}, but what you gave of the species suggests about {suggested:2}. Fmsy "
    "may be too low and the biomass too high. To enforce the species' value, give a prior on f_msy "
    "({option.priors}).",
    "do_not_quote_biomass": "Do not quote the absolute biomass.",
    "give_mortality_or_resilience": "Give M ({option.natural_mortality}) or the resilience ({option.resilience}).",
    "give_mortality": "Give M ({option.natural_mortality}).",
    "give_resilience": "Give the resilience ({option.resilience}).",
    "resilience_against_mortality": "The resilience and M contradict each other. The published class {resilience} has "
    "an Fmsy of {low:g} to {high:g} per year, but an M of {natural_mortality:g} suggests about {f_msy:2}. Check both, "
    "and leave out the less certain one.",
}
