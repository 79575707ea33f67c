"""The evidence beyond catches and an index: what each piece says, where two conflict, and what more is worth."""

from ..entries import Entry

ENTRIES: dict[str, str | Entry] = {
    # The pieces, as they stand in a sentence.
    "index": "the index",
    "natural_mortality": "M",
    "survey_biomass": "the survey biomass",
    "total_mortality": "the total mortality Z",
    "mean_length": "the mean length",
    "known_status": "the known status",
    # What could not be used.
    "survey_error_unused": "There is no survey of biomass, so {option.survey_error} had no effect.",
    "lengths_need_growth": "The mean lengths were not used. They need the growth curve and the length at first "
    "capture ({option.l_inf}, {option.k}, {option.l_capture}).",
    "impossible_lengths": "The mean lengths of {years} were not used. Each must lie between the length at first "
    "capture ({low:g}) and the asymptotic length ({high:g}), and be in the same unit.",
    "impossible_surveys": "The survey biomass of {years} was not used, because the catch is over {most} times as "
    "large. Check that both are in the same unit, and that the survey is not of spawning biomass.",
    "impossible_rates": "The total mortality of {years} was not used, because it is above {most}. Give Z as a rate per "
    "year, such as 0.6, and not as a percentage.",
    # What does not fit together.
    "z_below_m": "This status may be wrong: total mortality averages {z:2}, which is below the M of {m:2}. Check both.",
    "ages_disagree": "You gave an M of {given:2}, but the oldest age suggests {from_age:2}. Check both.",
    "surveys_scatter": "The surveys differ from each other by more than their error and the stock's changes can "
    "explain. Check them, or give a larger {option.survey_error}.",
    "old_evidence": "Nothing but the catches is known after {year}, so the status rests on {age} years without data.",
    "mortality_from_age": "M is {natural_mortality:2} per year, from the oldest age.",
    "mortality_from_both": "M is {natural_mortality:2} per year: the geometric mean of the value that you gave and the "
    "value from the oldest age.",
    # The methods paragraph.
    "method_of_age": "M follows from the oldest age (Hamel and Cope 2022).",
    "method_of_mortality": "The prior on Fmsy follows its usual ratio to M in this group of animals "
    "(Zhou et al. 2012).",
    "method_of_surveys": "The surveys of absolute biomass each have an error of {error:g} in logs, and half of that "
    "variance is in a catchability that they share.",
    "method_of_z": "Total mortality is fitted as M plus the year's instantaneous F, with an error for each value and "
    "a bias that all share.",
    "method_of_lengths": "Mean lengths give total mortality by Beverton and Holt's formula. It is fitted as M plus a "
    "running mean of F, with an error for each value and a bias that all share.",
    "method_of_status": "What is known of the status in single years enters as lognormal priors.",
    # Conflicts.
    "conflict": "{second:capital} conflicts with {first}, so the intervals allow for either to be right.",
    "conflict_in_biomass": "{second:capital} conflicts with {first}: it is {ratio:2} times the biomass that {first} "
    "and the catches suggest. The intervals allow for either to be right.",
    "conflict_in_mortality": "{second:capital} conflicts with {first}: it gives {ratio:2} times the mortality that "
    "{first} and the catches suggest. The intervals allow for either to be right.",
    "conflict_in_trend": "{second:capital} conflicts with {first}: they show different trends. The intervals allow for "
    "either to be right. Check whether the method or the area of either has changed.",
    "survey_too_low": "Is the survey of spawning biomass, and not of all that can be caught? That is the usual cause.",
    "survey_too_high": "Check the survey's unit, and that it is of the exploitable biomass, not the total or the "
    "spawning biomass.",
    "check_mortality": "Check M and the growth curve, and whether the gear catches the largest fish.",
    "check_status": "Check whether that status had the same reference points as this model.",
    # The table of evidence, and its figure.
    "title_of_table": "What each piece of evidence says",
    "about_table": "Each piece is fitted alone with the catches. Then all the other evidence is fitted without it. The "
    "ranges are 95% intervals.",
    "mortality_in_every_row": "M goes with every piece, since it says how hard the stock can be fished.",
    "priors_without_index": "With no index, the priors lack one factor, so those rows differ from the prior of the "
    "whole fit.",
    "conflict_not_allowed_for": "Only the last row allows for this conflict.",
    "runs_failed": "Some of these fits could not be made, and their cells are empty.",
    "column_of_evidence": "Evidence",
    "column_alone": "{name} from it",
    "column_without": "{name} without it",
    "row_of_catches": "Catches only",
    "row_of_index": "Index",
    "row_of_natural_mortality": "M",
    "row_of_survey_biomass": "Survey biomass",
    "row_of_total_mortality": "Total mortality Z",
    "row_of_mean_length": "Mean length",
    "row_of_known_status": "Known status",
    "row_of_all": "All the evidence",
    "legend_alone": "With the catches",
    "legend_in_conflict": "The same, in conflict",
    "legend_without": "All but this piece",
    "axis_of_evidence": "{name}, with 95% intervals",
    "fit_to_survey": "Biomass and the surveys",
    "fit_to_total_mortality": "Fit to total mortality",
    "fit_to_mean_length": "Fit to Z from mean lengths",
    "axis_of_mortality": "Z (per year)",
    # The value of information.
    "title_of_value": "What more data would be worth",
    "about_value": "A width is the upper 95% limit over the lower. Each row is a mean over the results that the "
    "measurement may have, so a real result can move the advice further, up or down.",
    "column_of_measurement": "Measurement",
    "column_of_width": "Width of {name}",
    "column_of_advice": "Advice",
    "column_of_change": "Change",
    "row_of_today": "None (today)",
    "row_of_measurement": "{words:capital}",
    "helps_most": "{measurement:capital} would help most, narrowing the range of {name} from a factor of {before:2} to "
    "{after:2}.",
    "nothing_helps_much": "No one measurement would narrow {name} much, but {measurement} would help most.",
    "one_survey": "one survey of biomass",
    "another_survey": "another survey of biomass",
    "one_z": "one estimate of total mortality Z",
    "another_z": "another estimate of total mortality Z",
    "first_mortality": "an estimate of M",
    "better_mortality": "a precise estimate of M",
    "more_years": "{years} more years of the index",
}
