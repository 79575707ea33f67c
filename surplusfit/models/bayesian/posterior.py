"""From the sampler's records to draws in the user's units."""

from __future__ import annotations

import numpy as np

from ..._values import Array
from ...curves import limited_growth, production
from ...data.index import Index
from ...reference_points import reference_values
from ..estimates import Draws, Path, Quantities
from ..outline import Outline
from . import density_kernel as kernel
from .sampler import Target
from .setup import Setup


def draws_of_records(setup: Setup, target: Target, records: Array) -> Draws:
    """``records`` has a row a draw."""
    outline, width, years = setup.outline, len(target.problem.held), len(setup.outline.history)
    natural = {name: np.exp(records[:, at] + unit) for name, (at, unit) in setup.places.items() if at < width}
    natural["autocorrelation"] /= 1 + natural["autocorrelation"]
    natural |= {name: np.full(len(records), value) for name, value in setup.held.items() if name in natural}
    b_msy = np.exp(records[:, kernel.B_MSY]) * setup.catch_scale
    biomass = np.exp(records[:, width : width + years + 1]) * b_msy[:, None]
    catch = setup.catch
    if target.problem.catch_sd.any():
        catch = catch * np.exp(target.problem.catch_sd * records[:, width + years + 1 :])
    path = Path(biomass, biomass[:, :-1], catch / biomass[:, :-1])

    r, k, m = natural["r"], natural["K"], natural["m"]
    values: Quantities = {"r": r, "K": k, "B0": biomass[:, 0], "m": m}
    per_effort = None
    if len(target.problem.year):
        sigmas = outline.names_of("sigma")
        values |= {name: natural[name] for name in (*outline.names_of("q"), *sigmas)}
        counts = np.diff(target.problem.edges)
        values.setdefault("sigma", np.sqrt(np.average([natural[name] ** 2 for name in sigmas], axis=0, weights=counts)))
        per_effort = outline.effort_catchability(values, path.f)
    values |= {name: natural[name] for name in ("sigma_biomass", "autocorrelation")}
    values |= reference_values(r, k, m, per_effort)

    before = biomass[:, -2]
    grown = limited_growth(r, before / k, setup.growth_limit) * production(before, 1.0, k, m)
    expected = np.maximum(before + grown - catch[..., -1], max(setup.beliefs.floor, 1e-12) * k)
    last_shock = np.log(biomass[:, -1] / expected)
    return Draws(values, path, method="the posterior", last_shock=last_shock, growth_limit=setup.growth_limit)


def predicted_logs(outline: Outline, draws: Draws, index: Index) -> Array:
    """By draw, the log of each of an index's values as the model expects it."""
    assert draws.path is not None
    (seen, late, *_), biomass = outline.points[outline.series.index(index)], draws.path.biomass
    logs = np.log(biomass[:, seen] * draws.values[outline.name_of("q", index)][:, None])
    return np.asarray(logs + late * np.log(biomass[:, seen + 1] / biomass[:, seen]) if late.any() else logs)
