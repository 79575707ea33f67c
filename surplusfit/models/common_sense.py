"""Checks that any fit must pass whatever its statistics: on its growth, and on the data that it left unused."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import numpy as np

from .._formatting import listed, significant
from ..data.index import Index, has_every_error, rows_seen
from ..messages.phrases import spans
from .checks import Check, caution, severe
from .creep import drift_checks
from .outline import Outline

_FASTEST_F_MSY = 2.5  # per year; that of a Schaefer stock which grows 150-fold in a year
# Standard deviations, which pure noise reaches in one series of 20, and in one of 200.
_BEYOND_NOISE, SURELY_BEYOND_NOISE = 1.65, 2.6
_INDEX_AGE = 2  # years, from the last index value to the last catch

# The checks that say that a model's steps are too long for the stock.
TOO_FAST = ("time_step", "step_carries_f_msy", "growth_rate")
# The cautions that belong beside the verdict, and not only in the list of all.
BESIDE_THE_VERDICT = (
    "constant_productivity",
    "all_data_used",
    "catches_known",
    "catchability_given",
    "index_is_current",
    "errors_used",
    "timing_used",
    "mostly_prior",
    "more_than_noise",
)


def growth_checks(values: Mapping[str, float], step: float, shorter_steps: str) -> list[Check]:
    """``step`` is the model's time step in years, and zero where its dynamics are exact."""
    r, f_msy = values.get("r", math.nan), values.get("f_msy", math.nan)
    if not math.isfinite(f_msy):
        return []
    absurd = (
        f"Fmsy is {significant(f_msy)} a year, and no fish grows like that: the fit follows noise in the catches or "
        "the index. Give what is known of the species' growth."
    )
    # Past 2 a step, the stock overshoots so far that it cannot settle at K, or at Bmsy.
    per_step = step * max(r, f_msy)
    unresolved = (
        f"The time step cannot carry so fast a stock (r {significant(r)}, Fmsy {significant(f_msy)} a year): the "
        f"numbers follow the step and not the data. {shorter_steps}"
    )
    too_much = (
        f"Fmsy is {significant(f_msy)} a year, and one step cannot take more than the stock holds. {shorter_steps}"
    )
    found = [severe("plausible_growth", f_msy <= _FASTEST_F_MSY, absurd, f_msy, _FASTEST_F_MSY)]
    if step:
        found.append(severe("time_step", per_step <= 2, unresolved, per_step, 2.0))
        found.append(caution("step_carries_f_msy", step * f_msy < 1, too_much, step * f_msy, 1.0))
    return found


def data_checks(outline: Outline, *, errors_used: bool, errors_mend: str, timing_used: bool = True) -> list[Check]:
    """Whether the status rests on recent data, and whether all that came with the indices was heeded."""
    history, found = outline.history, drift_checks(outline.history, outline.series)
    if outline.left_out:
        unused = f"The {outline.title} fit leaves out {'; '.join(outline.left_out)}. --method state-space takes all."
        found.append(caution("all_data_used", False, unused))
    if len(unknown := history.years[np.isnan(history.catch)]):
        estimated = f"The catch of {spans(unknown)} is not known in full, and is estimated."
        if unknown[-1] == history.years[-1]:
            estimated += f" The last F rests on that estimate: add the catch of {unknown[-1]} as soon as there is one."
        found.append(caution("catches_known", False, estimated))
    if outline.creep:
        found.append(caution("catchability_given", False, outline.creep))
    if outline.series:
        last = int(history.years[max(rows_seen(index)[-1] for index in outline.series)])
        age = int(history.years[-1]) - last
        stale = (
            f"The last index value is from {last}, {age} years before the last catch. Since then the stock is "
            "projected and not observed. Add recent values of the index."
        )
        found.append(caution("index_is_current", age <= _INDEX_AGE, stale, age, _INDEX_AGE))
    if with_errors := [index.name for index in history.indices if index.standard_errors is not None]:
        unused = f"The standard errors given for {listed(with_errors)} are not used in this fit. {errors_mend}"
        found.append(caution("errors_used", errors_used, unused))
    if not timing_used and (timed := [index.name for index in history.indices if index.timing is not None]):
        unused = (
            f"The timing given for {listed(timed)} is not used: the {outline.title} method has one value a year. "
            "To use it, choose --method observation."
        )
        found.append(caution("timing_used", False, unused))
    return found


def how_to_use_errors(outline: Outline) -> str:
    """For a model that takes ``weights="standard-errors"``."""
    if lacking := [index.name for index in outline.series if not has_every_error(index)]:
        return f"To use them, give one for every value of {listed(lacking)}, and add --weights standard-errors."
    return "They can change the answer: compare with --weights standard-errors."


def more_than_noise(series: Sequence[Index]) -> Check:
    """Whether neighbouring values of the indices are more alike than those of pure noise, by von Neumann's ratio."""
    surprises, weights = [], []
    for index in series:
        logs = np.log(index.values[rows_seen(index)])
        count, squares = len(logs), np.sum((logs - logs.mean()) ** 2)
        if count > 2 and squares > 0:
            likeness = 1 - np.sum(np.diff(logs) ** 2) / (2 * squares)
            surprises.append(likeness / math.sqrt((count - 2) / (count**2 - 1)))
            weights.append(math.sqrt(count))
    score = float(np.dot(surprises, weights) / np.linalg.norm(weights)) if weights else 0.0
    advice = (
        "The index cannot be told from noise about a constant, so it shows little of how the stock answers to fishing."
    )
    return caution("more_than_noise", score >= _BEYOND_NOISE, advice, score, _BEYOND_NOISE)
