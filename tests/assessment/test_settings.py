"""The settings are declared once, and every way of giving them leads to the same assessment."""

import html
import inspect
import json
import os
import re
import tempfile
import typing
from pathlib import Path

import numpy as np
import pytest
import typer
from hypothesis import given
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st

import surplusfit as sf
from surplusfit.advice.rules import RULES
from surplusfit.assessment.declaration import Form
from surplusfit.assessment.record import python_call
from surplusfit.assessment.settings import FLAT, OF_ASSESS, OF_LIFE_HISTORY, OF_MODELS, OF_READING
from surplusfit.cli.app import app
from surplusfit.conventions import CONVENTIONS
from surplusfit.curves import CURVES
from surplusfit.io.reader import ReadOptions
from surplusfit.jobs.run_file import SECTIONS
from surplusfit.models import registry
from surplusfit.models.bayesian.presets import PRESETS
from surplusfit.resilience import RESILIENCE
from tests import stocks
from tests.command import run, run_json

QUICK = {"state_space": False, "replicates": 50}


def test_each_setting_is_a_keyword_a_flag_and_a_key_of_a_run_file():
    parameters = inspect.signature(sf.assess).parameters
    assert (
        set(parameters) == {"history", "progress", *OF_ASSESS} == typing.get_type_hints(sf.assess).keys() - {"return"}
    )
    assert all(parameters[name].default == setting.default for name, setting in OF_ASSESS.items())
    assert all(f"\n{name} : " in sf.assess.__doc__ for name in OF_ASSESS)
    assert set(FLAT) <= {parameter.name for parameter in typer.main.get_command(app).commands["assess"].params}
    assert {key for keys in SECTIONS.values() for key in keys} == {*FLAT, "file", "out", "data_hash", "priors_version"}


def test_the_declared_names_and_choices_are_those_that_the_code_takes():
    assert set(OF_MODELS) <= {name for method in registry.methods() for name in registry.options_of(method)}
    assert set(OF_LIFE_HISTORY) <= set(inspect.signature(sf.LifeHistory).parameters)
    assert set(OF_READING) <= set(ReadOptions.__annotations__)
    owners = {
        "method": registry.methods(),
        "curve": CURVES,
        "resilience": RESILIENCE,
        "convention": CONVENTIONS,
        "rule": RULES,
        "preset": PRESETS,
    }
    assert {name: set(FLAT[name].choices) for name in owners} == {name: set(own) for name, own in owners.items()}


def test_every_single_number_has_a_range():
    numeric = (Form.NUMBER, Form.WHOLE, Form.RATES, Form.BY_YEAR, Form.KEYWORD_OR_NUMBER)
    assert [name for name, setting in FLAT.items() if setting.form in numeric and setting.range is None] == []


@pytest.mark.parametrize("command", ["assess", "fit", "project"])
def test_a_percentage_for_the_initial_depletion_is_refused(command, shrimp):
    result = run(command, "arabian_shrimp", "--initial-depletion", 80)
    assert (result.exit_code, "a share of K, such as 0.8" in result.stderr) == (2, True)
    with pytest.raises(sf.DataError, match=r"a share of K, such as 0\.8"):
        sf.assess(shrimp, model_options={"initial_depletion": 80})


@pytest.mark.parametrize("model", [sf.ObservationErrorModel, sf.StateSpaceModel, sf.BayesianModel])
def test_no_model_fits_a_percentage_that_is_fixed_for_the_initial_depletion(model, shrimp):
    with pytest.raises(sf.DataError, match=r"a share of K, such as 0\.8"):
        model(shrimp, fixed={"initial_depletion": 80}).fit()


def test_a_setting_that_the_model_options_override_is_named(noisy):
    with pytest.warns(sf.SurplusfitWarning, match="initial_depletion is given twice"):
        result = sf.assess(noisy, initial_depletion=0.5, model_options={"initial_depletion": 0.9}, **QUICK)
    assert result.settings["initial_depletion"] == 0.9


def test_an_unknown_keyword_is_a_type_error_that_names_assess(shrimp):
    with pytest.raises(TypeError, match=r"assess.*dynamics"):
        sf.assess(shrimp, dynamics="continuous")


