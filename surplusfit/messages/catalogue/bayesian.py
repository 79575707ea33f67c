"""The checks of the Bayesian model: on its sampler, and on what the data add to the priors."""

from ..entries import Entry

ENTRIES: dict[str, str | Entry] = {
    "not_converged": "The chains have not converged (R-hat {r_hat:.3f}, {effective:.0f} effective draws), even with "
    "a thinning interval of {thinning}. {remedy}",
    "chains_differ": "The chains differ slightly (R-hat {r_hat:.3f}), so the intervals are approximate. {remedy}",
    "few_effective_draws": "There are only {effective:.0f} effective draws, so the intervals are approximate. {remedy}",
    "try_more_draws": "Try more draws ({option.draws}), fewer indices, or a curve with a fixed shape.",
    "few_index_values": Entry(
        "Too few years: there is {count} index value, and at least {needed} are needed. Add years, or use the "
        "data-poor estimates.",
        "Too few years: there are {count} index values, and at least {needed} are needed. Add years, or use the "
        "data-poor estimates.",
    ),
    "no_evidence": "The index adds nothing to the priors: the stock could be in any state that its catches allow. "
    "Add years, or a more precise index.",
    "mostly_prior": Entry(
        "The estimate of {names} comes mostly from the priors: the index has barely narrowed or moved it. Give what "
        "you know about the stock ({option.resilience}, {option.initial_depletion}, {option.priors}).",
        "The estimates of {names} come mostly from the priors: the index has barely narrowed or moved them. Give what "
        "you know about the stock ({option.resilience}, {option.initial_depletion}, {option.priors}).",
    ),
    "more_scatter": "The index {series} has more scatter than data simulated from the fit. Check its values.",
    "larger_outliers": "The index {series} has larger outliers than data simulated from the fit. Check its values.",
    "longer_runs": "The index {series} stays on one side of the fit for longer than simulated data do. Check its "
    "values.",
}
