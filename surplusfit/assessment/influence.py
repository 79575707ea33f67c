"""Which assumptions matter most in the table of a sensitivity analysis, whose first row is the base case."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

from .._results import Row
from ..messages import meaning_of, message
from ..messages.phrases import sentences, with_unit
from ..reference_points import LABELS

_LEAST_MOVE = 0.01  # a smaller one is lost in the rounding
_ALMOST_NO_CATCH = 1e-9  # takes the place of a closure, so that any catch is far from it
_GRADES = {"good": "sensitivity.good", "weak": "sensitivity.weak", "none": "sensitivity.none"}


class Move(NamedTuple):
    """A run, and the quantity that it changes."""

    row: Row
    quantity: str


def counted(rows: Sequence[Row]) -> list[Row]:
    """Give the runs, beside the base case, that are to be believed."""
    base, *others = rows
    return [row for row in others if row["reliable"] and base["reliable"]]


def reach(row: Row, base: Row, quantity: str) -> tuple[float, ...]:
    """Give a key to rank runs by. Of those that close the fishery alike, the one that moves the stock more is first."""
    return _distance(row, base, quantity), _distance(row, base, "b_over_b_msy")


def _distance(row: Row, base: Row, quantity: str) -> float:
    """Measure a change in logs. Advice can be zero, so its change is a share. An unknown change counts as none."""
    before, after = base[quantity], row[quantity]
    if math.isnan(before) or math.isnan(after):
        return 0.0
    if quantity == "advice":
        return float(abs(after - before) / (before or _ALMOST_NO_CATCH))
    return abs(math.log(after / before)) if min(before, after) > 0 else 0.0


def largest_move(rows: Sequence[Row], quantities: Sequence[str], noise: float) -> Move | None:
    """Find the run that moves one of the quantities most, if any does by more than the noise."""
    base, least = rows[0], max(noise, _LEAST_MOVE)
    moves = [Move(row, name) for row in counted(rows) for name in quantities if _distance(row, base, name) > least]
    return max(moves, key=lambda move: reach(move.row, base, move.quantity), default=None)


def explanation(
    rows: Sequence[Row], of_status: Move | None, of_advice: Move | None, in_words: Mapping[str, str], unit: str
) -> str:
    """Say what moves the status and the advice most. ``in_words`` has a phrase for each assumption."""
    base, sound = rows[0], counted(rows)
    if not base["reliable"]:
        return message("sensitivity.base_unreliable")
    if not sound:
        return message("sensitivity.none_reliable", count=len(rows) - 1)
    has_status = base["overfished"] is not None
    return sentences(
        _on_status(base, of_status, in_words) if has_status else _on_msy(base, of_status, in_words),
        _on_advice(base, sound, of_advice, in_words, unit),
        _on_thresholds(sound) if has_status else "",
    )


def _on_status(base: Row, move: Move | None, in_words: Mapping[str, str]) -> str:
    if move is None:
        return message("sensitivity.status_stays")
    row, name = move
    assumption = in_words[row["assumption"]]
    return message(
        "sensitivity.status_moves", assumption=assumption, quantity=LABELS[name], before=base[name], after=row[name]
    )


def _on_msy(base: Row, move: Move | None, in_words: Mapping[str, str]) -> str:
    if move is None:
        return message("sensitivity.msy_stays")
    row, name = move
    return message("sensitivity.msy_moves", assumption=in_words[row["assumption"]], before=base[name], after=row[name])


def _on_advice(base: Row, sound: Sequence[Row], move: Move | None, in_words: Mapping[str, str], unit: str) -> str:
    if math.isnan(base["advice"]):
        return message("sensitivity.no_advice")
    if move is None:
        others_advise = any(not math.isnan(row["advice"]) for row in sound)
        return message("sensitivity.advice_stays" if others_advise else "sensitivity.no_other_advice")
    row = move.row
    change = {
        "assumption": in_words[row["assumption"]],
        "before": base["advice"],
        "after": with_unit(row["advice"], unit),
    }
    if row["evidence"] and row["evidence"] != base["evidence"]:
        return message("sensitivity.advice_moves_with_evidence", grade=grade_of(row), **change)
    return message("sensitivity.advice_moves", **change)


def _on_thresholds(sound: Sequence[Row]) -> str:
    crossing = sum(row["other_status"] for row in sound)
    if not crossing:
        return message("sensitivity.none_cross", count=len(sound))
    if len(sound) == 1:
        return message("sensitivity.only_run_crosses")
    return message("sensitivity.some_cross", count=crossing, runs=len(sound))


def grade_of(row: Row) -> str:
    return message(_GRADES[row["evidence"]])


def notes_on_runs(rows: Sequence[Row], noise: float, noise_of_advice: float) -> list[str]:
    """Say which runs do not count or are not like the base case. Runs with one reason share a note."""
    base, *others = rows
    by_reason: dict[Hashable, tuple[str, list[str]]] = {}
    for row in others if base["reliable"] else ():
        if reason := _difference(row, base):
            _, names = by_reason.setdefault(meaning_of(reason), (reason, []))
            names.append(row["run"])
    notes: list[str] = [message("assessment.run_note", runs=names, note=reason) for reason, names in by_reason.values()]
    if noise_of_advice > noise:
        notes.append(message("sensitivity.sampling_errors", share=noise, of_advice=noise_of_advice))
    elif noise:
        notes.append(message("sensitivity.sampling_error", share=noise))
    return notes


def _difference(row: Row, base: Row) -> str:
    if not row["reliable"]:
        return message("sensitivity.not_counted", reason=row["note"])
    if row["year"] != base["year"]:
        return message("sensitivity.other_year", year=row["year"])
    if row["note"] and not base["note"]:
        return message("sensitivity.without_advice", reason=row["note"])
    if base["evidence"] and not row["evidence"]:  # the base case stands in for a Bayesian fit, and its refits do not
        return message("sensitivity.no_precaution")
    if row["evidence"] != base["evidence"]:
        return message("sensitivity.other_evidence", grade=grade_of(row))
    return ""
