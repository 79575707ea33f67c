"""The local page."""

from ..entries import Entry

ENTRIES: dict[str, str | Entry] = {
    # In the terminal.
    "address": "The page is at this address. Keep this window open while you use it, and press Ctrl-C to stop.",
    "port_not_free": "The port {port} cannot be used. Choose another, or take any free one with {option.port:0}.",
    # Around the page.
    "purpose": "Fish stock assessment with surplus-production models",
    "private": "This page runs on your own computer, and your data are not sent anywhere. Download what you want to "
    "keep: all is deleted when surplusfit stops.",
    # The data.
    "data": "Your data",
    "what_is_needed": "You need a table with a row for each year: the year, the catch and, if you have one, the effort "
    "or an index of abundance.",
    "drop_file": "Drop a file here, or choose one",
    "kinds_of_file": "It may be a workbook, a CSV or text file, or a file of SPiCT or ASPIC. To repeat an earlier run, "
    "choose its data and its run.toml together.",
    "read_file": "Read the file",
    "paste_cells": "Or paste cells from a spreadsheet",
    "how_to_paste": "Copy the table with its row of headings.",
    "read_cells": "Read the cells",
    "pick_example": "Or try an example",
    "file_is": 'The file is "{name}".',
    "other_data": "Choose other data",
    "from_run_file": 'The settings were taken from "{name}".',
    "only_base_case": "Only its base case was taken, and not its other runs.",
    # How they were read.
    "check_reading": "Check that each plot shows the series that you expect, and correct the use of any column.",
    "which_is_right": "Which is right?",
    "of_reading": "More settings for reading the file",
    "read_again": "Read again with these choices",
    "forget_reading": "Forget my choices and added files",
    # The form.
    "knowledge": "What you know of the stock",
    "all_optional": "Every field is optional. Natural mortality and a survey help most.",
    "of_mortality": "Natural mortality, or the oldest age",
    "of_survey": "A survey",
    "of_lengths": "Mean lengths",
    "about_lengths": 'The yearly mean lengths of the catch must be a column of your data, with the use "mean length". '
    "They need these three values.",
    "of_start": "The state at the start",
    "of_advice": "Settings of the advice",
    "of_model": "Settings of the model",
    "of_data_poor": "Settings of the data-poor methods",
    "of_report": "Other settings",
    "of_loop": "Settings of the closed-loop test",
    "default": "Default",
    "for_example": "For example:",
    "as_typed": "{value:.10g}",
    "run": "Run the assessment",
    # Faults in a field.
    "not_a_number": '"{text}" is not a number. Write only the number, with no unit.',
    "two_numbers": '"{text}" could be read in two ways. Write {whole} or {fraction}.',
    "out_of_range": "The value must be {wanted}.",
    "year_and_value": "Give each value its own year.",
    "wrong_form": "Write it as in {example}, with a decimal point.",
    "not_a_line": "Write one line of plain text, with at most {most:,} characters.",
    # Progress.
    "starting": "Working",
    "waiting": "Waiting for another job to end",
    "getting_ready": "Getting ready. The first time, this takes about a minute.",
    "cancel": "Cancel",
    "cancelled": "The job was cancelled.",
    # The results.
    "results": "Results",
    "run_number": "Run {number}",
    "outdated": "The results below were made with other settings than the form has now.",
    "change": "{setting} has changed from {before} to {after}.",
    "other_uses": "The uses of the columns have changed.",
    "no_change": "Both runs have the same settings.",
    "not_given": "the default",
    "switched_on": "on",
    "switched_off": "off",
    "take_away": "Keep the results",
    "get_sheet": "Download the advice sheet",
    "open_report": "Open the full report",
    "get_workbook": "Download the workbook",
    "get_folder": "Download the whole folder",
    "about_folder": "The folder holds your data, the report and the file run.toml, which repeats this run with the "
    "same numbers. The technical chapters of the report and the workbook are in English.",
    "go_further": "Test the results",
    "change_and_run": "Change an assumption and run again, to see the two runs side by side",
    "run_sensitivity": "Make the sensitivity runs",
    "about_sensitivity": "They change one assumption at a time, and show which matters most.",
    "run_loop": "Make the closed-loop test",
    "about_loop": "It follows the advice in many simulated futures. This takes several minutes.",
    "open_loop": "Open its report",
    "try_again": "Try again",
    # Refusals and failures.
    "english_only": "There is a problem, and its description is available only in English:",
    "nothing_chosen": "Choose a file, paste some cells, or pick an example.",
    "one_file": "Choose one file of data. A separate file of indices can be added in the next step, among the further "
    "settings for reading the file.",
    "run_file_alone": "A run file holds only settings, and this page opens no file that it names. Choose it together "
    "with {names}.",
    "too_large": "The file is larger than the limit of {megabytes} MB. Split it, or sum its records by year.",
    "too_many_files": "A stock can have at most {most} files. Start again with its data.",
    "busy": "{most} jobs are waiting already. Try again when one has ended, or cancel some.",
    "worker_died": "The calculation was stopped from outside, perhaps because memory ran out. Your data and settings "
    "are kept, so you can try again.",
    "machine_failed": "The computer could not finish the job ({detail}). Check that it has free memory and disk space.",
    "bug": "This is a bug in surplusfit, and no fault of your data ({detail}). Please report it.",
    "not_found": "There is nothing at this address. Only the last {most} files are kept, so you may need to choose "
    "yours again.",
    "not_served": "The request could not be carried out (error {status}).",
    "server_gone": "surplusfit no longer answers. Start it again, and open the new address that it prints.",
    "foreign_host": "Refused: this page is only for the computer on which it runs.",
    "foreign_origin": "Refused: the request came from another site.",
    "wrong_token": "Refused: open the whole address that surplusfit printed when it started.",
}
