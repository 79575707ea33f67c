"""Record what a release offers and stores, for the tests beside this file.

Run it once for a release, with that release's package and these tests, and add the release to ``releases.py``:

    mkdir -p build/record && ln -s ../../tests build/record/
    PYTHONPATH=build/record:RELEASED_CHECKOUT python -P -m tests.release.record

It writes the folder that is named after the package's version, and never replaces one.
"""

import contextlib
import json
import pickle
import shutil
import zipfile
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

import surplusfit as sf
from tests import stocks
from tests.command import run, run_json
from tests.release import surface
from tests.release.contents import contents, estimates
from tests.release.releases import BATCH_OPTIONS, OUT_RUNS, Release

FEW_REPLICATES = {"replicates": 20}
FEW_DRAWS = {"draws": 25, "chains": 2}
# The flags from which `assess --out` writes a run file, by the name of its folder.
RUN_FLAGS = {
    "default": "stock.csv --natural-mortality 0.2 --no-state-space",
    "options": "stock.csv --method observation --curve fox --prior r=0.1:0.8 --bound K=100:20000 "
    "--initial-depletion 0.9 --timing 0.5 --first-year 1991 --convention kobe --rule hockey-stick --advice-year 2021 "
    "--interim-catch 60 --max-change 0.2 --years 5 --natural-mortality 0.2 --survey-biomass 2015=500 "
    f"--depletion-change 0.3 --area 5000 {surface.LIFE} --replicates 100 --level 0.9 --seed 3 --no-state-space",
}
ALTERNATIVES = """\
state_space = false
replicates = 100

[data]
file = "stock.csv"

[model]
method = "observation"
curve = "schaefer"
priors = { r = { median = 0.4, cv = 0.5 } }

[alternatives."Fox curve"]
curve = "fox"
priors = false

[alternatives."Later start"]
first_year = 1993
rule = "f-msy"

[compare]
"Last year" = "options/results.json"
"Saved fit" = "saved_fit.json"
"""


def _history():
    return stocks.contrasted(observation_error=0.1, process_error=0.05)


def _timed_history(history):
    """Return the same stock with catches by half-year, a survey in spring and a covariate."""
    halves = np.arange(history.years[0], history.years[-1] + 1, 0.5)
    shares = np.tile([0.4, 0.6], len(history))
    catch = sf.TimedSeries("catch", halves, np.repeat(history.catch, 2) * shares, intervals=0.5)
    survey = sf.TimedSeries("survey", history.years + 0.25, history.indices[0].values, sd_factors=1.5)
    warmth = sf.TimedSeries("warmth", history.years, np.sin(history.years))
    return sf.History.from_series(catch, indices=[survey], covariates=[warmth], name="timed")


def _models(history):
    """Return a model of every method, and some with further options."""
    shrimp = sf.load_dataset("arabian_shrimp")
    sardine = sf.load_dataset("iberian_sardine")
    two_indices = sf.load_dataset("bluefish_simulated").with_timing({"survey": 0.5})

    f = np.linspace(0.05, 0.35, 12)
    equilibrium_catch = 1000 * f * (1 - f / 0.5)
    mortality = stocks.history(equilibrium_catch * (1 + 0.02 * np.sin(50 * f)), total_mortality=f + 0.2)

    random = np.random.default_rng(18)
    catch = 100 * np.exp(random.normal(0, 0.8, 16))
    index = 10 * np.exp(np.cumsum(random.normal(0, 0.4, 16)))
    aimless = stocks.history(catch.round(), index=index.round(2))

    # This stock ends between 0.5 and 1 Bmsy, so its status depends on the threshold.
    low = stocks.contrasted(observation_error=0.05, f=np.interp(range(30), [0, 14, 29], [0.04, 0.36, 0.2]), seed=1)
    return {
        "bayesian": sf.BayesianModel(history),
        "bayesian_on_little_data": sf.BayesianModel(shrimp, natural_mortality=0.4),
        "bayesian_jabba": sf.BayesianModel(history, preset="jabba", priors={"r": (0.2, 0.8)}),
        "observation": sf.ObservationErrorModel(history),
        "observation_with_options": sf.ObservationErrorModel(
            two_indices, curve="fox", dynamics="continuous", weights={"survey": 0.5}, priors={"r": (0.2, 1.2)}
        ),
        "usual_thresholds": sf.ObservationErrorModel(low),
        "kobe_thresholds": sf.ObservationErrorModel(low, convention="kobe"),
        "own_threshold": sf.ObservationErrorModel(low, convention="kobe", overfished_below=0.6),
        "state_space": sf.StateSpaceModel(history, steps_per_year=2),
        "state_space_on_fallback_priors": sf.StateSpaceModel(aimless, steps_per_year=4),
        "state_space_timed": sf.StateSpaceModel(
            _timed_history(history),
            steps_per_year=4,
            seasons=2,
            covariate="warmth",
            catchability_creep={"survey": 0.01},
        ),
        "process": sf.ProcessErrorModel(history, estimator="schnute"),
        "equilibrium": sf.EquilibriumModel(shrimp, curve="fox"),
        "equilibrium_on_biomass": sf.EquilibriumModel(sardine),
        "total_mortality": sf.TotalMortalityModel(mortality),
    }


