"""What a sensitivity analysis says of its runs."""

from ..entries import Entry

ENTRIES: dict[str, str | Entry] = {
    # The assumptions, to follow "most sensitive to".
    "index": "the index {name}",
    "curve": "the production curve",
    "prior": "the prior on {quantity}",
    "initial_depletion": "the initial depletion",
    "early_years": "the early years",
    "creep": "catchability creep",
    "label": "{assumption:capital}",
    # What priors are on, where that is more than a symbol.
    "of_initial_depletion": "initial depletion",
    "of_depletion": "final depletion",
    "of_initial_b_over_b_msy": "initial B/Bmsy",
    "of_recent_f_over_f_msy": "recent F/Fmsy",
    "of_f_msy_from_resilience": "Fmsy from resilience",
    "of_f_msy_from_natural_mortality": "Fmsy from M",
    "of_sigma_biomass": "process error",
    "of_natural_mortality": "M",
    "of_survey_catchability": "the survey's catchability",
    "of_total_mortality_bias": "the bias of Z",
    "of_total_mortality_error": "the error of Z",
    "of_mean_length_bias": "the bias of Z from lengths",
    "of_autocorrelation": "autocorrelation",
    "of_m": "the shape m",
    # The explanation.
    "base_unreliable": "The base case is unreliable, so there is no status or advice to test.",
    "none_reliable": Entry(
        "The one other run is not reliable, so the answer depends on these exact assumptions.",
        "None of the {count} other runs is reliable, so the answer depends on these exact assumptions.",
    ),
    "status_moves": "The status is most sensitive to {assumption} ({quantity} from {before} to {after}).",
    "msy_moves": "MSY is most sensitive to {assumption} (from {before} to {after}).",
    "status_stays": "No assumption clearly changes the status.",
    "msy_stays": "No assumption clearly changes MSY.",
    "advice_moves": "The advice is most sensitive to {assumption} (from {before} to {after}).",
    "advice_moves_with_evidence": (
        "The advice is most sensitive to {assumption} (from {before} to {after}, and the evidence becomes {grade})."
    ),
    "advice_stays": "No assumption clearly changes the advice.",
    "no_advice": "There is no advice to test.",
    "no_other_advice": "No other run can give advice.",
    "some_cross": Entry(
        "{count} of the {runs} reliable runs has another status.",
        "{count} of the {runs} reliable runs have another status.",
    ),
    "none_cross": Entry("The one reliable run has the same status.", "All {count} reliable runs have the same status."),
    "only_run_crosses": "The one reliable run has another status.",
    "good": "good",
    "weak": "weak",
    "none": "none",
    # The notes on single runs.
    "not_counted": "Not counted. {reason}",
    "other_year": "The status is that of {year}.",
    "without_advice": "No advice. {reason}",
    "other_evidence": "The evidence is {grade}, unlike that of the base case.",
    "no_precaution": "The advice is that of the harvest rule alone, without the precaution of the base case.",
    "sampling_errors": "Changes of up to {share:percent} in the status, and {of_advice:percent} in the advice, may be "
    "sampling error. More draws ({option.draws}) would reduce it.",
    "sampling_error": (
        "Changes of up to {share:percent} may be sampling error. More draws ({option.draws}) would reduce it."
    ),
}
