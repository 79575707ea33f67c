"""How projections and catch options read."""

from __future__ import annotations

import bisect
import math

from ..._results import Row
from ...advice.catch_options import KobeMatrix, RebuildingLimit
from ...advice.cautions import is_precautionary
from ...advice.projection import Projection
from ...advice.scenarios import CatchScenarios
from ...messages import message
from ...messages.phrases import labelled, sentences, short_probability, span, with_unit
from ...reference_points import LABELS
from .section import Section
from .status import fishing_threshold

_MOST_YEARS_SHOWN = 10
_ROUNDS_TO_ZERO = 0.005  # as a whole percentage
_SCENARIOS = {
    "same_catch": "sheet.same_catch",
    "same_f": "sheet.same_f",
    "f_msy": "sheet.f_msy",
    "no_fishing": "sheet.no_fishing",
    "f_down_25": "sheet.f_down_25",
    "f_up_25": "sheet.f_up_25",
    "hockey_stick": "sheet.hockey_stick",
    "ices": "sheet.ices_rule",
    "rfb": "sheet.rfb",
    "rb": "sheet.rb",
    "chr": "sheet.chr",
    "advice": "sheet.own_rule",
    "own_rule": "sheet.own_rule",
    "precautionary": "sheet.precautionary",
}
# The least probabilities of the shades of a Kobe matrix, after the palest. The tuna commissions start at a half.
_SHADES = (0.3, 0.5, 0.6, 0.7, 0.8, 0.9)


def _change_cell(share: float) -> str:
    if math.isnan(share):
        return "-"
    return message("sheet.change", share=share) if abs(share) > _ROUNDS_TO_ZERO else message("words.percent", share=0)


def _fishing_cell(f_over_f_msy: float) -> str:
    return "-" if math.isinf(f_over_f_msy) else message("words.number", value=f_over_f_msy)


def scenario_sections(result: CatchScenarios) -> list[Section]:
    if result.withheld:
        text: list[str] = [message("verdict.no_advice", reason=result.withheld)]
    else:
        text = [message("sheet.rule", rule=result.rule)]
    if result.interim:
        text.append(result.interim)
    rows = [_scenario_cells(result, row) for row in result.rows]
    notes = [*result.notes, *(line for line in result.assumptions if line != result.interim)]
    advised = next((number for number, row in enumerate(result.rows) if row["scenario"] == result.advised), None)
    return [Section(message("sheet.scenarios", year=result.advice_year), text, rows, notes, marked=advised)]


def _scenario_cells(result: CatchScenarios, row: Row) -> Row:
    history, threshold = result.fit.history, fishing_threshold(result.fit.model)
    name = message(_SCENARIOS[row["scenario"]]) if row["scenario"] in _SCENARIOS else row["scenario"]
    if row["scenario"] == result.advised:
        if is_precautionary(result.fit):  # release 0.2 and its preset keep such a catch in the row of the rule
            name = message("sheet.precautionary")
        name = message("sheet.advised", scenario=name)
    return {
        message("sheet.scenario"): name,
        labelled(message("sheet.catch"), history.catch_unit): row["catch"],
        message("sheet.catch_change", year=history.years[-1]): _change_cell(row["catch_change"]),
        LABELS["f_over_f_msy"]: _fishing_cell(row["f_over_f_msy"]),
        message("sheet.biomass_in_year", year=result.advice_year + 1): row["b_over_b_msy"],
        message("sheet.f_above", threshold=threshold): short_probability(row["p_overfishing"]),
        message("sheet.biomass_below", limit=result.limit): short_probability(row["p_below_limit"]),
    }


def projection_sections(result: Projection) -> list[Section]:
    rows = [
        {
            "Year": row["year"],
            labelled("Catch", result.fit.history.catch_unit): row["catch"],
            "B/Bmsy": row["b_over_b_msy"],
            f"{result.level:.0%} interval": span(row["b_over_b_msy_lower"], row["b_over_b_msy_upper"]),
            "F/Fmsy": _fishing_cell(row["f_over_f_msy"]),
            "B>=Bmsy": short_probability(row["p_b_above_b_msy"]),
            "F<=Fmsy": short_probability(row["p_f_below_f_msy"]),
            "Collapse": short_probability(row["p_collapse"]),
        }
        for row in result.rows
    ]
    return [Section("Projection", _projection_lines(result), rows, (*result.notes, *result.assumptions))]


def _projection_lines(result: Projection) -> list[str]:
    lines: list[str] = [message("chapters.scenario", scenario=result.scenario)]
    if result.withheld:
        lines.append(
            sentences(message("verdict.no_advice", reason=result.withheld), message("chapters.rule_shown_only"))
        )
    elif result.advice is not None:
        catch = with_unit(result.advice, result.fit.history.catch_unit)
        lines.append(message("chapters.catch_under_rule", year=result.advice_year, catch=catch))
    probability = result.rebuilding_probability
    if result.rebuilding_year is None:
        lines.append(message("chapters.does_not_rebuild", probability=probability, year=result.rows[-1]["year"]))
    elif result.rebuilding_year > result.rows[0]["year"]:
        lines.append(message("chapters.rebuilds", probability=probability, year=result.rebuilding_year))
    return lines


def kobe_matrix_sections(result: KobeMatrix) -> list[Section]:
    years = sorted({row["year"] for row in result.rows})
    shown_years = years[:: math.ceil(len(years) / _MOST_YEARS_SHOWN)]
    line_by_catch: dict[float, dict[str, object]] = {}
    shades: dict[float, list[str]] = {}
    for row in result.rows:
        if row["year"] in shown_years:
            shades.setdefault(row["catch"], [""]).append(f"shade-{bisect.bisect(_SHADES, round(row['p_both'], 2))}")
            line = line_by_catch.setdefault(row["catch"], {labelled("Catch", result.unit): f"{row['catch']:,.10g}"})
            line[str(row["year"])] = short_probability(row["p_both"])
    text = [message("chapters.kobe_matrix")]
    return [
        Section(
            "Catch options (Kobe matrix)",
            text,
            list(line_by_catch.values()),
            result.notes,
            shades=list(shades.values()),
        )
    ]


def rebuilding_sections(result: RebuildingLimit) -> list[Section]:
    year, probability = result.year, result.probability
    if result.largest is None:
        reached = result.rows[-1]["p_b_above_b_msy"]
        text = message("chapters.closure_does_not_rebuild", year=year, probability=probability, reached=reached)
    elif result.control == "catch":
        catch = with_unit(result.largest, result.unit)
        text = message("chapters.rebuilding_catch", year=year, probability=probability, catch=catch)
    else:
        text = message("chapters.rebuilding_f", year=year, probability=probability, f=float(result.largest))
    return [Section("Rebuilding", [text], notes=result.notes)]