def _small_fit(model):
    """Fit a model, with few enough draws to keep the archive small."""
    if model.method == "bayesian":
        model = replace(model, **FEW_DRAWS)
    return model.fit()


def _table_of_stocks():
    frames = [
        stocks.contrasted(observation_error=0.1, seed=seed).to_frame().assign(stock=name)
        for seed, name in enumerate(("cod", "hake", "ling", "sole"))
    ]
    return pd.concat(frames).round(5)


def _data(history):
    index = replace(history.indices[0], standard_errors=np.full(len(history), 0.1), timing="mean")
    timed = _timed_history(history)
    return {
        "history": replace(history, indices=(index,), effort=history.catch / index.values, catch_unit="t"),
        "history_with_notes": stocks.history(history.catch, index=[0, *index.values[1:]]),
        "history_timed": timed,
        "histories": sf.read_histories(_table_of_stocks()),
        "index": index,
        "timed_series": timed.timed_catch,
        "prior": sf.Prior(median=0.4, cv=0.3),
        "rule": sf.HockeyStick(limit=0.2),
    }


def _analyses(fits):
    fit = fits["fit_observation"]
    return {
        "bootstrap": sf.bootstrap(fit, 20),
        "bootstrap_state_space": sf.bootstrap(fits["fit_state_space"], 20),
        "bootstrap_bayesian": sf.bootstrap(fits["fit_bayesian_on_little_data"], 20),
        "profile": sf.profile(fit),
        "profile_bayesian": sf.profile(fits["fit_bayesian"]),
        "retrospective": sf.retrospective(fit),
        "hindcast": sf.hindcast(fit),
        "diagnostics": sf.diagnose(fit, **FEW_REPLICATES),
        "projection": sf.project(fit, rule="ices", **FEW_REPLICATES),
        "catch_scenarios": sf.catch_scenarios(fit, interim_catch=60, advice_year=2021, **FEW_REPLICATES),
        "kobe_matrix": sf.kobe_matrix(fit, 3, **FEW_REPLICATES),
        "rebuilding_limit": sf.rebuilding_limit(fit, year=2030, **FEW_REPLICATES),
        "cross_check": sf.cross_check(fit, natural_mortality=0.2, survey_biomass=500, **FEW_REPLICATES),
        "sensitivity": sf.sensitivity(fit, **FEW_REPLICATES),
        "comparison": sf.compare([fit, fits["fit_bayesian"], fits["fit_process"]]),
        "biological_production": fit.biological_production(natural_mortality=0.2),
        "reference_points": fit.reference_points,
        "status": fit.status,
    }


def _assessments(history):
    quick = {"state_space": False, **FEW_REPLICATES}
    shrimp = sf.load_dataset("arabian_shrimp")
    named = sf.assess(history, method="observation", curve="schaefer", sensitivity=True, **quick)
    comparison = sf.compare([named, sf.ObservationErrorModel(shrimp).fit()])
    cod = sf.read_histories(_table_of_stocks())["cod"]
    return {
        "assessment": sf.assess(shrimp, natural_mortality=0.4, model_options={"draws": 50}, **quick),
        "assessment_by_name": replace(named, comparison=comparison),
        "assessment_of_catches": sf.assess(stocks.history(history.catch), natural_mortality=0.2, depletion_change=0.6),
        "batch": sf.assess_many({"cod": cod}, jobs=1, **FEW_REPLICATES),
    }


def _data_poor(history):
    life = sf.LifeHistory(l_inf=90, k=0.25, l_capture=30, l_maturity=40)
    catches = {"catches": history.catch, "natural_mortality": 0.2}
    return {
        "life_history": life,
        "estimate": sf.datapoor.estimate(biomass=1000, catch=50, natural_mortality=0.3, life_history=life),
        "dcac": sf.datapoor.dcac_analysis(**catches, depletion_change=0.4, draws=100),
        "catch_msy": sf.datapoor.catch_msy(**catches, resilience="medium", draws=1000),
        "db_sra": sf.datapoor.db_sra(**catches, age_at_maturity=3, final_depletion=0.5, draws=200),
        "estimator_bias": sf.datapoor.estimator_bias(),
        "yield_curve": sf.datapoor.garcia_curve(biomass=1000, catch=50, f_msy=0.3),
    }


