"""The notes and priors of the methods that use catches alone: Catch-MSY, DB-SRA and DCAC."""

from ..entries import Entry

ENTRIES: dict[str, str | Entry] = {
    # Catch-MSY and DB-SRA.
    "no_status": "Catches alone give no status. The final B/K mostly reflects its prior, because low catches can mean "
    "either a small stock or little fishing. MSY is better determined, but the stock may be too small to yield it now.",
    "more_draws": "Too few of {wanted:,} draws were accepted, so {made:,} were made.",
    "too_few_kept": "Only {kept} of {made:,} stocks drawn from these priors could have yielded the catches and ended "
    "at that depletion. Widen the priors, above all that on the final depletion.",
    "msy_above_catches": "This MSY is above the highest catch of these years, so no data show that the stock can "
    "sustain it.",
    "catches_rising": "The catches are still rising, so they give little information on MSY.",
    # A prior is described by a label in two parts. The first is its distribution.
    "fixed": "fixed at {value}",
    "uniform": "uniform from {low} to {high}",
    "log_uniform": "log-uniform from {low} to {high}",
    "any_value": "any value from {low} to {high}",
    "lognormal_m": "lognormal with median {median} and CV {cv:2}",
    "lognormal_ratio": "lognormal with median {median:g} and CV {cv:.2g}",
    "beta_b_msy": "beta with mean {mean:g} and SD {sd:g}",
    "beta_depletion": "beta with mean {mean:.3g} and SD {sd:.2g}",
    # The second is its source.
    "as_given": "as given",
    "given_over_resilience": "as given, in place of the resilience",
    "from_m": "from M",
    "from_resilience": "from the resilience",
    "from_resilience_and_m": "from the resilience and M",
    "species_unknown": "the default when nothing is known of the species",
    "from_highest_catch": "from the highest catch to {multiple:.0f} times that catch",
    "from_first_catches": "because the first three catches average {share:percent} of the highest",
    "from_last_catches": "because the last three catches average {share:percent} of the highest",
    "default_ruled_out": "because the catches almost rule out the default of {default}",
    # DCAC.
    "dcac_meaning": "DCAC estimates a yield that is likely to be sustainable. It is usually below MSY.",
    "dcac_high_m": "M is above {limit:g}, and the method was designed for longer-lived species. Give it less weight.",
    "dcac_small_correction": "The correction is small ({correction:+.0%}), so the method adds little to the mean "
    "catch.",
    "dcac_raises": "The correction for the change in biomass raises the mean catch by {share:percent}.",
    "dcac_lowers": "The correction for the change in biomass lowers the mean catch by {share:percent}.",
    "dcac_above_catches": "WARNING: this yield is above the highest catch of these years ({highest}). It depends "
    "entirely on the assumed increase in biomass, and no data show that it is sustainable.",
    "dcac_implied_reduction": "After this decline the stock is at {highest:2} Bmsy at most, so the estimate is that "
    "share of the value in the table. If biomass is lower still, give {option.b_over_b_msy}.",
    "dcac_needs_b_msy": "The estimate holds only while biomass is at or above Bmsy. Below Bmsy, multiply it by B/Bmsy.",
    "dcac_reduced": "Biomass is below Bmsy, so the estimate is reduced to {b_over_b_msy:g} of the value in the table.",
    "dcac_not_reduced": "B/Bmsy is {b_over_b_msy:g}, so the estimate needs no reduction.",
    "dcac_contradiction": "The given B/Bmsy contradicts the decline in biomass, which leaves {highest:2} Bmsy at most.",
    "dcac_inputs": "The assumed values are M {natural_mortality:g} (CV {natural_mortality_cv:g}), decline in biomass "
    "{depletion_change:g} (SD {depletion_change_sd:g}), Fmsy/M {f_msy_over_m:g} (CV {f_msy_over_m_cv:g}) and Bmsy/K "
    "{b_msy_over_k:g} (SD {b_msy_over_k_sd:g}).",
    "dcac_undefined": "The formula is undefined for {percentage:2}% of the draws.",
}
