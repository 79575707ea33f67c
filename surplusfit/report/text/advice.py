"""How projections and catch options read."""

from __future__ import annotations

import math

from ..._formatting import labelled, percent, significant
from ...advice.catch_options import KobeMatrix, RebuildingLimit
from ...advice.projection import Projection
from ...advice.scenarios import CatchScenarios
from ...messages.phrases import probability_words, span, with_unit
from .section import Section

_MOST_YEARS_SHOWN = 10
_SCENARIOS = {
    "same_catch": "Same catch",
    "same_f": "Same F",
    "f_msy": "F = Fmsy",
    "no_fishing": "No fishing",
    "f_down_25": "F down 25%",
    "f_up_25": "F up 25%",
    "hockey_stick": "Hockey stick",
    "ices": "ICES rule",
    "advice": "Your rule",
}


def _odds(share: float) -> str:
    """A chance in a table's cell."""
    return probability_words(share).replace("under ", "<").replace("over ", ">")


def _change(share: float) -> str:
    if math.isnan(share):
        return "-"
    return f"{share:+,.0%}" if abs(share) > 0.005 else "0%"


def _pressure(f_over_f_msy: float) -> str:
    return "-" if math.isinf(f_over_f_msy) else significant(f_over_f_msy)


def scenario_sections(result: CatchScenarios) -> list[Section]:
    history, year = result.fit.history, result.advice_year
    f_limit = result.fit.model.overfishing_above
    too_high = "F above Fmsy" if f_limit == 1 else f"F above {f_limit:g} Fmsy"
    rows = [
        {
            "Scenario": _SCENARIOS[row["scenario"]] + (" (ADVICE)" if row["scenario"] == result.advised else ""),
            labelled("Catch", history.catch_unit): row["catch"],
            f"Change from {history.years[-1]}": _change(row["catch_change"]),
            "F/Fmsy": _pressure(row["f_over_f_msy"]),
            f"B/Bmsy in {year + 1}": row["b_over_b_msy"],
            too_high: _odds(row["p_overfishing"]),
            f"B below {result.limit:g} Bmsy": _odds(row["p_below_limit"]),
        }
        for row in result.rows
    ]
    text = [f"No catch advice. {result.withheld}" if result.withheld else f"The rule: {result.rule}."]
    if result.interim:
        text.append(result.interim)
    notes = [*result.notes, *(line for line in result.assumptions if line != result.interim)]
    advised = next((number for number, row in enumerate(result.rows) if row["scenario"] == result.advised), None)
    return [Section(f"Catch scenarios for {year}", text, rows, notes, marked=advised)]


def projection_sections(result: Projection) -> list[Section]:
    unit, wanted, years = result.fit.history.catch_unit, percent(result.rebuilding_probability), result.rows
    text = [f"Scenario: {result.scenario}."]
    if result.withheld:
        text.append(f"No catch advice. {result.withheld} The catches below only show how the rule would work.")
    elif result.advice is not None:
        text.append(f"The rule's catch for {result.advice_year} is {with_unit(result.advice, unit)}.")
    if result.rebuilding_year is None:
        text.append(f"The chance that B is at or above Bmsy does not reach {wanted} by {years[-1]['year']}.")
    elif result.rebuilding_year > years[0]["year"]:
        text.append(
            f"The stock rebuilds to Bmsy by the start of {result.rebuilding_year}, with a chance of {wanted} or more."
        )
    rows = [
        {
            "Year": row["year"],
            labelled("Catch", unit): row["catch"],
            "B/Bmsy": row["b_over_b_msy"],
            f"{result.level:.0%} interval": span(row["b_over_b_msy_lower"], row["b_over_b_msy_upper"]),
            "F/Fmsy": _pressure(row["f_over_f_msy"]),
            "B>=Bmsy": _odds(row["p_b_above_b_msy"]),
            "F<=Fmsy": _odds(row["p_f_below_f_msy"]),
            "Collapse": _odds(row["p_collapse"]),
        }
        for row in years
    ]
    return [Section("Projection", text, rows, (*result.notes, *result.assumptions))]


def kobe_matrix_sections(result: KobeMatrix) -> list[Section]:
    years = sorted({row["year"] for row in result.rows})
    shown_years = years[:: math.ceil(len(years) / _MOST_YEARS_SHOWN)]
    lines: dict[float, dict[str, object]] = {}
    for row in result.rows:
        if row["year"] in shown_years:
            line = lines.setdefault(row["catch"], {labelled("Catch", result.unit): row["catch"]})
            line[str(row["year"])] = _odds(row["p_both"])
    text = "The chance, under each constant catch, that B is at or above Bmsy and F at or below Fmsy."
    return [Section("Catch options (Kobe matrix)", [text], list(lines.values()), result.notes)]


def rebuilding_sections(result: RebuildingLimit) -> list[Section]:
    goal = f"B at or above Bmsy at the start of {result.year} with a chance of {percent(result.probability)}"
    if result.largest is None:
        text = f"Not even a closure gives {goal}: it gives {percent(result.rows[-1]['p_b_above_b_msy'])}."
    elif result.control == "catch":
        text = f"The largest constant catch that gives {goal} is {with_unit(result.largest, result.unit)} a year."
    else:
        text = f"The largest constant F that gives {goal} is {significant(result.largest)}."
    return [Section("Rebuilding", [text], notes=result.notes)]