def everything():
    """Return one of every kind of thing that a user can hold."""
    history = _history()
    models = _models(history)
    fits = {f"fit_{name}": _small_fit(model) for name, model in models.items()}
    return {
        **_data(history),
        "model": sf.StateSpaceModel(history, steps_per_year=2, resilience="medium"),
        **{f"model_{name}": model for name, model in models.items()},
        **fits,
        **_analyses(fits),
        **_assessments(history),
        **_data_poor(history),
    }


def _has_intervals(value):
    if not isinstance(value, sf.Fit):
        return False
    return value.reference_points.msy and value.details.get("positive_definite", True)


def _write_json(path, data):
    Path(path).write_text(json.dumps(data), encoding="utf-8")


def _write_things():
    Path("pickles").mkdir()
    Path("saved").mkdir()
    for name, value in everything().items():
        if name != "fit_state_space_on_fallback_priors":  # the one that is stored before anything is cached on it
            repr(value)
        Path(f"pickles/{name}.pickle").write_bytes(pickle.dumps(value))
        if name != "histories":  # the one that save does not take
            sf.save(value, f"saved/{name}.json")
        _write_json(f"pickles/{name}.json", contents(value))
        if name.startswith("model_"):
            _write_json(f"pickles/{name}.fit.json", estimates(value.fit()))
        if _has_intervals(value):
            _write_json(f"pickles/{name}.bootstrap.json", sf.bootstrap(value, 50).to_dict()["table"])


def _write_folders():
    for name, words in OUT_RUNS.items():
        assert run(*words.split(), "--out", name).exit_code == 0
    # Figures, and the page that shows them, take most of the room. Only the smallest folder keeps its own.
    for path in list(Path().glob("*/*")):
        if path.suffix in (".png", ".svg", ".html") and path.parent.name != "dcac":
            path.unlink()
    _table_of_stocks().to_csv("stocks.csv", index=False)
    assert run("batch", "stocks.csv", "--out", "batch", *BATCH_OPTIONS).exit_code == 0
    # A run that is killed after two stocks leaves their folders, and no summary.
    for path in Path("batch").iterdir():
        if path.is_file():
            path.unlink()
        elif path.name != "stocks":
            shutil.rmtree(path)
    for path in sorted(Path("batch/stocks").iterdir())[2:]:
        shutil.rmtree(path)


def _write_runs():
    """Write folders that each hold a ``run.toml`` as a command wrote it, and the ``results.json`` of that run."""
    history = _history()
    history.to_frame().round(5).to_csv("stock.csv", index=False)
    for name, flags in RUN_FLAGS.items():
        run_json("assess", *flags.split(), "--out", name)
    sf.save(sf.ObservationErrorModel(history.between(last=2017)).fit(), "saved_fit.json")
    Path("alternatives.toml").write_text(ALTERNATIVES, encoding="utf-8")
    run_json("run", "alternatives.toml", "--out", "alternatives")
    for path in list(Path().glob("*/*")):
        if path.is_dir():
            shutil.rmtree(path)
        elif path.name not in ("run.toml", "results.json"):
            path.unlink()


def _write_archive(target):
    # The commands get relative paths, so that no file names the place where it was made.
    with TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        _write_things()
        for folder, write in (("folders", _write_folders), ("runs", _write_runs)):
            Path(folder).mkdir()
            with contextlib.chdir(folder):
                write()
        with zipfile.ZipFile(target, "w", zipfile.ZIP_LZMA) as archive:
            for path in sorted(path for path in Path().rglob("*") if path.is_file()):
                archive.write(path)


def _write_surface(target):
    with TemporaryDirectory() as scratch:
        found = {
            "python": surface.python_names(),
            "flags": surface.flags(),
            "runs": {name: surface.outputs(name, Path(scratch, name)) for name in surface.RUNS},
        }
    # Each entry has a line of its own, so that the file can be searched.
    sections = []
    for title, entries in found.items():
        lines = [f"{json.dumps(name)}: {json.dumps(entry)}" for name, entry in entries.items()]
        sections.append(f'"{title}": {{\n' + ",\n".join(lines) + "\n}")
    target.write_text("{\n" + ",\n".join(sections) + "\n}\n", encoding="utf-8")


def main():
    release = Release(sf.__version__)
    release.folder.mkdir()
    _write_archive(release.archive.resolve())
    _write_surface(release.folder / "surface.json")


if __name__ == "__main__":
    main()
