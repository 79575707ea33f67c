"""No option is ignored in silence: under every method, each changes the result, or is refused or noted by name."""

import json
import re
from itertools import product

import numpy as np
import pandas as pd
import pytest
import typer

from surplusfit.cli.app import app
from surplusfit.models.registry import methods
from surplusfit.report import batch_output
from tests import stocks
from tests.command import run

SIZES = "--l-inf 90 --k 0.25"
# For each flag its value, and then any other flags without which it has no meaning.
VALUES = {
    "--year": "season",
    "--catch": "extra",
    "--effort": "spent",
    "--index": "second",
    "--biomass": "second",
    "--total-mortality": "deaths",
    "--max-age": "14",
    "--group": "shark-or-ray",
    "--survey-error": "0.1 --survey-biomass 400",
    "--known-status": "2000:depletion=0.3",
    "--index-file": "indices.csv",
    "--se-file": "errors.csv",
    "--column": "year=year --column extra=catch --column index=index",
    "--index-kind": "index=survey --index index --index second --catchability-creep 0.02",
    "--gear": "boat",
    "--standard-gear": "a",
    "--sum-records": "",
    "--stock-column": "boat",
    "--stock": "cod",
    "--sheet": "2",
    "--index-sheet": "2",
    "--se-sheet": "2",
    "--errors": "percent",
    "--decimal": ",",
    "--encoding": "utf-16",
    "--first-year": "1992",
    "--last-year": "2008",
    "--timing": "0.7",
    "--curve": "fox",
    "--shape": "1.5 --curve pella-tomlinson",
    "--initial-depletion": "0.7",
    "--resilience": "low",
    "--prior": "K=500:900",
    "--fix": "r=0.5",
    "--bound": "K=1500:2000",
    "--weights": "standard-errors --se-file errors.csv",
    "--residuals": "plain",
    "--dynamics": "continuous",
    "--steps-per-year": "3",
    "--seasons": "2",
    "--effort-as": "f --effort spent",
    "--robust": "index",
    "--productivity": "drifting",
    "--regime-starts": "2001",
    "--covariate": "deaths",
    "--catchability-creep": "0.02",
    "--preset": "jabba",
    "--catch-error": "0.2",
    "--index-error-floor": "0.3",
    "--shared-q": "second=index --preset jabba --index index --index second",
    "--shared-sigma": "second=index --preset jabba --index index --index second",
    "--reference-points": "stochastic",
    "--spict-settings": "",
    "--scenario": "low=f:0.05",
    "--chains": "2",
    "--draws": "70",
    "--convention": "kobe",
    "--overfished-below": "1.9",
    "--overfishing-above": "0.1",
    "--estimator": "schnute",
    "--effort-window": "2",
    "--response": "catch-rate --natural-mortality 0.25",
    "--natural-mortality": "0.25",
    "--l-inf": "120 --k 0.25 --temperature 12",
    "--k": "0.15 --l-inf 90 --temperature 12",
    "--temperature": f"8 {SIZES}",
    "--l-capture": f"30 {SIZES} --temperature 8",
    "--l-maturity": f"60 {SIZES} --l-capture 30 --natural-mortality 0.1",
    "--mean-length": f"sizes {SIZES} --l-capture 30",
    "--f-msy-over-m": "0.7 --natural-mortality 0.25",
    "--f-msy-proxy": "0.33",
    "--survey-biomass": "400 --natural-mortality 0.25",
    "--depletion-change": "0.3 --natural-mortality 0.25",
    "--area": "5000",
    "--rule": "f-msy",
    "--advice-year": "2014",
    "--interim-catch": "33",
    "--max-change": "0.01 --rule ices",
    "--years": "3",
    "--f": "0.1",
    "--process-error": "0.3",
    "--rebuild-by": "2030",
    "--probability": "0.9",
    "--replicates": "30",
    "--level": "0.6 --replicates 20",
    "--seed": "3 --replicates 20",
    "--profile": "msy",
    "--diagnose": "--replicates 20",
    "--settings": "settings.csv",
}
OF_NUMBERS = {
    "--biomass": "2000",
    "--catch": "70",
    "--natural-mortality": "0.15",
    "--depletion-change": "0.5",
    "--virgin-biomass": "3000",
    "--total-mortality": "0.5",
    "--mean-length": f"45 {SIZES} --l-capture 30",
    "--f-msy": "0.1",
    "--r": "0.9",
    "--x": "0.3 --virgin-biomass 3000",
    "--shape": "1.5",
    "--level": "0.6 --natural-mortality-cv 0.2",
    "--seed": "3 --natural-mortality-cv 0.2",
    "--draws": "500",
    **dict.fromkeys(("--b-msy-over-k", "--b-over-b-msy", "--biomass-cv", "--catch-cv"), "0.3"),
    **dict.fromkeys(
        ("--natural-mortality-cv", "--f-msy-over-m-cv", "--depletion-change-sd", "--b-msy-over-k-sd"), "0.02"
    ),
}
# These say where and how the work is done or shown, or which methods run, and have tests of their own.
APART = {
    "--out",
    "--full",
    "--sensitivity",
    "--json",
    "--method",
    "--jobs",
    "--scheduler",
    "--reports",
    "--state-space",
    "--no-state-space",
    "--allow-wide-intervals",
    "--title",
    "--language",
}
SAID_AS = {"--sum-records": "records are summed", "--index-file": "index-file|and not more"}
COMMANDS = typer.main.get_command(app).commands


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # The overview page is slow to draw, and adds nothing to what is compared.
    monkeypatch.setattr(batch_output.BatchFolder, "_page", lambda *_: {})
    f = 0.3 * np.sin(np.linspace(0.1, 2.9, 22))
    frame = stocks.contrasted(r=0.8, f=f, observation_error=0.01, process_error=0.01).to_frame()
    wobble = 1 + 0.02 * np.cos(np.arange(22))
    frame = frame.assign(total_mortality=(f + 0.3) * wobble, season=frame.year + 1, extra=frame.catch * 1.1)
    frame = frame.assign(spent=f * wobble, second=frame["index"] * wobble * 500, deaths=f + 0.4, boat=["a", "b"] * 11)
    frame.assign(sizes=55 - 30 * f).to_csv("stock.csv", index=False)
    pd.DataFrame({"year": frame.year, "index_more": frame.second}).to_csv("indices.csv", index=False)
    pd.DataFrame({"year": frame.year, "index": np.linspace(0.05, 0.5, 22)}).to_csv("errors.csv", index=False)
    pd.DataFrame({"stock": ["stock"], "last_year": [2009]}).to_csv("settings.csv", index=False)


