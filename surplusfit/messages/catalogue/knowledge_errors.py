"""The errors that users commonly meet in saying what they know of a stock."""

from ..entries import Entry

ENTRIES: dict[str, str | Entry] = {
    "survey_year": "The survey year {year} is outside the history, {first} to {last}.",
    "status_year": "The status year {year} is outside the history, {first} to {last}.",
    "later_survey": "A later survey can be given in a biomass column.",
    "above_l_inf": "Fish only approach their asymptotic length, so {name:option} must be below {option.l_inf}.",
    "no_growth": "Growth is needed here: give both {option.l_inf} and {option.k}.",
    "no_size_at_capture": "A length at maturity or a mean length needs the size at capture: give {option.l_capture}.",
    "growth_alone": "Growth alone gives nothing. Add {option.temperature}, for M, or {option.l_capture}, for F0.1.",
}
