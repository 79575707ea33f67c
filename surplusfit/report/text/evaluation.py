"""How a closed-loop test reads."""

from __future__ import annotations

import math

from ..._results import Row
from ...advice.rules import ACCEPTED_RISK, BLIM
from ...evaluation.result import Evaluation, contenders
from ...evaluation.settings import OF_STRESSES
from ...messages import Message, message
from ...messages.phrases import labelled, sentences
from .section import Section

_IN_PERCENT = {"variation": "evaluation.variation", "closed": "evaluation.closed", "no_answer": "evaluation.no_answer"}
_BY_DECIMALS = ("words.no_decimals", "words.one_decimal", "words.two_decimals")


def _risk_words(row: Row) -> Message:
    return message("words.percent_with_decimal", percent=100 * row["risk"])


def verdict(result: Evaluation) -> Message:
    """Name the procedure with the highest yield among those that are safe, or say that there is none."""
    rows = contenders(result.rows, result.yardsticks)
    if not rows:
        return message("evaluation.nothing_to_choose")
    if result.best is None:
        safest = min(rows, key=lambda row: row["risk"])
        name, risk = safest["procedure"], _risk_words(safest)
        return message("evaluation.none_is_safe", accepted=ACCEPTED_RISK, procedure=name, risk=risk)
    best = next(row for row in rows if row["procedure"] == result.best)
    risk = _risk_words(best)
    return message("evaluation.best", accepted=ACCEPTED_RISK, procedure=result.best, share=best["yield"], risk=risk)


def _doubts(result: Evaluation) -> list[str]:
    """Say where sampling error could change the verdict, and where no procedure is to blame."""
    rows, doubts = contenders(result.rows, result.yardsticks), list[str]()
    if any(_could_be_best(row, rows, result.best) for row in rows):
        doubts.append(message("evaluation.may_be_chance"))
    truths = [row for row in result.rows if row["procedure"] in result.yardsticks]
    if rows and not result.best and any(row["risk"] > ACCEPTED_RISK for row in truths):
        doubts.append(message("evaluation.truth_is_unsafe", accepted=ACCEPTED_RISK))
    if silent := [row["procedure"] for row in result.rows if row not in (*rows, *truths)]:
        doubts.append(message("evaluation.seldom_answers", names=silent, count=len(silent)))
    return doubts


def _could_be_best(row: Row, rows: list[Row], best: str | None) -> bool:
    """Say whether more runs could put this procedure in the place of the best, or take that place from it."""
    highest = next((other["yield"] for other in rows if other["procedure"] == best), -math.inf)
    # A risk of zero has no standard error, though one more run could raise it by this much.
    risk_is_close = abs(row["risk"] - ACCEPTED_RISK) < 2 * max(row["risk_se"], 1 / row["runs"])
    is_rival = row["procedure"] != best and row["risk"] <= ACCEPTED_RISK
    return bool(row["yield"] + row["yield_se"] >= highest and (risk_is_close or is_rival))


def _design(result: Evaluation) -> str:
    settings = result.settings
    runs = settings["runs"] - result.unmatched
    design = message("evaluation.design", runs=runs, years=settings["years"], count=settings["every"])
    key = "evaluation.production" if settings["operating_model"] == "production" else "evaluation.age_structured"
    stresses = [
        message("evaluation.stress", name=name, value=settings[name])
        for name, stress in OF_STRESSES.items()
        if settings[name] != stress.default
    ]
    of_stresses = message("evaluation.stresses", stresses=stresses) if stresses else ""
    return sentences(design, message(key, fit=settings["fit"]), of_stresses)


def _cell(row: Row, name: str, factor: float, decimals: int) -> Message:
    value, error = (message(_BY_DECIMALS[decimals], value=factor * row[column]) for column in (name, f"{name}_se"))
    return message("evaluation.score", value=value, error=error)


def _cells(row: Row, unit: str) -> Row:
    return {
        message("evaluation.procedure"): row["procedure"],
        message("evaluation.risk"): _cell(row, "risk", 100, 1),
        message("evaluation.yield"): _cell(row, "yield", 1, 2),
        labelled(message("evaluation.catch"), unit): float(row["catch"]),
        **{message(key): _cell(row, name, 100, 0) for name, key in _IN_PERCENT.items()},
    }


def evaluation_sections(result: Evaluation) -> list[Section]:
    text = [sentences(verdict(result), *_doubts(result)), _design(result)]
    notes = [*result.notes, message("evaluation.meanings", limit=BLIM)]
    best = next((number for number, row in enumerate(result.rows) if row["procedure"] == result.best), None)
    rows = [_cells(row, result.unit) for row in result.rows]
    return [Section(message("evaluation.title", stock=result.name), text, rows, notes, marked=best)]
