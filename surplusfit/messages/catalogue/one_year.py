"""The notes, assumptions and warnings of the estimators that use one year's biomass and catch."""

from ..entries import Entry

ENTRIES: dict[str, str | Entry] = {
    # Warnings on one of Garcia's estimates.
    "unstable": "Catch divided by biomass is near the F at which the stock collapses on this curve (twice Fmsy for "
    "Schaefer), so small errors can change the estimate by any amount. Prefer the Fox form.",
    "undefined": "Catch divided by biomass is at or above the F at which the stock collapses on this curve (twice "
    "Fmsy for Schaefer), so the estimator has no meaning. Use the Fox form.",
    "far_above_f_msy": "Catch divided by biomass is more than three times the assumed Fmsy. Such a large catch is "
    "unlikely to be surplus production, and the estimate rises steeply with it.",
    # Inputs that follow from the others.
    "z_from_length": "Z is {total_mortality}, from the mean length.",
    "catch_from_z": "The catch is calculated as (Z - M) B = {catch}.",
    "m_from_z": "M is calculated as Z - Y/B = {natural_mortality}.",
    "unfished": "There is no catch, so the biomass is assumed to be that of the unfished stock.",
    "given_m_used": "The given M is used. Pauly's formula would give {pauly}.",
    "m_from_pauly": "M is from Pauly's formula, with approximate limits of {low:g} and {high:g} times that value.",
    "r_for_z_mbp": "ZMBP is calculated with r equal to twice the assumed Fmsy.",
    "intervals": "The intervals in brackets contain {level:percent} of the draws for which the formula is defined.",
    # Assumptions, and the limits of each estimator.
    "first_benchmarks": "These are first benchmarks, not an assessment. They assume that the stock is at equilibrium, "
    "and that the biomass is the year's mean, over the whole stock, of the sizes that are caught.",
    "f_msy_assumed": "Fmsy is assumed, not measured. In published stocks it ranges from a third of M to five times M. "
    "If it is set too high, MSY is overestimated for a lightly fished stock and underestimated for a heavily fished "
    "stock.",
    "cadima_biased": "Cadima's estimator is biased unless the stock is unfished or fished at MSY. It is shown for "
    "comparison.",
    "gulland_too_high": "Gulland's x = 0.5 is usually too high. Values of 0.32 to 0.44 have been found for tropical "
    "shrimps.",
    "fox_form": "The Fox form suits short-lived species, and is more robust than the Schaefer form under heavy "
    "fishing.",
    "constant_recruitment": "Fmax and F0.1 assume that fishing does not reduce recruitment. Fmax is an upper limit, "
    "not a target.",
    # The estimates behind the conservative range. These stand in brackets after it.
    "basis_all": "all estimators",
    "basis_given": "Garcia's estimators with Fmsy as given",
    "basis_proxy": "Garcia's estimators with Fmsy taken as {proxy}",
    "capped_f01": "F0.1 capped by F*",
    # What more input would add.
    "add_m": "M ({option.natural_mortality}), or growth and temperature, would add the estimators that need M.",
    "add_growth": "Growth and the size at capture ({option.l_inf}, {option.k}, {option.l_capture}) would give F0.1, a "
    "safer proxy for Fmsy.",
    "add_maturity": "The size at maturity ({option.l_maturity}) would give a cap on F that lets fish spawn, and the "
    "smallest safe size at capture.",
    "add_mean_length": "The mean length of the catch ({option.mean_length}) would give Z, as a check that does not "
    "depend on the biomass.",
    "add_cvs": "The uncertainty of the inputs ({option.biomass_cv}, {option.catch_cv}, {option.natural_mortality_cv}) "
    "would give intervals.",
    "add_series": "Ten or more years of catch and effort would allow a full assessment (assess), which estimates Fmsy.",
}
