"""What each draw of a posterior expects of a measurement, whether that has been made or could be."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._values import Array
from ...data.index import rows_seen
from ...messages import message
from ...species import FROM_AGE_SD
from ..estimates import Draws, Measurement, through_time
from ..evidence_names import INDEX, KNOWN_STATUS, NATURAL_MORTALITY, SURVEY, TOTAL_MORTALITY
from .further import RATE_BIASES, RATE_ERROR, SURVEY_CATCHABILITY
from .pieces import total_mortality
from .setup import Setup

_BETTER_MORTALITY = 0.1  # the SD of ln M from a good study, such as by tagging; our own choice


class Gap(NamedTuple):
    """By draw, how far some observations are above what it expects, in logs, and the SD that chance gives that."""

    logs: Array
    spread: float
    rises_with_biomass: bool
    is_of_trend: bool = False  # if not, it is of their mean


def mortality_of(setup: Setup, draws: Draws, random: np.random.Generator) -> Array:
    """Give each draw's M. Where it was not sampled, it is drawn from what is believed of it given Fmsy."""
    sampled = draws.values.get(NATURAL_MORTALITY)
    return setup.mortality.draw(draws.values["f_msy"], random) if sampled is None else sampled


def gaps_of(piece: str, setup: Setup, draws: Draws, natural_mortality: Array) -> Iterator[Gap]:
    """Compare the level and the trend of each series of a piece with draws that have not seen it."""
    path = draws.path
    assert path is not None
    for series in setup.abundance:
        if series.piece == piece:
            before, after = (np.log(path.biomass[:, series.rows + step]) for step in (0, 1))
            (log_q, q_sd), (log_sigma, _) = setup.belief_about(series.q), setup.belief_about(series.sigma)
            variance = np.mean(series.known_variance) + math.exp(2 * log_sigma)
            residuals = series.logs - log_q - before - series.fractions * (after - before)
            yield from _level_and_trend(residuals, series.rows, q_sd, math.sqrt(variance), rises_with_biomass=True)
    for rates in setup.rates:
        if rates.piece == piece:
            (log_bias, bias_sd), (log_error, _) = setup.belief_about(rates.bias), setup.belief_about(rates.error)
            expected = total_mortality(rates.followed(path.f), natural_mortality[:, None])
            residuals = rates.logs - log_bias - np.log(expected)
            yield from _level_and_trend(residuals, rates.rows, bias_sd, math.exp(log_error), rises_with_biomass=False)
    if piece == KNOWN_STATUS:
        yearly = through_time(draws.values, path) | {"depletion": path.biomass / draws.values["K"][:, None]}
        for status in setup.statuses:
            logs = status.centre - np.log(yearly[status.quantity][:, status.row])
            yield Gap(logs, status.spread, status.quantity != "f_over_f_msy")


def _level_and_trend(
    residuals: Array, rows: Array, shared_sd: float, own_sd: float, *, rises_with_biomass: bool
) -> Iterator[Gap]:
    yield Gap(residuals.mean(axis=1), math.sqrt(shared_sd**2 + own_sd**2 / len(rows)), rises_with_biomass)
    if np.ptp(rows):
        times = rows - rows.mean()
        yield Gap(residuals @ times / np.linalg.norm(times), own_sd, rises_with_biomass, is_of_trend=True)


def possible_measurements(
    setup: Setup, draws: Draws, later_biomass: Array, has_mortality: bool, random: np.random.Generator
) -> list[Measurement]:
    """Give a survey and a Z for the last year, an estimate of M, and more years of the index if there is one."""
    natural_mortality = mortality_of(setup, draws, random)
    if has_mortality:
        words, error = message("further.better_mortality"), _BETTER_MORTALITY
    else:
        words, error = message("further.first_mortality"), FROM_AGE_SD
    of_mortality = _single(NATURAL_MORTALITY, words, natural_mortality, error)
    found = [_survey(setup, draws), _total_mortality(draws, natural_mortality), of_mortality]
    return [*found, *_more_years(setup, draws, later_biomass)]


def _single(name: str, words: str, expected: Array, error: float | Array) -> Measurement:
    return Measurement(name, words, np.log(expected)[:, None], np.broadcast_to(error, len(expected))[:, None])


def _survey(setup: Setup, draws: Draws) -> Measurement:
    """Another survey shares the catchability of those before it, so it adds less than the first did."""
    assert draws.path is not None
    further, biomass, outline = setup.further, draws.path.biomass[:, -2], setup.outline
    shared = [SURVEY_CATCHABILITY, *(outline.name_of("q", index) for index in further.survey_columns)]
    for name in shared:
        if name in draws.values:
            return _single(SURVEY, message("further.another_survey"), draws.values[name] * biomass, further.survey_part)
    return _single(SURVEY, message("further.one_survey"), biomass, further.survey_error)


def _total_mortality(draws: Draws, natural_mortality: Array) -> Measurement:
    assert draws.path is not None
    expected, values = total_mortality(draws.path.f[:, -1], natural_mortality), draws.values
    if (bias := values.get(f"{TOTAL_MORTALITY}_bias")) is not None:
        return _single(
            TOTAL_MORTALITY, message("further.another_z"), bias * expected, values[f"{TOTAL_MORTALITY}_error"]
        )
    error = math.hypot(RATE_BIASES[TOTAL_MORTALITY], RATE_ERROR)
    return _single(TOTAL_MORTALITY, message("further.one_z"), expected, error)


def _more_years(setup: Setup, draws: Draws, later_biomass: Array) -> Iterator[Measurement]:
    """Continue the latest index. Its mean and its trend hold nearly all that the new values tell of today's stock."""
    outline = setup.outline
    relative = [number for number, index in enumerate(outline.series) if not index.absolute]
    if not relative:
        return

    def latest_and_longest(number: int) -> tuple[int, int]:
        seen = rows_seen(outline.series[number])
        return seen[-1], len(seen)

    chosen = max(relative, key=latest_and_longest)
    q, sigma = (draws.values[outline.name_of(name, outline.series[chosen])] for name in ("q", "sigma"))
    error = np.sqrt(sigma**2 + np.median(setup.known_variances[chosen]))
    years = later_biomass.shape[1]
    mean_and_trend = np.linalg.qr(np.vander(np.arange(years), 2, increasing=True))[0]
    expected = np.log(q[:, None] * later_biomass) @ mean_and_trend
    yield Measurement(INDEX, message("further.more_years", years=years), expected, np.column_stack([error, error]))