def test_a_curve_in_the_model_options_is_honoured(noisy):
    by_name = sf.assess(noisy, curve="fox", **QUICK)
    in_options = sf.assess(noisy, model_options={"curve": "fox"}, **QUICK)
    assert in_options.headline.model.curve == "fox"
    assert in_options.to_dict() == by_name.to_dict()
    with pytest.raises(sf.DataError, match="curve is given twice"):
        sf.assess(noisy, curve="schaefer", model_options={"curve": "fox"})


def _ending_at(f):
    rising, falling = np.linspace(0.05, 0.45, 15), np.linspace(0.45, f, 15)
    return sf.simulate(r=0.5, K=1000, f=np.concatenate([rising, falling]), observation_error=0.05)


def test_a_saved_model_still_takes_its_threshold_from_the_convention(tmp_path):
    model = sf.ObservationErrorModel(_ending_at(0.2))
    loaded = sf.load(sf.save(model, tmp_path / "model.json"))
    status = sf.assess(loaded, convention="kobe", **QUICK).status
    assert (0.5 < status.b_over_b_msy < 1, status.overfished, loaded.overfished_below) == (True, True, 0.5)
    own = sf.load(sf.save(sf.ObservationErrorModel(model.history, overfished_below=0.5), tmp_path / "own.json"))
    assert not sf.assess(own, convention="kobe", **QUICK).status.overfished


@pytest.mark.parametrize("options", [{"convention": "kobe"}, {"convention": "ices"}, {"overfished_below": 0.3}])
def test_the_fits_beside_a_configured_model_are_judged_as_it_is(options):
    model = sf.BayesianModel(_ending_at(0.1), **options)
    result = sf.assess(model, **QUICK)
    assert {(fit.model.convention, fit.model.overfished_below) for fit in result.fits} == {
        (model.convention, model.overfished_below)
    }
    assert "disagrees:" not in result.verdict


def numbers(data):
    """All of some JSON data but its text and the record of its settings."""
    if isinstance(data, dict):
        return {key: numbers(value) for key, value in data.items() if key != "settings"}
    if isinstance(data, list):
        return [numbers(value) for value in data]
    return None if isinstance(data, str) else data


# Each choice is the words for the command, and the same as keywords.
OF_MODEL = [
    ("", {}),
    ("--method observation --curve fox", {"method": "observation", "curve": "fox"}),
    ("--curve pella-tomlinson --shape 1.5", {"curve": "pella-tomlinson", "shape": 1.5}),
    ("--dynamics continuous --fix r=0.5", {"model_options": {"dynamics": "continuous", "fixed": {"r": 0.5}}}),
    ("--bound K=500:5000", {"model_options": {"bounds": {"K": (500, 5000)}}}),
    ("--preset jabba --prior r=0.2:0.9", {"model_options": {"preset": "jabba"}, "priors": {"r": (0.2, 0.9)}}),
    ("--prior K=900~0.5 --draws 300", {"priors": {"K": sf.Prior(median=900, cv=0.5)}, "model_options": {"draws": 300}}),
    ("--resilience medium --initial-depletion 0.9", {"resilience": "medium", "initial_depletion": 0.9}),
    ("--catchability-creep 0.01", {"model_options": {"catchability_creep": 0.01}}),
]
OF_STATUS = [
    ("", {}),
    ("--convention kobe", {"convention": "kobe"}),
    ("--overfished-below 0.8", {"model_options": {"overfished_below": 0.8}}),
]
OF_ADVICE = [
    ("", {}),
    ("--rule f-msy --max-change 0.1 --years 3", {"rule": "f-msy", "max_change": 0.1, "years": 3}),
    ("--interim-catch 50", {"interim_catch": 50}),
]
OF_DATA_POOR = [
    ("", {}),
    ("--natural-mortality 0.3 --depletion-change 0.3", {"natural_mortality": 0.3, "depletion_change": 0.3}),
    (
        "--l-inf 90 --k 0.2 --temperature 12 --survey-biomass 2005=600 --area 100",
        {"life_history": sf.LifeHistory(l_inf=90, k=0.2, temperature=12), "survey_biomass": {2005: 600}, "area": 100},
    ),
]
OF_INTERVALS = [
    ("", {}),
    ("--replicates 1000", {"replicates": 1000}),
    ("--replicates 80 --level 0.8 --seed 7", {"replicates": 80, "level": 0.8, "seed": 7}),
]


