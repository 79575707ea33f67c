"""How projections and catch options read."""

from __future__ import annotations

import math

from ..._formatting import labelled, percent, significant, span, with_unit
from ..._results import table_rows
from ...advice.catch_options import KobeMatrix, RebuildingLimit
from ...advice.projection import Projection
from .section import Section

_MOST_YEARS_SHOWN = 10


def projection_sections(result: Projection) -> list[Section]:
    unit, chance, years = result.fit.history.catch_unit, percent(result.rebuilding_probability), table_rows(result)
    text = [f"Scenario: {result.scenario}."]
    if result.advice is not None:
        text.append(f"The rule's catch for {result.advice_year} is {with_unit(result.advice, unit)}.")
    if result.rebuilding_year is None:
        text.append(f"The chance that B is at or above Bmsy does not reach {chance} by {years[-1]['year']}.")
    elif result.rebuilding_year > years[0]["year"]:
        text.append(
            f"The stock rebuilds to Bmsy by the start of {result.rebuilding_year}, with a chance of {chance} or more."
        )
    rows = [
        {
            "Year": row["year"],
            labelled("Catch", unit): row["catch"],
            "B/Bmsy": row["b_over_b_msy"],
            f"{result.level:.0%} interval": span(row["b_over_b_msy_lower"], row["b_over_b_msy_upper"]),
            "F/Fmsy": "-" if math.isinf(row["f_over_f_msy"]) else significant(row["f_over_f_msy"]),
            "B>=Bmsy": percent(row["p_b_above_b_msy"]),
            "F<=Fmsy": percent(row["p_f_below_f_msy"]),
            "Collapse": percent(row["p_collapse"]),
        }
        for row in years
    ]
    return [Section("Projection", text, rows, (*result.notes, *result.assumptions))]


def kobe_matrix_sections(result: KobeMatrix) -> list[Section]:
    years = sorted({row["year"] for row in table_rows(result)})
    shown_years = years[:: math.ceil(len(years) / _MOST_YEARS_SHOWN)]
    lines: dict[float, dict[str, object]] = {}
    for row in table_rows(result):
        if row["year"] in shown_years:
            line = lines.setdefault(row["catch"], {labelled("Catch", result.unit): row["catch"]})
            line[str(row["year"])] = percent(row["p_both"])
    text = "The chance, under each constant catch, that B is at or above Bmsy and F at or below Fmsy."
    return [Section("Catch options (Kobe matrix)", [text], list(lines.values()), result.notes)]


def rebuilding_sections(result: RebuildingLimit) -> list[Section]:
    goal = f"B at or above Bmsy at the start of {result.year} with a chance of {percent(result.probability)}"
    if result.largest is None:
        text = f"Not even a closure gives {goal}: it gives {percent(table_rows(result)[-1]['p_b_above_b_msy'])}."
    elif result.control == "catch":
        text = f"The largest constant catch that gives {goal} is {with_unit(result.largest, result.unit)} a year."
    else:
        text = f"The largest constant F that gives {goal} is {significant(result.largest)}."
    return [Section("Rebuilding", [text], notes=result.notes)]
