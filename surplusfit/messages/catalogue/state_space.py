"""The checks and notes of the state-space model."""

from ..entries import Entry

ENTRIES: dict[str, str | Entry] = {
    "outliers_from_priors": "The data do not show how frequent or how large the outliers are, so priors set both. "
    "Compare with a fit without robust errors ({option.robust}).",
    "fallback_priors": "The model has no optimum under its own priors, so these results depend on fallback priors "
    "for {names}. Give your own priors ({option.priors}).",
    "no_standard_errors": "The Hessian is not positive definite, so there are no standard errors. {remedy}",
    "extreme_shape": "The shape of the curve is extreme: Bmsy is {share:2} of K, outside the range {low:g} to "
    "{high:g}. Use the Schaefer or Fox curve.",
    "implausible_start": "The optimum is implausible: the stock starts at {ratio:2} times K. Give the initial "
    "depletion ({option.initial_depletion}), or a prior on it.",
    "errors_confounded": "Process and observation error cannot be separated: the data say little about one of them, "
    "so the priors decide. {remedy}",
    # Reference points.
    "no_stochastic_points": "These reference points are deterministic. Stochastic reference points need m above 1, "
    "Fmsy below 1 and a small process error.",
    "stochastic_points": "These reference points are deterministic. The stochastic ones, which allow for process "
    "error, are MSY {msy}, Bmsy {b_msy} and Fmsy {f_msy}.",
    "deterministic_points": "MSY, Bmsy and Fmsy are stochastic: they allow for process error. The deterministic ones "
    "are MSY {msy}, Bmsy {b_msy} and Fmsy {f_msy}.",
    "final_f": "The status takes the F at the end of {year}, as SPiCT does. The F of each year is that year's mean.",
    "stochastic_forecast": "The catches are the model's most likely forecasts, with its stochastic Bmsy and Fmsy.",
    "deterministic_forecast": "The catches are the model's most likely forecasts, with its deterministic Bmsy and "
    "Fmsy.",
    # Productivity that changes.
    "current_regime": "MSY, Fmsy and r are those of the regime since {year} (MSY was {earlier}).",
    "msy_of_regime": "{msy} in {first_year} to {last_year}",
    "at_mean_productivity": "MSY, Fmsy and r are given at the long-term mean of productivity.",
    "at_mean_covariate": "MSY, Fmsy and r are given at the mean of {covariate}.",
    "at_both_means": "MSY, Fmsy and r are given at the long-term mean of productivity and at the mean of {covariate}.",
    "latest_productivity": "In {year}, MSY was {msy} and Fmsy was {f_msy}.",
    "yearly_f_msy": "F/Fmsy uses the Fmsy of each year, and the advice uses that of {year}.",
}
