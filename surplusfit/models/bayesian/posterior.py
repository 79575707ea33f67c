"""From the sampler's records to draws in the user's units."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..._values import Array, medians
from ...curves import limited_growth, production
from ...data.index import Index
from ...reference_points import reference_values
from ..estimates import Draws, Path, Quantities
from ..evidence_names import NATURAL_MORTALITY, TOTAL_MORTALITY
from ..outline import Outline
from ..residuals import Residuals
from . import density_kernel as kernel
from .pieces import total_mortality
from .setup import Setup


def draws_of_records(setup: Setup, by_chain: Array) -> Draws:
    """Give the draws in a run's records, which go by chain and draw."""
    outline, problem, records = setup.outline, setup.posterior.problem, by_chain.reshape(-1, by_chain.shape[-1])
    width, years = len(problem.held), len(outline.history)
    natural = {name: np.exp(records[:, at] + unit) for name, (at, unit) in setup.places.items()}
    natural["autocorrelation"] /= 1 + natural["autocorrelation"]
    natural |= {name: np.full(len(records), value) for name, value in setup.held.items() if name in natural}
    b_msy = np.exp(records[:, kernel.B_MSY]) * setup.catch_scale
    biomass = np.exp(records[:, width : width + years + 1]) * b_msy[:, None]
    catch = setup.catch
    if problem.catch_sd.any():
        catch = catch * np.exp(problem.catch_sd * records[:, width + years + 1 :])
    path = Path(biomass, biomass[:, :-1], catch / biomass[:, :-1])

    r, k, m = natural["r"], natural["K"], natural["m"]
    values: Quantities = {"r": r, "K": k, "B0": biomass[:, 0], "m": m}
    per_effort = None
    sigmas = outline.names_of("sigma")
    if sigmas and natural.keys() >= set(sigmas):
        values |= {name: natural[name] for name in (*outline.names_of("q"), *sigmas)}
        counts = [len(logs) for logs in setup.index_logs]
        values.setdefault("sigma", np.sqrt(np.average([natural[name] ** 2 for name in sigmas], axis=0, weights=counts)))
        per_effort = outline.effort_catchability(values, path.f)
    values |= {name: natural[name] for name in ("sigma_biomass", "autocorrelation")}
    values |= {name: natural[name] for name in (NATURAL_MORTALITY, *setup.further.parameters) if name in natural}
    values |= reference_values(r, k, m, per_effort)

    before = biomass[:, -2]
    grown = limited_growth(r, before / k, setup.growth_limit) * production(before, 1.0, k, m)
    expected = np.maximum(before + grown - catch[..., -1], max(setup.beliefs.floor, 1e-12) * k)
    last_shock = np.log(biomass[:, -1] / expected)
    return Draws(
        values,
        path,
        method="the posterior",
        last_shock=last_shock,
        growth_limit=setup.growth_limit,
        chains=len(by_chain),
    )


def predicted_logs(outline: Outline, draws: Draws, index: Index) -> Array:
    """By draw, the log of each of an index's values as the model expects it."""
    assert draws.path is not None
    (seen, late, *_), biomass = outline.points[outline.series.index(index)], draws.path.biomass
    logs = np.log(biomass[:, seen] * draws.values[outline.name_of("q", index)][:, None])
    return np.asarray(logs + late * np.log(biomass[:, seen + 1] / biomass[:, seen]) if late.any() else logs)


def further_residuals(setup: Setup, draws: Draws) -> Iterator[Residuals]:
    """Give the residuals of the surveys, and of each series of Z, from the medians of what the draws expect."""
    history, path, values = setup.outline.history, draws.path, draws.values
    assert path is not None

    def of_series(name: str, rows: Array, logs: Array, expected: Array, unit: str) -> Residuals:
        predicted, observed = medians(expected), np.exp(logs)
        residual = np.log(observed / predicted)
        return Residuals(name, history.years[rows], observed, predicted, residual, unit, None, name == TOTAL_MORTALITY)

    if survey := setup.further.survey:
        expected = values[survey.q][:, None] * path.biomass[:, survey.rows]
        yield of_series(survey.piece, survey.rows, survey.logs, expected, history.catch_unit)
    for rates in setup.rates:
        total = total_mortality(rates.followed(path.f), values[NATURAL_MORTALITY][:, None])
        yield of_series(rates.piece, rates.rows, rates.logs, values[rates.bias][:, None] * total, "per year")
