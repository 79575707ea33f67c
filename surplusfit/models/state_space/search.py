"""Where the state-space search starts, and which of the optima that it finds is kept."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ..._values import Array, generator
from ...data.history import History
from ...data.index import rows_seen
from ...data.spans import completed, guessed_catches, yearly
from ...errors import FitError, SurplusfitError
from ...messages import message
from ..fit import need_path
from ..observation.model import ObservationErrorModel
from ..regression.equilibrium import EquilibriumModel
from .laplace import Point, log_r_over_msy
from .laplace_kernel import FIRST_Q, STATES
from .setup import Setup

_WORK_A_START, _USUAL_STATES = 2.6e5, 1600  # on average; more for more states than these
# A start is set aside once it has evaluated the density more often than the first number, plus the second for each
# value of the objective. States so hard to find nearly always mean a pit, so it goes on only after the others.
_FREE_EVALUATIONS, _EVALUATIONS_A_CALL = 100, 8
_USUAL_SIGMA = 0.2
_USUAL_K = 4.0  # times the largest catch


class Start(NamedTuple):
    """Scaled values of theta and the states."""

    theta: Array
    states: Array


class Search(NamedTuple):
    best: Point
    covariance: Array | None  # None unless the Hessian is positive definite
    converged: bool
    settled: Sequence[Point]  # where each start that settled ended, the lowest first
    starts: int


def search(setup: Setup, most_starts: int) -> Search:
    """The work is counted and not timed, so that the answer does not depend on the machine."""
    objective, found, tried = setup.objective, list[Point](), 0
    work, done, size = objective.workspace(), objective.data.work_done, len(objective.data.lengths)
    # A sigma that is held may be tiny, which makes the states hard to find even near an optimum.
    hardness = 1 + len(setup.features.starts) + sum(name.startswith("sigma") for name in setup.held)
    most_work = done[STATES] + most_starts * _WORK_A_START * max(1.0, size / _USUAL_STATES) * hardness

    def spent() -> bool:
        return bool(done[STATES] > most_work)

    set_aside: list[tuple[int, Iterator[Point]]] = []

    def follow(place: int, descent: Iterator[Point], patient: bool) -> None:
        before = done.copy()
        for point in descent:
            found[place] = point
            states, calls = done - before
            if spent() or (
                not patient and states / size > hardness * (_FREE_EVALUATIONS + _EVALUATIONS_A_CALL * calls)
            ):
                set_aside.append((place, descent))
                return

    for theta, states in itertools.islice(starts(setup), most_starts):
        tried += 1
        start = objective.at(objective.free_of(theta), states, work)
        if start.value < math.inf:
            found.append(start)
            follow(len(found) - 1, objective.descent(start, work, found), patient=False)
        enough = 2 if tried < 6 else 1
        if spent() or (tried >= 3 and sum(point.settled for point in found) >= enough):
            break
    while set_aside and not spent():
        follow(*set_aside.pop(0), patient=True)
    if not found:
        raise FitError(message("fit_checks.no_path"))
    settled = sorted((point for point in found if point.settled), key=lambda point: point.value)
    # Starts that lead to one optimum share its point.
    distinct = {id(point): point for point in settled or [min(found, key=lambda point: point.slope)]}
    finished = []
    for point in distinct.values():
        finished.append(outcome := Search(*objective.finish(point, work), settled, tried))
        if outcome.covariance is not None and outcome.converged:
            return outcome
    return finished[0]


def starts(setup: Setup) -> Iterator[Start]:
    """The usual start, the observation-error fit, then others."""
    series, m = setup.outline.series, setup.outline.shape or 2.0
    history = yearly(completed(setup.outline.history, guessed_catches(setup.outline.history.catch)[0]))
    tallest = np.array([np.nanmax(index.values) / np.nanmean(index.values) for index in series])
    r = _equilibrium_msy(history) / setup.catch_scale * math.exp(log_r_over_msy(math.log(_USUAL_K), math.log(m))[0])
    yield _start(setup, r, _USUAL_K, tallest / _USUAL_K, np.array([_USUAL_K / 2]), np.array([0.2 * r]), _USUAL_SIGMA)
    taken = np.maximum(history.catch / setup.catch_scale, 1e-3)
    with suppress(SurplusfitError):
        yield _from_observation_error(setup, history, taken)
    for r, k, level, noise in _further_stocks():
        biomass = np.array([level * k])
        yield _start(setup, r * m / 2, k, 1 / np.repeat(biomass, len(series)), biomass, taken / biomass, noise)


def _start(setup: Setup, r: float, k: float, q: Array, biomass: Array, f: Array, process_noise: float) -> Start:
    m = setup.outline.shape or 2.0
    q = np.append(q, [np.exp(np.mean(np.log(f)))] * setup.features.with_effort)
    theta = np.log([r, k, m, process_noise, _USUAL_SIGMA, _USUAL_SIGMA, *q, *[_USUAL_SIGMA] * len(q)])
    times = np.arange(len(setup.times)) / setup.steps
    log_biomass = np.interp(times, np.arange(len(biomass)), np.log(biomass))
    log_f = np.interp(times, np.arange(len(f)) + 0.5, np.log(f))
    states = [log_biomass, log_f, *[np.zeros(len(times))] * setup.features.drifting]
    return Start(np.append(theta, list(setup.features.starts.values())), np.column_stack(states).ravel())


def _from_observation_error(setup: Setup, history: History, taken: Array) -> Start:
    outline, scale = setup.outline, setup.catch_scale
    exact = ObservationErrorModel(
        history,
        curve="pella-tomlinson",
        shape=outline.shape or 2.0,
        initial_depletion=setup.held.get("initial_depletion", 1.0),
        bounds={"r": (0.05, 1.2), "K": (scale, 100 * scale)},
    ).fit()
    values = exact.values
    biomass = np.maximum(need_path(exact, "a start").biomass, 0.03 * values["K"]) / scale
    q_units = np.exp(setup.log_units[FIRST_Q : FIRST_Q + len(outline.series)])
    q = np.array([values[name] for name in outline.names_of("q")]) / q_units
    return _start(setup, values["r"], values["K"] / scale, q, biomass, taken / biomass[:-1], 0.1)


def _further_stocks() -> Iterator[tuple[float, float, float, float]]:
    """Schaefer's r, K over the largest catch, B/K and the process noise: a few likely stocks, then a spread."""
    yield from ((0.2, 20.0, 0.7, 0.2), (0.8, 4.0, 0.4, 0.2), (1.0, 300.0, 1.0, 0.3), (0.4, 10.0, 0.2, 0.1))
    low, high = np.log([[0.05, 2.0, 0.05, 0.03], [2.5, 3000.0, 1.2, 0.5]])
    yield from np.exp(generator(None).uniform(low, high, (4, 4)))


def _equilibrium_msy(history: History) -> float:
    """The mean catch where the regression is poor."""
    longest = max(history.abundance, key=lambda index: len(rows_seen(index)), default=None)
    with suppress(SurplusfitError):
        msy, explained = EquilibriumModel(history, index=longest.name if longest else None).rough_msy()
        if explained >= 0.3 and 0 < msy < math.inf:
            return msy
    return float(history.catch.mean())
