"""Checks that any fit must pass whatever its statistics: on its growth, and on the data that it left unused."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import numpy as np

from ..data.index import Index, has_every_error, rows_seen
from ..messages import message
from ..messages.phrases import sentences, spans
from .checks import Check, caution, severe
from .creep import drift_checks
from .lazy_text import LazyText, text_of
from .outline import Outline

_FASTEST_F_MSY = 2.5  # per year; that of a Schaefer stock which grows 150-fold in a year
# Standard deviations, which pure noise reaches in one series of 20, and in one of 200.
_BEYOND_NOISE, SURELY_BEYOND_NOISE = 1.65, 2.6
OLDEST_INDEX = 2  # years from the last index value to the last catch; our choice, to allow for triennial surveys
# With more growth than this in a step, the stock overshoots so far that it cannot settle at K, or at Bmsy.
_MOST_GROWTH_PER_STEP = 2.0

# The checks that say that a model's steps are too long for the stock.
TOO_FAST = ("time_step", "step_carries_f_msy", "growth_rate")
# The checks that say that a fit's biomass or reference points do not suit the data.
IMPLAUSIBLE_SCALE = ("catch_within_biomass", "reference_points_in_range")
# The cautions that belong beside the verdict, and not only in the list of all.
BESIDE_THE_VERDICT = (
    "evidence_used",
    "surveys_agree",
    "mortality_and_age",
    "constant_productivity",
    "all_data_used",
    "catches_known",
    "catchability_given",
    "index_is_current",
    "errors_used",
    "timing_used",
    "mostly_prior",
    "more_than_noise",
    *IMPLAUSIBLE_SCALE,
    "biomass_near_k",
    "resilience_and_mortality",
    "slow_growth",
    "growth_mostly_prior",
)


def growth_checks(values: Mapping[str, float], step: float, shorter_steps: LazyText) -> list[Check]:
    """Check that growth is plausible for a fish, and slow enough for the model's time step.

    ``step`` is in years, and zero where the dynamics are exact. ``shorter_steps`` says how to get shorter ones.
    """
    r, f_msy = values.get("r", math.nan), values.get("f_msy", math.nan)
    if not math.isfinite(f_msy):
        return []

    def implausible() -> str:
        return message("fit_checks.implausible_growth", f_msy=f_msy)

    def step_too_long() -> str:
        return message("fit_checks.step_too_long", r=r, f_msy=f_msy, remedy=text_of(shorter_steps))

    def f_msy_too_high() -> str:
        return message("fit_checks.f_msy_exceeds_step", f_msy=f_msy, remedy=text_of(shorter_steps))

    checks = [severe("plausible_growth", f_msy <= _FASTEST_F_MSY, implausible, f_msy, _FASTEST_F_MSY)]
    if step:
        growth, fishing = step * max(r, f_msy), step * f_msy
        checks += [
            severe("time_step", growth <= _MOST_GROWTH_PER_STEP, step_too_long, growth, _MOST_GROWTH_PER_STEP),
            caution("step_carries_f_msy", fishing < 1, f_msy_too_high, fishing, 1.0),
        ]
    return checks


def data_checks(
    outline: Outline, *, errors_used: bool, errors_remedy: LazyText | None = None, timing_used: bool = True
) -> list[Check]:
    """Check that the status rests on recent data, and that the fit used everything that came with the indices.

    ``errors_remedy`` says how to use the standard errors, for a model that does not take them as its ``weights``.
    """
    history = outline.history
    checks = drift_checks(history, outline.series)
    fitted = {index.name for index in outline.series}
    if reasons := [finding.reason for finding in history.findings if finding.name in fitted]:
        checks.append(caution("indices_are_sound", False, message("screening.kept", reason=sentences(*reasons))))
    if outline.left_out:
        advice = message("fit_data.left_out", title=outline.title, parts=outline.left_out)
        checks.append(caution("all_data_used", False, advice))
    if np.isnan(history.catch).any():
        checks.append(_estimated_catches(outline))
    if outline.creep:
        checks.append(caution("catchability_given", False, outline.creep))
    if outline.series:
        checks.append(_index_is_current(outline))
    with_errors = [index.name for index in history.indices if index.standard_errors is not None]

    def errors_unused() -> str:
        remedy = _how_to_use_errors(outline) if errors_remedy is None else text_of(errors_remedy)
        return message("fit_data.errors_unused", indices=with_errors, remedy=remedy)

    if with_errors:
        checks.append(caution("errors_used", errors_used, errors_unused))
    with_timing = [index.name for index in history.indices if index.timing is not None]
    if with_timing and not timing_used:
        advice = message("fit_data.timing_unused", indices=with_timing, title=outline.title)
        checks.append(caution("timing_used", False, advice))
    return checks


def _estimated_catches(outline: Outline) -> Check:
    years = outline.history.years
    unknown = years[np.isnan(outline.history.catch)]
    advice = [message("fit_data.catch_estimated", years=spans(unknown))]
    if unknown[-1] == years[-1]:
        advice.append(message("fit_data.last_catch_estimated", year=int(years[-1])))
    return caution("catches_known", False, sentences(*advice))


def age_of_indices(outline: Outline) -> int:
    """Count the years of catches after the last index value."""
    years = outline.history.years
    last_row = max(rows_seen(index)[-1] for index in outline.series)
    return int(years[-1] - years[last_row])


def _index_is_current(outline: Outline) -> Check:
    age = age_of_indices(outline)
    last_year = int(outline.history.years[-1]) - age

    def advice() -> str:
        return message("fit_data.old_index", year=last_year, age=age)

    return caution("index_is_current", age <= OLDEST_INDEX, advice, age, OLDEST_INDEX)


def _how_to_use_errors(outline: Outline) -> str:
    incomplete = [index.name for index in outline.series if not has_every_error(index)]
    if incomplete:
        return message("fit_data.complete_the_errors", indices=incomplete)
    return message("fit_data.compare_with_errors")


def more_than_noise(series: Sequence[Index]) -> Check:
    """Check that neighbouring values of the indices are more alike than those of pure noise, by von Neumann's ratio."""
    z_scores, weights = [], []
    for index in series:
        logs = np.log(index.values[rows_seen(index)])
        count = len(logs)
        squares = np.sum((logs - logs.mean()) ** 2)
        if count > 2 and squares > 0:
            correlation = 1 - np.sum(np.diff(logs) ** 2) / (2 * squares)
            sd_under_noise = math.sqrt((count - 2) / (count**2 - 1))
            z_scores.append(correlation / sd_under_noise)
            weights.append(math.sqrt(count))
    score = float(np.dot(z_scores, weights) / np.linalg.norm(weights)) if weights else 0.0
    return caution(
        "more_than_noise", score >= _BEYOND_NOISE, lambda: message("fit_data.only_noise"), score, _BEYOND_NOISE
    )
