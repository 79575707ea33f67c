"""Notes on how a table was understood: its layout, the use of each column, and the series made from it."""

from ..entries import Entry, Kind

ENTRIES: dict[str, str | Entry] = {
    # Places in a table.
    "heading": '"{heading}"',
    "heading_in_column": '"{heading}" (column {number})',
    "heading_in_row": '"{heading}" (row {number})',
    "column_number": "Column {number}",
    "row_number": "Row {number}",
    "headings": "{headings}",
    "more_headings": "{count} more",
    "rows": Entry("row {numbers}", "rows {numbers}"),
    "columns": Entry("column {numbers}", "columns {numbers}"),
    # The use of each column.
    "column_use": "{column}: {use}.",
    "column_use_and_unit": "{column}: {use}, in {unit}.",
    "column_not_used": "{column}: not used.",
    "unnamed_columns": Entry(
        "{count} column has no heading and is not used.", "{count} columns have no heading and are not used."
    ),
    "use_year": "the year",
    "use_period": "the part of the year",
    "use_stock": "the stock",
    "use_gear": "the gear",
    "use_row_number": "a row number, not used",
    "use_catch": "catch",
    "use_scaled_catch": "catch, multiplied by {factor:g}",
    "use_part_of_catch": "part of the catch",
    "use_scaled_part_of_catch": "part of the catch, multiplied by {factor:g}",
    "use_fleet_catch": "a fleet's catch, used only for its catch rate",
    "use_effort": "effort",
    "use_fleet_effort": "the effort for {catch}",
    "use_fleet_effort_for_index": "the effort for {catch}, which gives the index {name}",
    "use_index": "an index",
    "use_biomass": "absolute biomass",
    "use_errors": "the standard errors of {name}",
    "use_errors_of_namesake": "the standard errors of that index",
    "use_timing": "the timing of {name}",
    "use_total_mortality": "total mortality",
    "use_mean_length": "mean length",
    "use_covariate": "a covariate of productivity",
    "columns_title": "To correct this reading",
    "columns_help": "Edit this table and put it in a run file, or give each line to {option.columns} as HEADING=USE.",
    # Layouts.
    "years_across": "The years run across the top.",
    "one_error_for_all_years": 'The single value of "{heading}" is used for every year.',
    "single_values": "These rows are left out, because each holds a single value and not a series: {headings}.",
    "joined_tables": "{count} tables are joined by year. After the first table, the years are under {headings}.",
    "long_table": "The table is in long format, with the name of each row's series under {headings}.",
    "one_observation_a_row": "Each row is one observation.",
    "not_data": "Left out as a total, a note or a parameter: {lines}.",
    "totals": "Left out as a total of other rows: {lines}.",
    # Fleets and records.
    "effort_of_whole_catch": "{effort} is assumed to be the effort for all of {catches}. If it is the effort of one "
    "fleet, name that fleet, as in {option.effort:{pair}}.",
    "effort_raised": "The effort is raised to what that fleet would have needed to take the whole catch.",
    "records_summed": Entry(
        "{records:,} records are summed into {count} year.", "{records:,} records are summed into {count} years."
    ),
    "few_months": Entry(
        "{year} has records for {count} month of 12, so its catch may be incomplete.",
        "{year} has records for {count} months of 12, so its catch may be incomplete.",
    ),
    "few_quarters": Entry(
        "{year} has records for {count} quarter of 4, so its catch may be incomplete.",
        "{year} has records for {count} quarters of 4, so its catch may be incomplete.",
    ),
    "end_earlier": "To leave that year out, use {option.last_year:{year}}.",
    "start_later": "To leave that year out, use {option.first_year:{year}}.",
    "standard_gear": "Effort is in units of the gear {gear}. The relative fishing power of the main gears is: "
    "{powers:commas}.",
    "gear_power": "{gear} {power:2}",
    "catch_without_effort": "{percentage:2}% of the catch has no effort, or comes from a gear that never fished in the "
    "same year as the standard gear. Each year's effort is raised to cover that catch.",
    "seasonal_total_mortality": Entry(
        "Total mortality is left out, because it needs one row for each year.", kind=Kind.DATA_LEFT_OUT
    ),
    "seasonal_mean_length": Entry(
        "The mean length is left out, because it needs one row for each year.", kind=Kind.DATA_LEFT_OUT
    ),
    # Indices.
    "ambiguous_dates": "Only the years of the dates in {file} are used, because the order of day and month is unclear.",
    "write_dates_or_use_option": "Write them as 1998-10-20, or give {option.timing}.",
    "write_dates_or_use_method": "Write them as 1998-10-20, or call the history's with_timing.",
    "times_of_indices": "The times in {file} give the time of year of each index value.",
    "unit_converted": "{name} is converted from {unit} to {catch_unit}.",
    "errors_in_percent": 'The standard errors under "{heading}" are assumed to be percentages.',
    "errors_on_natural_scale": 'The standard errors under "{heading}" are assumed to be on the index\'s own scale, and '
    "are divided by the index.",
    "errors_may_be_natural": 'If the standard errors under "{heading}" are on the index\'s own scale, add '
    "{option.errors:natural}.",
    "index_without_errors": "{file} has no standard errors for {name}.",
    "no_standard_errors": "No index has standard errors",
}
