"""Record what a release offers and stores, for the tests beside this file.

Run it with the released package first on the path, and never again for that release:

    PYTHONPATH=RELEASED_CHECKOUT:. python -P -m tests.release.record tests/release/v1
"""

import json
import pickle
import shutil
import sys
import zipfile
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

import surplusfit as sf
from tests import stocks
from tests.command import run
from tests.release import surface

OUT_RUNS = {
    "assess": "assess arabian_shrimp --natural-mortality 0.4 --replicates 100 --no-state-space",
    "dcac": "dcac widow_rockfish --natural-mortality 0.15 --depletion-change 0.6",
}
BATCH_OPTIONS = ("--natural-mortality", 0.2, "--replicates", 100, "--jobs", 1)


def _fits(history):
    shrimp, sardine = sf.load_dataset("arabian_shrimp"), sf.load_dataset("iberian_sardine")
    f = np.linspace(0.05, 0.35, 12)
    mortality = stocks.history(1000 * f * (1 - f / 0.5) * (1 + 0.02 * np.sin(50 * f)), total_mortality=f + 0.2)
    two = sf.load_dataset("bluefish_simulated").with_timing({"survey": 0.5})
    random = np.random.default_rng(18)
    catch, index = 100 * np.exp(random.normal(0, 0.8, 16)), 10 * np.exp(np.cumsum(random.normal(0, 0.4, 16)))
    aimless = stocks.history(catch.round(), index=index.round(2))
    models = {
        "observation": sf.ObservationErrorModel(history),
        "observation_with_options": sf.ObservationErrorModel(
            two, curve="fox", dynamics="continuous", weights={"survey": 0.5}, priors={"r": (0.2, 1.2)}
        ),
        "state_space": sf.StateSpaceModel(history, steps_per_year=2),
        "state_space_on_fallback_priors": sf.StateSpaceModel(aimless, steps_per_year=4),
        "process": sf.ProcessErrorModel(history, estimator="schnute"),
        "equilibrium": sf.EquilibriumModel(shrimp, curve="fox"),
        "equilibrium_on_biomass": sf.EquilibriumModel(sardine),
        "total_mortality": sf.TotalMortalityModel(mortality),
    }
    return {f"fit_{name}": model.fit() for name, model in models.items()}


def _table_of_stocks():
    frames = [
        stocks.contrasted(observation_error=0.1, seed=seed).to_frame().assign(stock=name)
        for seed, name in enumerate(("cod", "hake", "ling", "sole"))
    ]
    return pd.concat(frames).round(5)


def everything():
    """One of every kind of thing that a user can hold."""
    history = stocks.contrasted(observation_error=0.1, process_error=0.05)
    fits = _fits(history)
    fit, few = fits["fit_observation"], {"replicates": 50}
    life = sf.LifeHistory(l_inf=90, k=0.25, l_capture=30, l_maturity=40)
    histories = sf.read_histories(_table_of_stocks())
    errors = replace(history.indices[0], standard_errors=np.full(len(history), 0.1), timing="mean")
    return {
        "history": replace(history, indices=(errors,), effort=history.catch / errors.values, catch_unit="t"),
        "histories": histories,
        "model": sf.StateSpaceModel(history, steps_per_year=2, resilience="medium"),
        **fits,
        "bootstrap": sf.bootstrap(fit, 50),
        "bootstrap_state_space": sf.bootstrap(fits["fit_state_space"], 50),
        "profile": sf.profile(fit),
        "retrospective": sf.retrospective(fit),
        "hindcast": sf.hindcast(fit),
        "diagnostics": sf.diagnose(fit, **few),
        "projection": sf.project(fit, rule="ices", **few),
        "kobe_matrix": sf.kobe_matrix(fit, 3, **few),
        "rebuilding_limit": sf.rebuilding_limit(fit, year=2030, **few),
        "cross_check": sf.cross_check(fit, natural_mortality=0.2, survey_biomass=500, **few),
        "assessment": sf.assess(history, natural_mortality=0.2, depletion_change=0.3, state_space=False, **few),
        "assessment_of_catches": sf.assess(sf.load_dataset("widow_rockfish"), natural_mortality=0.15),
        "batch": sf.assess_many({"cod": histories["cod"]}, jobs=1, **few),
        "estimate": sf.datapoor.estimate(biomass=1000, catch=50, natural_mortality=0.3, life_history=life),
        "dcac": sf.datapoor.dcac_analysis(
            catches=history.catch, natural_mortality=0.1, depletion_change=0.4, draws=100
        ),
        "estimator_bias": sf.datapoor.estimator_bias(),
        "biological_production": fit.biological_production(natural_mortality=0.2),
        "yield_curve": sf.datapoor.garcia_curve(biomass=1000, catch=50, f_msy=0.3),
        "reference_points": fit.reference_points,
        "status": fit.status,
        "prior": sf.Prior(median=0.4, cv=0.3),
        "rule": sf.HockeyStick(limit=0.2),
        "life_history": life,
    }


def _write_pickles(archive):
    for name, value in everything().items():
        if name != "fit_state_space_on_fallback_priors":  # the one that is stored before anything is cached on it
            repr(value)
        archive.writestr(f"pickles/{name}.pickle", pickle.dumps(value))
        if hasattr(value, "to_dict"):
            archive.writestr(f"pickles/{name}.json", json.dumps(value.to_dict()))
        if isinstance(value, sf.Fit) and value.reference_points.msy and value.details.get("positive_definite", True):
            archive.writestr(f"pickles/{name}.bootstrap.json", json.dumps(sf.bootstrap(value, 50).to_dict()["table"]))


def _write_folders(archive, scratch):
    for name, words in OUT_RUNS.items():
        assert run(*words.split(), "--out", scratch / name).exit_code == 0
    _table_of_stocks().to_csv(scratch / "stocks.csv", index=False)
    assert run("batch", scratch / "stocks.csv", "--out", scratch / "batch", *BATCH_OPTIONS).exit_code == 0
    # What a run leaves that is killed after two stocks: their folders, and no summary.
    for path in [*(scratch / "batch").iterdir(), *sorted((scratch / "batch" / "stocks").iterdir())[2:]]:
        if path.is_file():
            path.unlink()
        elif path.name != "stocks":
            shutil.rmtree(path)
    for path in sorted(path for path in scratch.rglob("*") if path.is_file()):
        archive.write(path, f"folders/{path.relative_to(scratch).as_posix()}")


def main(target):
    with TemporaryDirectory() as first, TemporaryDirectory() as second:
        found = {
            "python": surface.python_names(),
            "flags": surface.flags(),
            "runs": {name: surface.outputs(name, Path(first, name)) for name in surface.RUNS},
        }
        sections = (
            f'"{title}": {{\n' + ",\n".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in entries.items()) + "\n}"
            for title, entries in found.items()
        )
        (target / "surface.json").write_text("{\n" + ",\n".join(sections) + "\n}\n")
        with zipfile.ZipFile(target / "stored.zip", "w", zipfile.ZIP_LZMA) as archive:
            _write_pickles(archive)
            _write_folders(archive, Path(second))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
