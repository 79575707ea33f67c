"""What the user could try next."""

from ..entries import Entry

ENTRIES: dict[str, str | Entry] = {
    "other_method": "Leave out {option.method}, so that the method can use what you know about the stock.",
    "resilience": (
        "Give a prior on r from the species' biology with {option.resilience} (high, medium, low or very-low)."
    ),
    "initial_depletion": "Give the biomass in {year} as a share of K, with {option.initial_depletion}.",
    "more_years": "Add more years. The most useful are years in which fishing fell and the index rose.",
    "free_choice": "Let assess choose the method and the curve, because another {method} fit is reliable.",
    "free_choice_of_method": (
        "Let assess choose the method and the curve, and leave out any option that the {method} fits lack, because one "
        "of them is reliable."
    ),
    "add_index": "Add effort, an abundance index, total mortality or mean lengths, to get a status.",
    "add_index_under_preset": "Add effort or an abundance index, to get a status. Or leave out {option.preset}: the "
    "default priors also give one from a survey, total mortality or mean lengths.",
    "index_too": "Add effort or an abundance index, which shows how the stock has changed.",
    "natural_mortality": "Give {option.natural_mortality}, to get the depletion-corrected average catch and DB-SRA.",
    "depletion_change": (
        "Give your judgement of the fall in biomass with {option.depletion_change}, to get one DCAC with its interval."
    ),
    "survey_biomass": "Give one year's biomass ({option.survey_biomass}) and M, to get a status and the one-year "
    "estimators.",
}
