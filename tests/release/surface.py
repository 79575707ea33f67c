"""The public surface of whichever surplusfit is imported, as plain data."""

import csv
import dataclasses
import inspect
import json

import typer

import surplusfit as sf
from surplusfit.cli.app import app
from tests.command import run, run_json

LIFE = "--l-inf 90 --k 0.25 --l-capture 30 --l-maturity 40"
# Between them these runs fill every key and write every kind of file.
RUNS = {
    "assess": "assess bluefish_simulated --natural-mortality 0.3 --depletion-change 0.4 --survey-biomass 90000 "
    f"--replicates 200 {LIFE}",
    "assess by name": "assess bluefish_simulated --method observation --natural-mortality 0.3 --replicates 200 "
    "--no-state-space",
    "assess catches": "assess widow_rockfish --natural-mortality 0.15 --survey-biomass 100",
    "fit": "fit bluefish_simulated --prior r=0.5:1.2 --natural-mortality 0.3 --replicates 200 --profile msy --diagnose",
    "fit state-space": "fit bluefish_simulated --method state-space --steps-per-year 2 --replicates 200",
    "fit process": "fit rose_shrimp --method process --estimator clarke-yoshimoto-pooley",
    "fit equilibrium": "fit arabian_shrimp --method equilibrium --curve fox",
    "project": "project bluefish_simulated --rule ices --interim-catch 30000 --rebuild-by 2010 --replicates 200",
    "estimate": f"estimate --biomass 1000 --catch 50 --natural-mortality 0.3 --biomass-cv 0.2 --mean-length 45 {LIFE}",
    "dcac": "dcac widow_rockfish --natural-mortality 0.15 --depletion-change 0.6",
    "batch": "batch bluefish_simulated --natural-mortality 0.3 --replicates 200 --jobs 1",
    "datasets": "datasets",
    "one data set": "datasets arabian_shrimp",
}


def parameters(function):
    """Each public parameter as its name, its kind and its default."""
    try:
        found = inspect.signature(function).parameters.values()
    except ValueError:  # an exception class has no signature of its own
        return []
    return [
        [p.name, p.kind.name, "required" if p.default is p.empty else repr(p.default)]
        for p in found
        if p.name[0] != "_"
    ]


def _attributes(cls):
    fields = [field.name for field in dataclasses.fields(cls)] if dataclasses.is_dataclass(cls) else []
    inherited = dir(Exception) if issubclass(cls, Exception) else []
    return sorted(name for name in {*dir(cls), *fields} if name[0] != "_" and name not in inherited)


def python_names():
    """Every public name and attribute, with its parameters where it can be called."""
    names = {}
    for module in (sf, sf.datapoor, sf.plots):
        for name in module.__all__:
            value, dotted = getattr(module, name), f"{module.__name__}.{name}"
            names[dotted] = parameters(value) if callable(value) else []
            for attribute in _attributes(value) if inspect.isclass(value) else ():
                member = getattr(value, attribute, None)
                names[f"{dotted}.{attribute}"] = parameters(member) if callable(member) else []
    return names


def flags():
    group = typer.main.get_command(app)
    commands = {"": group, **group.commands}
    return {name: sorted(flag for p in command.params for flag in p.opts) for name, command in commands.items()}


def key_paths(data, path=""):
    """Every key of some JSON data, with those above it. The rows of a table share theirs."""
    if isinstance(data, list):
        return {found for item in data for found in key_paths(item, f"{path}[]")}
    if isinstance(data, dict):
        return {found for key, item in data.items() for found in (f"{path}/{key}", *key_paths(item, f"{path}/{key}"))}
    return set()


def outputs(name, folder):
    """One run's JSON keys, and its files with their columns or keys."""
    words = RUNS[name].split()
    if words[0] == "datasets":
        assert run(*words).exit_code == 0
        return {"keys": sorted(key_paths(run_json(*words))), "files": {}}
    keys, files = key_paths(run_json(*words, "--out", folder)), {}
    for path in sorted(path for path in folder.rglob("[!.]*") if path.is_file()):
        inside = []
        if path.suffix == ".csv":
            inside = next(csv.reader(path.read_text(encoding="utf-8").splitlines()))
        elif path.suffix == ".json":
            inside = list(json.loads(path.read_text(encoding="utf-8")))
        files[path.relative_to(folder).as_posix()] = inside
    return {"keys": sorted(keys), "files": files}
