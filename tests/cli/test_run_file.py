import json
import shutil
import tomllib
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import surplusfit as sf
from surplusfit.jobs import run_file
from surplusfit.report import output
from tests import stocks
from tests.cli.test_every_option import COMMANDS
from tests.command import run, run_json

QUICK = "--no-state-space --replicates 40"
BASE = """
state_space = false
replicates = 40
[data]
file = "../data/stock.csv"
[model]
method = "observation"
curve = "schaefer"
initial_depletion = 0.9
priors = { r = [0.2, 0.8], K = { median = 900, cv = 0.5 } }
[advice]
rule = "f-msy"
"""


@pytest.fixture(autouse=True)
def place(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("data", "runs"):
        Path(name).mkdir()
    frame = stocks.contrasted(q={"survey": 1, "trawl": 3}, observation_error=0.1).to_frame()
    frame.assign(discards=frame.catch / 5).to_csv("data/stock.csv", index=False)
    pd.DataFrame({"year": frame.year, "survey": 0.1, "trawl": 0.2}).to_csv("data/errors.csv", index=False)


@pytest.fixture
def no_page(monkeypatch):
    """The page is slow to draw, and has its own tests."""
    monkeypatch.setattr(output, "report_files", lambda *_: {})


def written(text):
    Path("runs/a.toml").write_text(text, encoding="utf-8")
    return "runs/a.toml"


@pytest.mark.parametrize(
    "words",
    [
        "arabian_shrimp --natural-mortality 0.4 --seed 5 --draws 60 --convention kobe --sensitivity --preset JABBA",
        "data/stock.csv --catch catch --catch discards:0.15 --se-file data/errors.csv --first-year 1992 --timing 0 "
        "--prior r=0.2:0.8 --prior K=900~0.5 --fix m=1.5 --bound msy=10:900 --weights survey=2 --level 0.8 "
        "--curve pella-tomlinson --catchability-creep trawl=0.01 --rule f-msy --interim-catch 50 --max-change 0.2",
        "data/stock.csv --catch 2 --index survey --timing survey=mean --method observation --years 3 --area 50 "
        "--l-inf 90 --k 0.25 --temperature 12 --survey-biomass 2010=400 --f-msy-proxy M --depletion-change 0.3",
        "data/stock.csv --catch catch --steps-per-year 1 --regime-starts 2005 --robust survey --curve fox",
    ],
)
def test_the_file_that_assess_writes_repeats_its_run_from_anywhere(words, tmp_path, monkeypatch, no_page):
    first = run_json("assess", *words.split(), *QUICK.split(), "--out", "runs/out")
    moved = shutil.copytree(tmp_path, tmp_path / "moved", ignore=shutil.ignore_patterns("moved"))
    shutil.rmtree("data")
    monkeypatch.chdir(moved.anchor)
    assert run_json("run", moved / "runs/out/run.toml") == first


def test_data_from_standard_input_are_kept_beside_the_file(no_page):
    words = ("--catch", "catch", "--method", "observation", *QUICK.split())
    first = run_json("assess", "-", *words, "--out", "out", stdin=Path("data/stock.csv").read_bytes())
    for again in (run_json("run", "out/run.toml", "--out", "out"), run_json("run", "out/run.toml")):
        assert again["history"]["notes"][0].startswith("stock.dat")
        assert again | {"history": None} == first | {"history": None}
    shutil.copy("out/run.toml", "out/mine.toml")
    assert [run("run", "out/mine.toml", "--out", "out").exit_code for _ in range(2)] == [0, 0]


def test_last_years_results_are_not_replaced_by_the_run_that_compares_with_them():
    Path("runs/old").mkdir()
    result = run("run", written('out = "old"' + BASE + '[compare]\n"Last year" = "old"'))
    assert (result.exit_code, "would replace Last year" in result.stderr) == (2, True)


def test_changed_data_are_named(no_page):
    run_json("assess", "data/stock.csv", "--catch", "catch", "--method", "observation", *QUICK.split(), "--out", "out")
    assert "have changed" not in run("run", "out/run.toml").stderr
    pd.read_csv("data/stock.csv")[:-1].to_csv("data/stock.csv", index=False)
    assert "The data have changed" in run("run", "out/run.toml").stderr


def test_a_run_file_in_its_own_folder_is_never_lost_or_written_over(no_page):
    words = ("assess", "arabian_shrimp", "--method", "observation", *QUICK.split(), "--out", "out")
    file = Path("out/run.toml")
    for command in (words, ("run", file, "--out", "out"), words):
        assert (run(*command).exit_code, file.is_file()) == (0, True)
    file.write_text(edited := file.read_text() + '[alternatives.Fox]\ncurve = "fox"\n')
    own, other = run("run", file, "--out", "out"), run(*words)
    assert (own.exit_code, other.exit_code, "does not describe this run" in other.stderr) == (0, 0, True)
    assert file.read_text() == edited


def test_alternatives_and_last_years_run_stand_beside_the_base_case():
    history = sf.read_history("data/stock.csv", catch="catch")
    sf.save(sf.ObservationErrorModel(history.between(last=2018)).fit(), "runs/last.json")
    more = """
    [alternatives."=Fox, no prior on K"]
    curve = "fox"
    priors.K = false
    [alternatives.Survey]
    index = "survey"
    initial_depletion = false
    rule = "ices"
    [alternatives.Short]
    first_year = 2017
    [compare]
    "Last year" = "last.json"
    """
    found = run_json("run", written('out = "results"' + BASE.replace("[model]", 'catch = "catch"\n[model]') + more))
    rows = {row["run"]: row for row in found["comparison"]["table"]}
    assert list(rows) == ["Base case", "=Fox, no prior on K", "Survey", "Short", "Last year"]
    priors = {"r": (0.2, 0.8), "K": sf.Prior(median=900, cv=0.5)}
    shared = {"method": "observation", "replicates": 40, "state_space": False}
    fox = sf.assess(history, curve="fox", priors={"r": (0.2, 0.8)}, initial_depletion=0.9, rule="f-msy", **shared)
    alone = sf.read_history("data/stock.csv", catch="catch", index="survey")
    survey = sf.assess(alone, curve="schaefer", priors=priors, **shared)
    advice = [rows[name]["advice"] for name in list(rows)[:4]]
    assert advice == [found["advice"], fox.advice, survey.advice, None]
    assert "Short: Too few" in found["comparison"]["notes"][0]
    assert "The runs compared" in Path("runs/results/report.html").read_text(encoding="utf-8")
    assert Path("runs/results/compare_b_over_b_msy.png").is_file()
    assert (
        run_json("run", "runs/results/run.toml") == json.loads(Path("runs/results/results.json").read_text()) == found
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("curve", "curv", "no key curv under [model]. Did you mean curve?"),
        ("initial_depletion", "initial-depletion", "Did you mean initial_depletion?"),
        ("priors", "prior", "Did you mean priors?"),
        ("[advice]", "[advise]", "no key advise at the top. Did you mean advice?"),
        ("[advice]", "", "no key rule under [model]. It belongs under [advice]."),
        ("[advice]", "[advice]\nM = 0.2", "Did you mean natural_mortality, under [model]?"),
        ("[advice]", "[advice]\nzzz = 1", "There are advice_year, interim_catch"),
        ("[advice]", "[alternatives.a]\ncurev = 'fox'", "under [alternatives.a]. Did you mean curve?"),
        ("[advice]", "[alternatives.a]\ncurve = 'box'", "The alternative a: curve"),
        ("[advice]", "[alternatives.a]\npriors.k = false", "has no priors.k to remove"),
        ("[advice]", "[alternatives.a]\ncurve = 'schaefer'\n[advice]", "changes nothing"),
        ("[advice]", "[alternatives]", "alternatives.rule must be a table"),
        ("[advice]", "[alternatives.'Base case']", "Two runs are called Base case"),
        ("[advice]", "[compare]", "There is no file"),
        ("= 0.9", '= "0.9"', "initial_depletion under [model] must be a number."),
        ('"observation"', '""', "method under [model] must be some text"),
        ("= 40", "= true", "must be a whole number"),
        ("[0.2, 0.8]", "0.2", "must be a table such as { r = [0.2, 0.8]"),
        ("file =", "stock =", "names no data"),
        ("../data/stock.csv", "stock.csv", "There is no file runs/stock.csv"),
        ("../data/stock.csv", "-", "cannot take them from standard input"),
        ("../data/stock.csv", "..\\data\\stock.csv", "Write a path with /"),
        ("[model]", "[model", "line 7"),
    ],
)
def test_a_mistake_is_named_with_its_mend(old, new, message):
    result = run("run", written(BASE.replace("[model]", 'catch = "catch"\n[model]').replace(old, new)))
    assert (result.exit_code, message in result.stderr) == (2, True), result.stderr


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_as_windows_saves_it_is_read(encoding):
    Path("a.toml").write_bytes(BASE.replace("\n", "\r\n").encode(encoding))
    assert run_file.read_run_file(Path("a.toml")) == run_file.read_run_file(Path(written(BASE)))


