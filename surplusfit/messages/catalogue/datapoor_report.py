"""The sentences that give the results of the data-poor methods."""

from ..entries import Entry

ENTRIES: dict[str, str | Entry] = {
    # The estimators that use one year's data.
    "no_reliable_estimate": "No estimate of MSY here is reliable: each is undefined or unstable. See the notes.",
    "conservative_range": "Conservative range of yield that can be taken now: {yields} a year ({basis}).",
    "catch_above_f_msy": "The catch is {ratio:2} times what the assumed Fmsy would take from the present biomass "
    "({catch_at_f_msy}), so the stock is likely to be below Bmsy.",
    "msy_after_rebuilding": "MSY, which can be taken only after rebuilding: {msy}.",
    "msy_in_long_run": "MSY, which can be taken in the long run: {msy}.",
    "effort_too_high": "Do not plan on this MSY: Garcia et al. (1989) advise against these estimators at such high "
    "effort.",
    "develop_in_stages": "The stock is lightly fished. Develop the fishery in stages, aiming first at {target} (half "
    "to two thirds of the lowest estimate).",
    "z_limit": "Z* is {value}.",
    "least_capture_length": "The smallest safe size at capture, at the highest M, is {value}.",
    "footnote": "[{number}] {note}",
    "true_msy": "The true MSY is {msy}, at F = {f_msy}. Each estimator assumes that Fmsy = M.",
    # The depletion-corrected average catch.
    "dcac": "Sustainable yield is {estimate} a year ({level:percent} of draws: {limits}). The mean catch is {mean}.",
    "dcac_options": "With M = {natural_mortality}, the yield depends on how far biomass has fallen over these years, "
    "as a share of the unfished biomass.",
    "dcac_reduced": "A fall of more than 60% leaves the stock below Bmsy, so that yield is reduced in proportion.",
    # The other methods that use catches alone.
    "mean_catch": "The mean catch is {catch}. It is sustainable only if the stock has not declined.",
    "catch_only_msy": "{method} estimates MSY at {msy} ({level:percent} interval {limits}).",
    "draws_kept": "Of {draws:,} stocks drawn from the priors, {kept:,} could have produced the catches.",
    "prior": "{name} (prior): {prior}.",
}