def printed_call(report):
    return html.unescape(re.search(r"surplusfit\.assess\([^<]*\)", report.read_text(encoding="utf-8"))[0])


@pytest.mark.long
@hypothesis_settings(max_examples=6)
@given(st.tuples(*map(st.sampled_from, (OF_MODEL, OF_STATUS, OF_ADVICE, OF_DATA_POOR, OF_INTERVALS))))
def test_the_printed_call_and_the_run_file_give_the_numbers_of_the_report(choices):
    words, keywords = ["--no-state-space"], {"state_space": False, "model_options": {}}
    for flags, own in choices:
        words += flags.split()
        keywords |= {**own, "model_options": keywords["model_options"] | own.get("model_options", {})}
    with tempfile.TemporaryDirectory() as name:
        data, out = Path(name, "stock.csv"), Path(name, "out")
        stocks.contrasted(observation_error=0.1).to_frame().to_csv(data, index=False)
        history = sf.read_history(data)
        assert run("assess", data, *words, "--out", out).exit_code == 0
        reported = numbers(json.loads((out / "results.json").read_text(encoding="utf-8")))
        assert numbers(run_json("run", out / "run.toml")) == reported
        call = printed_call(out / "report.html")
    by_keywords = sf.assess(history, **keywords)
    for result in (by_keywords, eval(call, {"surplusfit": sf, "history": history})):
        found = numbers(result.to_dict())
        assert found == {key: reported[key] for key in found}


@pytest.mark.parametrize(
    "assess",
    [
        lambda h: sf.assess(h, rule=sf.HockeyStick(trigger=0.8, percentile=40), **QUICK),
        lambda h: sf.assess(h, model_options={"natural_mortality": 0.3, "seed": 4}, **QUICK),
        lambda h: sf.assess(sf.BayesianModel(h, preset="jabba", priors={"K": (500, 3000)}), convention="kobe", **QUICK),
        lambda h: sf.assess(
            sf.ObservationErrorModel(h, curve="fox", bounds={"r": (0.1, 1)}, overfished_below=0.7), **QUICK
        ),
        lambda h: sf.assess(sf.StateSpaceModel(h, steps_per_year=1, covariate=np.sin(h.years)), **QUICK),
    ],
)
def test_the_call_of_objects_that_no_flag_can_give_is_repeated(assess, noisy):
    result = assess(noisy)
    again = eval(python_call(result), {"surplusfit": sf, "history": noisy})
    assert again.to_dict() == result.to_dict()


def test_a_run_file_keeps_the_case_of_names_and_leaves_the_working_directory_alone(tmp_path, monkeypatch):
    frame = stocks.contrasted(observation_error=0.1).to_frame()
    frame = frame[["year", "catch"]].assign(index_IBTS=frame["index"], index_Trawl=frame["index"] ** 1.1)
    frame.to_csv(tmp_path / "stock.csv", index=False)
    model = 'method = "State-Space"\nsteps_per_year = 1\ncurve = "Schaefer"\nrobust = "IBTS"'
    (tmp_path / "a.toml").write_text(f'replicates = 20\n[data]\nfile = "stock.csv"\n[model]\n{model}')
    monkeypatch.setattr(os, "chdir", lambda _: pytest.fail("the working directory was changed"))
    settings = run_json("run", tmp_path / "a.toml")["settings"]
    monkeypatch.undo()
    assert (settings["robust"], settings["method"], settings["curve"]) == ("IBTS", "state-space", "schaefer")


@pytest.mark.parametrize(
    "lines",
    ["[model]\nnatural_mortality = {}", "[model]\npriors = {{ r = [1, {}] }}", "timing = {}", "first_year = {}"],
)
def test_a_whole_number_of_400_digits_in_a_run_file_is_refused_in_one_line(lines, tmp_path):
    (tmp_path / "a.toml").write_text('[data]\nfile = "arabian_shrimp"\n' + lines.format("9" * 400))
    result = run("run", tmp_path / "a.toml")
    assert (result.exit_code, len(result.stderr.splitlines()), "9999" in result.stderr) == (2, 1, False)


@pytest.mark.parametrize("words", [["--help"], ["assess", "--help"], ["batch", "--help"]])
def test_the_help_shows_no_value_after_a_switch(words):
    assert "bool" not in run(*words).stdout.lower()
