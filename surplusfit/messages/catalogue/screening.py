"""Series that do not look like what they were taken for."""

from ..entries import Entry, Kind

ENTRIES: dict[str, str | Entry] = {
    # What is wrong with an index.
    "constant": 'The series "{name}" never changes, so it does not measure abundance.',
    "code": 'The series "{name}" takes only a few values, as a code does, so it does not look like a measure of '
    "abundance.",
    "counts_years": 'The series "{name}" counts the years, so it does not measure abundance.',
    "follows_catch": 'The series "{name}" is a multiple of the catch. It measures abundance only if the effort was '
    "constant.",
    "follows_effort": 'The series "{name}" is a multiple of the effort, so it does not measure abundance.',
    "copy": 'The series "{name}" is a copy or a multiple of "{other}", so the same data would count twice.',
    "rate": 'The series "{name}" is the catch divided by "{other}", so it measures fishing and not abundance.',
    "either_is_a_rate": 'The series "{name}" is the catch divided by "{other}", so one of the two measures fishing and '
    "not abundance.",
    "sum": 'The series "{name}" is the sum or the mean of {parts}, so the same data would count twice.',
    # What is done about it.
    "kept": "{reason} Check that it is an index.",
    "left_out": Entry("{reason} It is left out.", kind=Kind.DATA_LEFT_OUT),
    "choose": "{reason} Keep only the one that measures abundance. If that is {name}, read the file with "
    "{option.index:{name}}.",
    # Columns of a table.
    "no_reason": Entry(
        "{columns} is not used: the file has a column that plainly is an index, and this one could be something else. "
        "If it is an index too, name each index with {option.index}.",
        "{columns} are not used: the file has a column that plainly is an index, and these could be something else. "
        "If they are indices too, name each index with {option.index}.",
    ),
    "single_rows": "Only one row has the label {names:or}, which makes it a series of its own. Check the spelling.",
    "jump": "The catch rate changes by a factor of {factor:2} in {year}, just where {label} changes. If the "
    "catchability changed then, give the years before and after as two indices.",
    "split": "{column} jumps in {year}, just where {label} changes, so it is read as separate indices.",
    "errors_by_position": "The headings of {file} are not those of the indices, so its columns are paired with them "
    "in order: {pairs:commas}.",
    "pair": "{errors} with {index}",
    "day_numbers": "The numbers under {column} are read as a spreadsheet's dates, in which 36526 is 1 January 2000.",
    "table_below": "Another table starts in row {number}, and is left out.",
}
