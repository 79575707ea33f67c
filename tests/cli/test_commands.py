import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import surplusfit as sf
from tests import stocks
from tests.command import run, run_apart, run_json
from tests.io.test_aspic import aspic_text

COMMANDS = [
    ["assess", "arabian_shrimp", "--natural-mortality", 0.4, "--no-state-space"],
    ["assess", "widow_rockfish", "--natural-mortality", 0.15],
    ["fit", "bluefish_simulated", "--replicates", 50, "--profile", "msy", "--diagnose", "--natural-mortality", 0.2],
    ["fit", "arabian_shrimp", "--method", "equilibrium", "--curve", "pella-tomlinson"],
    ["fit", "rose_shrimp", "--method", "state-space", "--steps-per-year", 4],
    ["project", "bluefish_simulated", "--f", 0.3, "--rebuild-by", 2010],
    [
        "estimate",
        "--biomass",
        1e4,
        "--catch",
        0,
        "--l-inf",
        30,
        "--k",
        0.4,
        "--temperature",
        22,
        "--l-capture",
        9,
        "--l-maturity",
        7,
    ],
    ["dcac", "widow_rockfish", "--natural-mortality", 0.15, "--depletion-change", 0.6],
]


@pytest.mark.parametrize("words", COMMANDS, ids=lambda words: " ".join(map(str, words[:2])))
def test_each_command_prints_text_and_strict_json_and_writes_only_under_out(words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert run(*words).stdout.count("\n") > 10
    assert list(tmp_path.iterdir()) == []
    data = run_json(*words, "--out", "results")
    assert (data["format_version"], data["version"], len(data["data_hash"])) == (1, sf.__version__, 64)
    assert data["settings"]
    assert {path.suffix for path in (tmp_path / "results").iterdir()} >= {".json", ".csv", ".png"}


def test_fit_json_has_the_fits_attribute_names(shrimp):
    data = run_json("fit", "arabian_shrimp", "--curve", "fox", "--initial-depletion", 1)
    fit = sf.ObservationErrorModel(shrimp, curve="fox", initial_depletion=1).fit()
    assert data.keys() >= {
        "params",
        "standard_errors",
        "reference_points",
        "status",
        "trajectory",
        "objective",
        "aicc",
        "checks",
        "reliable",
    }
    assert (data["params"], data["reference_points"]["f_collapse"]) == (fit.params.to_dict(), None)


def test_model_options_reach_the_model():
    words = [
        "--prior",
        "r=0.7~0.2",
        "--prior",
        "K=2e5:8e5",
        "--fix",
        "q_survey=5e-5",
        "--bound",
        "msy=1:1e6",
        "--weights",
        "survey=2",
    ]
    settings = run_json("fit", "bluefish_simulated", *words, "--timing", "survey=0.5", "--first-year", 1980)["settings"]
    assert settings["priors"]["r"] == {"median": 0.7, "cv": 0.2}
    assert (settings["fixed"], settings["bounds"], settings["weights"]) == (
        {"q_survey": 5e-5},
        {"msy": [1, 1e6]},
        {"survey": 2, "catch_rate": 1},
    )


def test_a_data_set_printed_as_a_template_can_be_piped_back():
    assert "arabian_shrimp" in [row["name"] for row in run_json("datasets")["datasets"]]
    piped = run_json("fit", "-", stdin=run("datasets", "arabian_shrimp").stdout)
    assert piped["data_hash"] == run_json("fit", "arabian_shrimp")["data_hash"]


def test_project_tells_a_catch_from_a_column_of_catches(tmp_path):
    stocks.contrasted().to_frame().rename(columns={"catch": "fleet"}).to_csv(tmp_path / "a.csv", index=False)
    table = run_json("project", tmp_path / "a.csv", "--catch", "fleet", "--catch", "50,40,30")["projection"]["table"]
    assert [row["catch"] for row in table] == [50, 40, 30]


def test_an_aspic_file_is_fitted_assessed_and_adjusted(tmp_path):
    path = tmp_path / "run.inp"
    path.write_text(aspic_text())
    assert run_json("fit", path)["reference_points"]["msy"] == pytest.approx(100)
    assert run_json("fit", path, "--fix", "K=1100")["params"]["K"] == 1100
    assert (
        run_json("assess", path, "--no-state-space", "--replicates", 20)["headline"]["settings"]["dynamics"]
        == "continuous"
    )


def test_an_unreliable_fit_is_done_and_says_so():
    flat = "year,catch,index\n" + "".join(f"{year},{year},5\n" for year in range(1, 15))
    for command, text in (("fit", "UNRELIABLE"), ("assess", "no status and no advice"), ("project", "no projection")):
        result = run(command, "-", stdin=flat)
        assert (result.exit_code, text in result.stdout, "constant" in result.stdout) == (0, True, True)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["assess", "missing.csv"], "no file missing.csv"),
        (["assess", "arabian"], "no file or bundled data set"),
        (["assess", "."], "is a folder"),
        (["assess", "-"], "is empty"),
        (["assess", "arabian_shrimp", "--out", __file__], "is a file"),
        (["assess", "f_msy_die_caddy"], "not a stock"),
        (["fit", "widow_rockfish"], "no effort, index or biomass"),
        (["fit", "arabian_shrimp", "--last-year", 1970], "Too few years"),
        (["fit", "arabian_shrimp", "--method", "equilibrium", "--initial-depletion", 1], "has no initial depletion"),
        (["fit", "arabian_shrimp", "--curve", "fox", "--shape", 2], "own shape"),
        (["fit", "arabian_shrimp", "--prior", "r=0.2"], "LOW:HIGH"),
        (["fit", "arabian_shrimp", "--initial-depletion", "nan"], "a share of K"),
        (["project", "arabian_shrimp", "--catch", 5, "--f", 0.1], "only one"),
        (["project", "arabian_shrimp", "--catch", "5,000"], "one number or several"),
        (["project", "arabian_shrimp", "--method", "equilibrium"], "no catchability"),
        (["estimate", "--biomass", -1, "--catch", 1, "--natural-mortality", 0.2], "biomass must be"),
        (
            ["estimate", "--biomass", 9, "--catch", 1, "--l-inf", 30, "--k", 0.4, "--l-capture", 40],
            "--l-capture must be below --l-inf",
        ),
        (["estimate"], "A biomass is needed"),
        (["datasets", "../pyproject"], "must be one of"),
        (["batch", "arabian_shrimp", "--out", "unused", "--resilience", "great"], "resilience must be"),
    ],
)
def test_bad_input_gets_a_message_and_status_2(words, message):
    result = run(*words, stdin="")
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_a_terminal_that_cannot_show_a_name_does_not_crash(tmp_path):
    (tmp_path / "a.csv").write_text("stock,year,catch\nマアジ,1,5\n", encoding="utf-8")
    done = run_apart("assess", tmp_path / "a.csv", env={**os.environ, "PYTHONIOENCODING": "ascii"})
    assert (done.returncode, "\\u30de" in done.stdout) == (0, True)