def test_every_flag_of_assess_is_a_key_and_the_manual_names_each_section():
    keys = {key for section in run_file.SECTIONS.values() for key in section}
    flags = {parameter.name for parameter in COMMANDS["assess"].params}
    assert flags - keys == {"data", "as_json", "full"}
    page = (Path(__file__).parents[2] / "docs/reference/run-file.md").read_text(encoding="utf-8")
    assert [name for name in run_file.TABLES if name not in run_file.SECTIONS and f"`[{name}" not in page] == []


VALUES = st.recursive(
    st.booleans() | st.integers(-5, 3000) | st.floats() | st.text(max_size=4) | st.dates(),
    lambda inner: (
        st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(["r", "survey", "cv"]), inner, max_size=2)
    ),
    max_leaves=3,
)


@pytest.mark.parametrize("section", ["data", "model", "advice", "data_poor"])
@given(data=st.data())
def test_any_value_of_any_key_runs_or_is_refused_in_one_line(section, data):
    import tomli_w

    settings = tomllib.loads(BASE)
    settings["data"]["catch"] = "catch"
    settings.setdefault(section, {})[data.draw(st.sampled_from(sorted(run_file.SECTIONS[section])))] = data.draw(VALUES)
    assert run("run", written(tomli_w.dumps(settings))).exit_code in (0, 2)
