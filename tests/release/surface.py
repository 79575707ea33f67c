"""The public surface of whichever surplusfit is imported, as plain data."""

import csv
import dataclasses
import inspect
import json
import tomllib
from pathlib import Path

import openpyxl
import typer

import surplusfit as sf
from surplusfit.cli.app import app
from tests.command import run, run_json

LIFE = "--l-inf 90 --k 0.25 --l-capture 30 --l-maturity 40"
RUN_FILE = Path(__file__).with_name("alternatives.toml")
# Between them these runs fill every key and write every kind of file. A release's record names the runs that it
# made, so a run may be added here, but never changed.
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
    "fit bayesian": "fit bluefish_simulated --method bayesian --draws 100 --replicates 200 --profile msy",
    "fit jabba": "fit arabian_shrimp --preset jabba --draws 100",
    "catch-only": "catch-only widow_rockfish --resilience low --natural-mortality 0.15 --age-at-maturity 5 "
    "--final-depletion 0.2:0.5 --draws 2000",
    "read": "read bluefish_simulated",
    "run": "run RUN_FILE",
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


def _sheets(path):
    """Return the headings of each sheet of a workbook."""
    book = openpyxl.load_workbook(path, read_only=True)
    headings = {sheet.title: list(next(sheet.values)) for sheet in book}
    book.close()
    # The verdict's only heading is a title in words, and not the name of a column.
    headings["verdict"].clear()
    return headings


def _parts(path):
    """Return the names that a program can look up in a file: its columns, its keys, or its sheets and their columns."""
    if path.suffix == ".csv":
        return next(csv.reader(path.read_text(encoding="utf-8").splitlines()))
    if path.suffix == ".json":
        return list(json.loads(path.read_text(encoding="utf-8")))
    if path.suffix == ".toml":
        return sorted(key_paths(tomllib.loads(path.read_text(encoding="utf-8"))))
    if path.suffix == ".xlsx":
        sheets = _sheets(path)
        columns = [f"{sheet}/{heading}" for sheet, headings in sheets.items() for heading in headings]
        return [*sheets, *columns]
    return []


def outputs(name, folder):
    """Make one of the runs, and return its JSON keys and the parts of each file that it writes into ``folder``."""
    words = [RUN_FILE if word == "RUN_FILE" else word for word in RUNS[name].split()]
    if words[0] == "datasets":
        assert run(*words).exit_code == 0
    elif words[0] == "read":
        folder.mkdir(exist_ok=True)
        words += ["--out", folder / "tidy.csv"]
    else:
        words += ["--out", folder]
    keys = key_paths(run_json(*words))
    paths = sorted(path for path in folder.rglob("[!.]*") if path.is_file())
    files = {path.relative_to(folder).as_posix(): _parts(path) for path in paths}
    return {"keys": sorted(keys), "files": files}
