"""What the sheets and the columns of a workbook mean, for people. Their keys stay as programs know them."""

from __future__ import annotations

from typing import NamedTuple

from ..reference_points import LABELS, unit_of

SHEETS = {
    "verdict": "The conclusion in words",
    "data_as_read": "The data, as they were read",
    "observations_as_read": "The observations that have their own times",
    "methods": "Every fit, side by side",
    "dcac_options": "The depletion-corrected average catch, for several falls in biomass",
    "msy_by_method": "MSY by every method",
    "further_points": "Reference points that are more precautionary than MSY",
    "estimates": "The parameters and reference points of the base case",
    "trajectory": "Biomass at the start of each year, F and the status",
    "residuals": "The observed and fitted values of each series",
    "checks": "The diagnostics of the base case",
    "prior_and_posterior": "The main quantities without and with the data",
    "trajectory_intervals": "The trajectory with its intervals, up to the year after the last catch",
    "intervals": "Each estimate with its interval",
    "retrospective": "The fits without the last years",
    "hindcast": "The forecasts of the last index values",
    "cross_check": "The data-poor estimates of MSY against the fit, year by year",
    "cross_check_survey": "The data-poor estimates from the surveys",
    "cross_check_records": "How each data-poor estimator has done on fully assessed stocks",
    "evidence_table": "What each piece of evidence says",
    "value_of_information": "What further data would be worth",
    "projection": "The years ahead under the advice",
    "catch_scenarios": "What each catch would do in the advice year",
    "kobe_matrix": "Probabilities by year, under constant catches that are shares of MSY",
    "kobe_matrix_round": "Probabilities by year, under round constant catches",
    "dcac": "The depletion-corrected average catch",
    "catch_msy": "The estimates of Catch-MSY",
    "db_sra": "The estimates of depletion-based stock reduction analysis",
    "one_year_estimates": "The estimates from one year's biomass and catch",
    "sensitivity": "The base case with one assumption changed at a time",
    "comparison_of_runs": "The base case beside its alternatives",
    "trajectories_of_runs": "The trajectory of each of those runs",
    "scores": "The risk and the yield of each procedure",
}
_LABELS = LABELS | {
    "r": "r",
    "K": "K",
    "B0": "Biomass in the first year",
    "m": "Shape m",
    "q": "Catchability q",
    "sigma": "Observation error (SD of the log)",
    "sigma_biomass": "Process error (SD of the log)",
    "aicc": "AICc",
    "dcac": "DCAC",
    "ofl": "Catch at Fmsy now",
    "headline": "Base case",
    "production": "Surplus production",
    "lower": "Lower limit",
    "upper": "Upper limit",
    "gain": "Narrowed by",
    "shift": "Moved by, in prior SDs",
    "peel": "Years removed",
    "naive": "Last value",
    "ratio": "Ratio to MSY",
    "record_ratio": "Past performance",
    "f_msy_effect": "Effect of Fmsy",
    "near_pole": "Formula nearly undefined",
    "p_b_above_b_msy": "Probability of B ≥ Bmsy",
    "p_f_below_f_msy": "Probability of F ≤ Fmsy",
    "p_both": "Probability of both",
    "p_collapse": "Probability of collapse",
    "p_below_limit": "Probability of B below the limit",
    "p_overfished": "Probability of being overfished",
    "p_overfishing": "Probability of overfishing",
}
_ENDINGS = {
    "_lower": "lower limit",
    "_upper": "upper limit",
    "_change": "change",
    "_width": "upper over lower limit",
    "_common": "in the common year",
    "_without": "without it",
}
_IN_UNIT_OF_CATCH = ("catch", "fitted_catch", "production", "advice", "dcac", "survey_biomass", "fitted_biomass")
_SHARES = ("gain", "narrowing", "too_high", "answered", "level")
_OF_USERS = ("index_", "se_", "timing_", "q_", "sigma_")  # which end in the user's own name for a series


class Units(NamedTuple):
    catch: str = ""
    effort: str = ""


def label_of(key: str) -> str:
    """Give the name of a column or a quantity for people."""
    if key in _LABELS or key.startswith(_OF_USERS) or not key.islower():
        return _LABELS.get(key, key)
    for ending, words in _ENDINGS.items():
        if key.endswith(ending):
            return f"{label_of(key.removesuffix(ending))}, {words}"
    return key.replace("_", " ").capitalize()


def unit_of_column(key: str, units: Units) -> str:
    stem = key.removesuffix("_lower").removesuffix("_upper")
    if is_share(key):
        return ""
    return units.catch if stem in _IN_UNIT_OF_CATCH else unit_of(stem, *units)


def is_share(key: str) -> bool:
    return key in _SHARES or key.startswith("p_") or key.endswith(("_change", "_share"))
