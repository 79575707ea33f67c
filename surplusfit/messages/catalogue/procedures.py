"""What a procedure lacks, and what the rules for an index give."""

from ..entries import Entry

ENTRIES: dict[str, str | Entry] = {
    "needs_index": "An index with at least {values} values is needed, and one of them must be recent.",
    "needs_lengths": "Recent mean lengths are needed, with {option.l_inf}, {option.k} and {option.l_capture}.",
    "needs_slow_growth": "The rule is for a growth rate k of at most {most:g}.",
    "needs_light_fishing": "No year has both an index value and a mean length above that at F = M.",
    "needs_mortality": "M is needed ({option.natural_mortality}).",
    "needs_survey": "A survey of biomass is needed ({option.survey_biomass}), with M.",
    "needs_fall": "An index is needed, or the fall in biomass ({option.depletion_change}).",
    "rule_and_catch": "{catch} ({rule})",
    "fallback": "A working group with no accepted model falls back on ICES's rules for an index. For the next year "
    "they give {catches}. They say nothing of the status, and cut the catch even where the index is steady.",
}