def without_settings(data):
    """What was found, less the echo of what was asked."""
    if isinstance(data, dict):
        echoes = ("settings", "inputs", "history", "data_hash")
        return {key: without_settings(value) for key, value in data.items() if key not in echoes}
    return [without_settings(item) for item in data] if isinstance(data, list) else data


def outcome(words, tmp_path):
    folder = tmp_path / f"out{len(list(tmp_path.iterdir()))}"
    result = run(*words, "--json", *(("--out", folder, "--jobs", 1) if words[0] == "batch" else ()))
    assert result.exit_code in (0, 2), words
    if result.exit_code:
        return None, result.stderr
    found = [
        json.loads(result.stdout),
        *(json.loads(path.read_text()) for path in folder.glob("stocks/*/results.json")),
    ]
    return without_settings(found), result.stderr + json.dumps(without_settings(found))


def ignored(base, values, tmp_path):
    """The flags that leave a run as it was, with no word of them."""
    silent, before = [], {}
    for flag in (p.opts[0] for p in COMMANDS[base[0]].params if p.opts[0].startswith("--") and p.opts[0] not in APART):
        value, *company = re.split(r" ?(?=--)", values[flag], maxsplit=1)
        others = (*base, *" ".join(company).split())
        if others not in before:
            before[others] = outcome(others, tmp_path)
        (plain, said_before), (found, said) = before[others], outcome((*others, flag, *value.split()), tmp_path)
        name = re.compile(SAID_AS.get(flag, flag[2:].replace("-", "[-_ ]")), re.IGNORECASE)
        noted = len(name.findall(said)) > len(name.findall(said_before))
        if found is not None and found == plain and not noted:
            silent.append(flag)
    return silent


# A batch hands its options to assess, whatever the method.
@pytest.mark.long
@pytest.mark.parametrize(
    ("command", "method"), [*product(("assess", "fit", "project"), methods()), ("batch", "observation")]
)
def test_every_option_under_every_method(command, method, tmp_path):
    base = [command, "stock.csv", "--method", method]
    base += [] if command == "fit" else ["--replicates", "20", "--curve", "schaefer"]
    base += {"assess": ["--no-state-space"]}.get(command, [])
    base += {"state-space": ["--steps-per-year", "1"], "bayesian": ["--draws", "50"]}.get(method, [])
    # The Bayesian model uses standard errors unless it is told not to.
    own = {"--weights": "estimated --se-file errors.csv"} if method == "bayesian" else {}
    assert ignored(base, VALUES | own, tmp_path) == []


@pytest.mark.parametrize(
    "base",
    [
        "estimate --biomass 1000 --catch 50 --natural-mortality 0.2",
        "dcac stock.csv --natural-mortality 0.1 --depletion-change 0.3",
    ],
)
def test_every_option_of_the_data_poor_commands(base, tmp_path):
    of_columns = {"--biomass": "second", "--catch": "extra", "--total-mortality": "deaths", "--mean-length": "sizes"}
    of_columns = of_columns if "dcac" in base else {}
    assert ignored(base.split(), VALUES | OF_NUMBERS | of_columns, tmp_path) == []


@pytest.mark.parametrize("method", ["", "--method catch-msy", "--method db-sra"])
def test_every_option_of_the_catch_only_command(method, tmp_path):
    base = f"catch-only stock.csv --natural-mortality 0.3 --draws 2000 {method}"
    own = {"--final-depletion": "0.5:0.8", "--carrying-capacity": "900:1500", "--r": "0.5:0.9", "--spread": "uniform"}
    own |= {"--age-at-maturity": "1", "--level": "0.6", "--seed": "3", "--f-msy-over-m": "0.6", "--draws": "1500"}
    of_columns = {"--biomass": "second", "--catch": "extra", "--total-mortality": "deaths", "--mean-length": "sizes"}
    own |= {"--resilience": "high"}
    assert ignored(base.split(), VALUES | OF_NUMBERS | of_columns | own, tmp_path) == []