@pytest.mark.parametrize("on_terminal", [True, False])
def test_markup_stays_text_and_the_progress_bar_is_for_terminals_only(on_terminal):
    pty = pytest.importorskip("pty")
    code = """
import time
from surplusfit.report.text.section import Section
from surplusfit.report import terminal
terminal._PATIENCE = 0
with terminal.working() as step:
    step("[red]step")
    time.sleep(0.3)
terminal.show([Section("[bold]", ["\\x1b]0;title\\x07"], [{"[b]": "[/x] :fish:"}], ["[i]"])])
"""
    reader, writer = pty.openpty() if on_terminal else os.pipe()
    subprocess.run(
        [sys.executable, "-c", code], stdout=writer, stderr=writer, check=True, env={**os.environ, "TERM": "xterm"}
    )
    shown = os.read(reader, 1 << 16).decode(errors="replace")
    assert all(text in shown for text in ("[bold]", "[b]", "[/x] :fish:", "[i]"))
    assert "\x1b]0" not in shown
    assert ("[red]step" in shown) == on_terminal


def test_compare_sets_folders_and_saved_fits_side_by_side(tmp_path, monkeypatch, exact_fit):
    monkeypatch.chdir(tmp_path)
    sf.save(exact_fit, "saved.json")
    Path("old").mkdir()
    old = run_json("fit", "bluefish_simulated", "--last-year", 1998)
    Path("old", "fit.json").write_text(json.dumps(old))
    rows = run_json("compare", "old/", "This year=saved.json", "--rule", "f-msy", "--out", "both")["table"]
    assert [(row["run"], row["msy"]) for row in rows] == [
        ("old", old["reference_points"]["msy"]),
        ("This year", exact_fit.values["msy"]),
    ]
    assert rows[1]["advice"] == pytest.approx(0.2 * exact_fit.status.biomass)
    assert {"compare.json", "compare_runs.csv", "compare_b_over_b_msy.png"} <= {p.name for p in Path("both").iterdir()}
    assert "--seed had no effect" in run("compare", "old", "--seed", 1).stderr
    for words, cause in ((["old", "old/"], "Two results"), (["old", "gone"], "There is no file gone")):
        result = run("compare", *words)
        assert (result.exit_code, cause in result.stderr) == (2, True)
