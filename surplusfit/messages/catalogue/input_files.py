"""Notes on the format of an input file, and on what was read from it."""

from ..entries import Entry

ENTRIES: dict[str, str | Entry] = {
    # What stands for the name of a file, where the source has none.
    "stream": "the input",
    "data_frame": "the DataFrame",
    # Text.
    "text": "{file}: {encoding} text, columns separated by {separator}.",
    "tabs": "tabs",
    "semicolons": "semicolons",
    "bars": "bars",
    "commas": "commas",
    "spaces": "spaces",
    "decimal_comma": "Numbers are read with a decimal comma.",
    # Workbooks.
    "sheet": "{file}: the sheet {sheet}.",
    "other_sheets": Entry("The workbook also has the sheet {sheets}.", "The workbook also has the sheets {sheets}."),
    "hidden_sheets": Entry("The sheet {sheets} is hidden.", "The sheets {sheets} are hidden."),
    "error_cells": "A spreadsheet error, such as #DIV/0!, is read as a missing value in: {cells}.",
    "formulas_without_value": "A formula with no stored value is read as a missing value in: {cells}. "
    "To calculate it, open the workbook in a spreadsheet program and save it.",
    "formulas_stored_as_zero": "A formula that may never have been calculated is read as 0 in: {cells}. "
    "To calculate it, open the workbook in a spreadsheet program, recalculate it and save it.",
    # R.
    "r_object": "{file}: the R object {name}.",
    "no_time_zone": 'The times under "{heading}" have no time zone, so they are read in UTC. In local time, {time} may '
    "be in another month or year. In R, save the column as text with format(), or set its tzone.",
    "unknown_time_zone": 'The time zone of "{heading}", {zone}, is not recognised, so its times are read in UTC. In '
    "that zone, {time} may be in another month or year. In R, save the column as text with format().",
    # SPiCT.
    "spict_text": "The file is in SPiCT's long format: fleet 1 is the catch, fleet 999 is the effort, and any other "
    "fleet is an index.",
    "spict_list": "The object is a SPiCT input list.",
    "spict_unused": "Only the data in the list are read. These entries are not used: {entries}. To take its "
    "priors and settings too, use read_spict in Python, or {option.spict_settings:True}.",
    "spict_settings_taken": "The priors and settings of the list are taken too.",
    "spict_settings_refused": "These priors and settings cannot be taken, so the results may differ from SPiCT's: "
    "{entries}.",
    "spict_other_entries": "These entries are not used: {entries}.",
    "spict_factors_as_errors": "If all the stdevfac values of an index are below 1, they are also used as the standard "
    "errors of its log.",
    # ASPIC.
    "aspic": "{file}: an ASPIC {version} file. Its starting values and search settings are not needed.",
    "aspic_index": '"{name}": an index, weight {weight:g}.',
    "aspic_biomass": '"{name}": absolute biomass, weight {weight:g}.',
    "aspic_bootstrap": "The file asks for {trials:g} bootstrap trials. To run them, ask for a bootstrap with "
    "{option.replicates:{trials:g}}.",
    "aspic_q_bounds": "Each q is calculated exactly, so the file's bounds on q do not apply.",
    "aspic_genfit": "GENFIT's bounds multiple only narrows ASPIC's own search, so it is not used. The file's bounds on "
    "MSY and K apply.",
    # Settings by stock.
    "unused_settings": "In {file}, these columns are not used: {columns}.",
    "cmsy_table": "{file} is a CMSY table. Its ranges are used as 95% prior intervals, and the range of r replaces the "
    "resilience.",
    "cmsy_schaefer": "The ranges are for a Schaefer model, so the Schaefer curve is used.",
    "cmsy_other_curve": "The ranges are for a Schaefer model, and have a different meaning with the {curve} curve.",
    # Several stocks, and the bundled ones.
    "unread_stocks": Entry(
        "{count} stock could not be read; see .errors. {first_error}",
        "{count} stocks could not be read; see .errors. {first_error}",
    ),
    "source": "Source: {source}.",
}
