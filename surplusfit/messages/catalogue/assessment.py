"""The notes of an assessment: the choice of the base case, the other fits, and the data-poor methods."""

from ..entries import Entry, Kind

ENTRIES: dict[str, str | Entry] = {
    "base_case_is_posterior": Entry(
        'The base case is the fit "{label}", which allows for process error and observation error.',
        kind=Kind.CHOICE_OF_FIT,
    ),
    "base_case_is_best_fit": Entry('The base case is the fit "{label}". {reason}', kind=Kind.CHOICE_OF_FIT),
    "beside": Entry('The fit "{label}" is shown beside it. {reason}', kind=Kind.CHOICE_OF_FIT),
    "only_fit": "It is the only reliable {method} fit.",
    "only_fit_asked_for": "It is the only reliable fit that you asked for.",
    "simplest_fit": "It is the simplest of the {count} reliable {method} fits.",
    "simplest_fit_asked_for": "It is the simplest of the {count} reliable fits that you asked for.",
    "lowest_aicc": "It has the lowest AICc of the {count} reliable {method} fits.",
    "lowest_aicc_asked_for": "It has the lowest AICc of the {count} reliable fits that you asked for.",
    "passed_over": "{reason} No {methods:or} fit is reliable.",
    "beside_ends_earlier": "The fit beside the base case gives the status at the end of {year}.",
    "nothing_beside": "No observation-error fit is reliable enough to be shown beside the base case.",
    "cannot_be_base_case": "The {method} fit cannot be the base case. {reason}",
    "finer_steps": (
        "The {method} fits have continuous dynamics, because they found a stock that grows too fast for annual steps "
        "(r {r} and Fmsy {f_msy} a year)."
    ),
    "unreliable_fit_is_better": (
        'An unreliable fit, "{label}", follows the data clearly better. The precision of the base case comes partly '
        "from its assumptions, so its intervals are too narrow."
    ),
    "other_fits": "The other reliable {method} fits give MSY {msy} and B/Bmsy {b_over_b_msy}.",
    "fits_disagree": 'The reliable fits disagree on the status: "{label}" says {status:lower}.',
    "rival_status": (
        "The {method} fit ({curve}) disagrees with the base case: {status:lower}, with MSY {msy}, "
        "B/Bmsy {b_over_b_msy} and F/Fmsy {f_over_f_msy}."
    ),
    "rival_msy": (
        "The {method} fit ({curve}) disagrees with the base case on MSY, but not on the status. It has MSY {msy}, "
        "B/Bmsy {b_over_b_msy} and F/Fmsy {f_over_f_msy}."
    ),
    "given_twice": "{name} is given twice. The value in model_options is used, and the other has no effect.",
    "other_settings": "The {method} model cannot take the settings of the base case, so it is not fitted.",
    "method_follows_options": "The base case is not the usual Bayesian fit, because that model does not have "
    "{options:or}.",
    "no_fit": "There is no fit.",
    "no_abundance": "There is no effort, index or biomass series, and catches alone cannot show the state of a stock.",
    "common_fault": "{fault} ({count} of {fits} fits)",
    "dcac_years": "DCAC needs every catch, so it and its change in depletion are for {years}.",
    "one_year_left_out": "The one-year estimators are left out. {reason}",
    "one_year_used": "The one-year estimators use the biomass and catch of {year}.",
    "priors_suit_the_fall": "The catch-only methods' priors on B/K are set to match the fall in biomass that you gave.",
    "catch_only_left_out": Entry("{method} is left out. {reason}", kind=Kind.DATA_LEFT_OUT),
    "run_note": "{runs}: {note}",
    "mixed_units": "The catches are in {units}, and they are not converted. Compare only the ratios.",
}
