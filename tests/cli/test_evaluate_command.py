"""``surplusfit evaluate``, from flags and from a run file."""

import json

import openpyxl
import pytest

from tests.command import run, run_json

QUICK = ("--procedures", "rb", "--procedures", "truth", "--runs", 6, "--years", 4, "--jobs", 1)


@pytest.fixture
def data(noisy, tmp_path):
    path = tmp_path / "stock.csv"
    noisy.to_frame().to_csv(path, index=False)
    return path


def test_the_folder_has_a_page_a_workbook_and_a_run_file_that_repeats_it(data, tmp_path):
    out = tmp_path / "loop"
    done = run("evaluate", data, *QUICK, "--overcatch", 0.2, "--operating-model", "age-structured", "--out", out)
    assert done.exit_code == 0, done.stderr
    written = json.loads((out / "evaluation.json").read_text())
    assert written["settings"]["overcatch"] == 0.2
    assert " ".join(written["verdict"].split()[:6]) in done.stdout
    assert "Risk against yield" in (out / "evaluation.html").read_text()
    assert "rb" in [
        cell for sheet in openpyxl.load_workbook(out / "evaluation.xlsx") for row in sheet.values for cell in row
    ]
    assert run_json("run", out / "run.toml")["table"] == written["table"]
    changed = run_json("evaluate", out / "run.toml", "--overcatch", 0, "--jobs", 1)
    assert changed["table"][0]["catch"] < written["table"][0]["catch"]


def test_a_job_that_is_too_large_is_refused_before_the_data_are_read(tmp_path):
    done = run("evaluate", tmp_path / "absent.csv", "--runs", 100_000)
    assert done.exit_code
    assert "Ask for at most" in done.stderr
