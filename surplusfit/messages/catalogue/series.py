"""Notes on a stock's series: what is missing from them, and what a model cannot use."""

from ..entries import Entry, Kind

ENTRIES: dict[str, str | Entry] = {
    # The names of series. Each follows "the" or "of".
    "catch": "catch",
    "effort": "effort",
    "total_mortality": "total mortality",
    "mean_length": "mean length",
    "index": "index",
    "biomass": "biomass",
    "named_index": "index {name}",
    "standard_error": "standard error of {name}",
    # Gaps.
    "absolute_biomass": "absolute biomass",
    "survey": "survey",
    "catch_rate": "catch rate",
    "catch_over_effort": "index, as catch over effort",
    "by_season": "by season",
    "typical_error": "SE of log {error:2}",
    "typical_timing": "at {share:.2f} of the year",
    "how_it_was_read": "How it was read",
    "column_of_names": "Series",
    "column_of_years": "Years",
    "column_of_counts": "Values",
    "column_of_ranges": "Range",
    "column_of_bars": "Through the years",
    "column_of_kinds": "Read as",
    "missing_codes": Entry(
        "In the {series}, {codes:g} is read as a missing value ({count} year).",
        "In the {series}, values of {codes:g} are read as missing ({count} years).",
    ),
    "no_values": Entry("The {series} has no values and is left out.", kind=Kind.DATA_LEFT_OUT),
    "years_without_catch": "Left out because there is no catch: {years}.",
    "unknown_catch": "The catch of {years} is unknown. It is not assumed to be zero.",
    "interpolated_catch": "The catch-only methods estimate the catch of {years} from the nearest years.",
    "beyond_catches": Entry(
        "{count} value of {series} is outside the period of the catches, in {years}.",
        "{count} values of {series} are outside the period of the catches, in {years}.",
    ),
    "unused_columns": "These columns are not used: {columns}.",
    # Observations with times of their own.
    "timed_totals_differ": Entry(
        "The annual {series} is not the sum of the timed {series}, so the timed series is left out.",
        kind=Kind.DATA_LEFT_OUT,
    ),
    "timed_index_differs": "The annual values of {name} differ from its timed values, so the timed ones are left out.",
    "catch_spans_years": "A catch that spans more than one year is divided among those years in proportion to time.",
    "partial_years": "The catches of {years} cover only part of the year, so they are not in the annual totals.",
    # What a fit leaves out of a history. Each follows "The fit leaves out".
    "omits_years": "{years} (it needs consecutive years of known catch)",
    "omits_beyond_catches": Entry(
        "{count} value of {series} in {years} (outside the period of the catches)",
        "{count} values of {series} in {years} (outside the period of the catches)",
    ),
    "omits_changes_within_years": "the changes of {series} within each year (it uses the annual mean)",
    "omits_seasons": "the seasons or other intervals of the {series} (it uses annual totals)",
    "omits_sd_factors": "the sd_factors of {names}",
}
