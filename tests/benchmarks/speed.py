"""Warm speeds through the public calls, as ratios within one run."""

import io
from dataclasses import replace
from functools import partial

import lmfit
import numpy as np

import surplusfit as sf
from surplusfit.models.bayesian.convergence import r_hat_and_effective
from tests import reference
from tests.benchmarks.measure import peak_bytes, report, seconds
from tests.datapoor.test_catch_only import COWCOD, LINGCOD
from tests.models.state_space.test_more_reference import model_of


def plain_lmfit(history):
    """The unit: Schaefer with B0 free, a Python loop, and a good start."""
    catch, index = history.catch, history.indices[0].values

    def residuals(parameters):
        r, k, biomass = (parameters[name].value for name in ("r", "K", "B0"))
        path = np.empty(len(catch))
        for year, taken in enumerate(catch):
            path[year] = biomass
            biomass = max(biomass + r * biomass * (1 - biomass / k) - taken, 1e-6)
        errors = np.log(index / path)
        return errors - errors.mean()

    starts = {"r": 0.3, "K": 5500, "B0": 3000}
    return lmfit.minimize(
        residuals, lmfit.create_params(**{name: {"value": value, "min": 0} for name, value in starts.items()})
    )


def unit_seconds():
    return seconds(partial(plain_lmfit, reference.series("pink_ling")), 40)


def cycling(years, **options):
    f = 0.12 + 0.1 * np.sin(np.arange(years) / 4)
    return sf.simulate(r=0.5, K=1000, f=f, observation_error=0.1, **options)


def with_indices(count):
    indices = (replace(cycling(30, seed=n).indices[0], name=f"survey {n}") for n in range(count))
    return replace(cycling(30), indices=tuple(indices))


def growth(what, small, large, most=12):
    report(f"{what}: time", seconds(large, 3) / seconds(small, 5), "x", most)
    report(f"{what}: memory", peak_bytes(large) / peak_bytes(small), "x", most)


def sampling(what, name, least, unit, most, **options):
    """Over many seeds, since a run's length depends on its luck."""
    albacore = reference.series("albacore")
    runs = [lambda seed=seed: sf.BayesianModel(albacore, seed=seed, **options).fit() for seed in range(20)]
    times = np.array([seconds(run, 3) for run in runs]) / unit
    effective = [r_hat_and_effective(run().posterior[name].to_numpy().reshape(4, -1))[1] for run in runs]
    report(f"{what}: median time", np.median(times), "units", most)
    report(f"{what}: longest time", times.max(), "units", most)
    report(f"{what}: fewest effective draws of {name}", min(effective), least=least)


def state_space_features(unit):
    for case in reference.answers("state_space_more"):
        model = model_of(case)
        most = 250 if model.productivity == "drifting" else 100
        report(f"State space, {case['case']}", seconds(model.fit, 3) / unit, "units", most)
        if management := case["settings"].get("management"):
            options = {"advice_year": management["start"], "interim_catch": management.get("intermediate_catch")}
            report("Its scenarios", seconds(partial(sf.catch_scenarios, model.fit(), **options), 3) / unit, "units", 50)


def trips(rows):
    text = "year,gear,catch,effort\n" + "".join(
        f"{1990 + n % 30},gear {n % 7},{n % 97}.5,{1 + n % 5}\n" for n in range(rows)
    )
    return lambda: sf.read_history(io.StringIO(text), gear="gear")


def main():
    ling = reference.series("pink_ling")
    fit = sf.ObservationErrorModel(ling).fit()
    unit = unit_seconds()
    report("The unit: one plain lmfit fit of pink ling", 1000 * unit, "ms")
    report("Global fit of pink ling", seconds(lambda: sf.ObservationErrorModel(ling).fit(), 40) / unit, "units", 3)
    report("1,000 bootstrap replicates of it", seconds(partial(sf.bootstrap, fit), 20) / unit, "units", 8)
    report(
        "State-space fit of albacore",
        seconds(lambda: sf.StateSpaceModel(reference.series("albacore")).fit()) / unit,
        "units",
        40,
    )
    sampling("Bayesian fit of albacore", "msy", 400, unit, 50)
    sampling("The same under the JABBA preset", "K", 1000, unit, 300, preset="jabba", draws=1500)
    state_space_features(unit)
    lingcod = partial(sf.datapoor.catch_msy, catches=reference.series("lingcod").catch, **LINGCOD)
    report("30,000 Catch-MSY draws of lingcod", seconds(lingcod) / unit, "units", 8)
    cowcod = partial(sf.datapoor.db_sra, catches=reference.series("cowcod").catch, **COWCOD)
    report("10,000 DB-SRA draws of cowcod", seconds(cowcod) / unit, "units", 200)

    growth("Bootstrap, ten times the replicates", partial(sf.bootstrap, fit), partial(sf.bootstrap, fit, 10_000))
    growth(
        "Bootstrap, ten times the years",
        *(partial(sf.bootstrap, sf.ObservationErrorModel(cycling(n)).fit()) for n in (30, 300)),
    )
    growth(
        "State-space fit, ten times the years",
        *(sf.StateSpaceModel(cycling(n, process_error=0.1)).fit for n in (30, 300)),
    )
    growth(
        "Bayesian fit, ten times the years", *(sf.BayesianModel(cycling(n, process_error=0.1)).fit for n in (30, 300))
    )
    growth("Bayesian fit, ten times the draws", *(sf.BayesianModel(ling, draws=n).fit for n in (500, 5000)))
    for model in (sf.ObservationErrorModel, sf.BayesianModel, sf.StateSpaceModel):
        growth(f"{model.__name__}, ten times the indices", *(model(with_indices(n)).fit for n in (2, 20)))
    growth("Projection, ten times the replicates", *(partial(sf.project, fit, replicates=n) for n in (1000, 10_000)))
    for name, options in (("catch_msy", {}), ("db_sra", {"natural_mortality": 0.2})):
        method = partial(getattr(sf.datapoor, name), catches=ling.catch, **options)
        growth(f"{name}, ten times the draws", *(partial(method, draws=n) for n in (10_000, 100_000)))
    growth("Reading, ten times the rows", trips(20_000), trips(200_000))

    b, y, m = np.random.default_rng(0).uniform([[900], [10], [0.2]], [[1100], [100], [0.4]], (3, 10**6))
    formulas = {
        "Gulland": (partial(sf.datapoor.gulland, natural_mortality=m, virgin_biomass=b), lambda: 0.5 * m * b),
        "Cadima": (partial(sf.datapoor.cadima, biomass=b, catch=y, natural_mortality=m), lambda: 0.5 * (y + m * b)),
        "Garcia, Schaefer": (
            partial(sf.datapoor.garcia, biomass=b, catch=y, f_msy=m),
            lambda: (m * b) ** 2 / (2 * m * b - y),
        ),
        "Garcia, Fox": (
            partial(sf.datapoor.garcia, biomass=b, catch=y, f_msy=m, curve="fox"),
            lambda: m * b * np.exp(y / (m * b) - 1),
        ),
    }
    for name, (ours, bare) in formulas.items():
        report(f"A million evaluations over bare NumPy: {name}", seconds(ours, 20) / seconds(bare, 20), "x", 5)
