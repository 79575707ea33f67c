"""What users stored with a release opens whole, and work can go on from it."""

import json
import pickle
import subprocess
import sys
import zipfile
from pathlib import Path

import pandas as pd
import pytest

import surplusfit as sf
from tests.command import run
from tests.release.record import BATCH_OPTIONS, OUT_RUNS

ARCHIVE = Path(__file__).parent / "v1" / "stored.zip"
with zipfile.ZipFile(ARCHIVE) as archive:
    STORED = {name.removeprefix("pickles/"): archive.read(name) for name in archive.namelist() if "pickles/" in name}
NAMES = [name.removesuffix(".pickle") for name in STORED if name.endswith(".pickle")]
FITS = [name for name in NAMES if name.startswith("fit_")]


def stored(name):
    return pickle.loads(STORED[f"{name}.pickle"])


def differences(old, new, rel=0.0, path=""):
    """Where ``new`` lacks or alters something that ``old`` holds. It may hold more keys."""
    if isinstance(old, dict) and isinstance(new, dict):
        # The words of a check's advice may be mended. Its name, value and verdict stay.
        for key, value in old.items():
            if key != "advice" or "severity" not in old:
                yield from differences(value, new.get(key, "(missing)"), rel, f"{path}/{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for number, (first, second) in enumerate(zip(old, new, strict=True)):
            yield from differences(first, second, rel, f"{path}[{number}]")
    elif new != (pytest.approx(old, rel=rel, abs=1e-12) if isinstance(old, float) else old):
        yield path, old, new


@pytest.fixture
def folders(tmp_path):
    with zipfile.ZipFile(ARCHIVE) as archive:
        archive.extractall(tmp_path)
    return tmp_path / "folders"


@pytest.mark.parametrize("name", NAMES)
def test_a_pickle_opens_whole(name):
    value = stored(name)
    for attribute in dir(value):
        if not attribute.startswith("_"):
            getattr(value, attribute)
    assert repr(pickle.loads(pickle.dumps(value))) == repr(value)
    if f"{name}.json" in STORED:
        assert list(differences(json.loads(STORED[f"{name}.json"]), value.to_dict(), 1e-9)) == []
        assert value.summary()


def test_a_pickle_opens_in_a_process_that_has_imported_nothing():
    code = "import pickle, sys; print(pickle.load(sys.stdin.buffer).verdict)"
    done = subprocess.run(
        [sys.executable, "-c", code], input=STORED["assessment.pickle"], capture_output=True, check=True
    )
    assert done.stdout.decode().strip() == json.loads(STORED["assessment.json"])["verdict"]


@pytest.mark.parametrize("name", [name for name in FITS if f"{name}.bootstrap.json" in STORED])
def test_a_stored_fit_gives_the_intervals_that_it_gave(name):
    table = sf.bootstrap(stored(name), 50).to_dict()["table"]
    assert list(differences(json.loads(STORED[f"{name}.bootstrap.json"]), table, 1e-5)) == []


@pytest.mark.parametrize("name", FITS)
def test_a_named_method_keeps_its_numbers(name):
    old, new = json.loads(STORED[f"{name}.json"]), stored(name).model.fit().to_dict()
    kept = {key: old[key] for key in ("params", "reference_points", "status", "objective", "reliable")}
    assert list(differences(kept, new, 1e-4)) == []


@pytest.mark.parametrize("name", ["fit_observation", "fit_observation_with_options", "fit_state_space", "fit_process"])
def test_a_stored_fit_is_projected_and_peeled_as_a_fresh_one_is(name):
    old = stored(name)
    for analysis in (lambda fit: sf.project(fit, catch=10, replicates=50), lambda fit: sf.retrospective(fit, 1)):
        fresh = analysis(old.model.fit()).to_dict()["table"]
        assert list(differences(fresh, analysis(old).to_dict()["table"], 1e-4)) == []


def test_work_goes_on_from_stored_replicates_histories_and_batches(tmp_path):
    intervals, fit = stored("bootstrap"), stored("fit_observation")
    assert len(sf.kobe_matrix(fit, 2, replicates=intervals).table) == 16
    assert intervals.at_level(0.5).table.upper["msy"] < intervals.table.upper["msy"]
    assert sf.ObservationErrorModel(stored("history").between(last=2015)).fit().reliable
    assert stored("model").fit().priors["r"].median == pytest.approx(0.4)
    assert list(stored("histories")) == ["cod", "hake", "ling", "sole"]
    assert stored("batch").result("cod")["name"] == "cod"
    for name in ("assessment", "assessment_of_catches"):
        assert stored(name).verdict in sf.write_report(stored(name), tmp_path).read_text(encoding="utf-8")


@pytest.mark.parametrize("name", OUT_RUNS)
def test_an_out_folder_is_written_into_again(name, folders):
    folder = folders / name
    (folder / "notes.txt").write_text("mine")
    (document,) = folder.glob("[!.]*.json")
    assert json.loads(document.read_text())["settings"]["seed" if name == "assess" else "depletion_change"] != 7
    result = run(*OUT_RUNS[name].split(), "--seed", 7, "--out", folder)
    assert result.exit_code == 0, result.stderr
    assert json.loads(document.read_text())["settings"]["seed"] == 7
    assert (folder / "notes.txt").read_text() == "mine"


def test_a_half_finished_batch_is_resumed(folders):
    def summary(name):
        result = run("batch", folders / "stocks.csv", "--out", folders / name, *BATCH_OPTIONS)
        assert result.exit_code == 0, result.stderr
        return pd.read_csv(folders / name / "summary.csv"), result.stderr

    (resumed, notices), (fresh, _) = summary("batch"), summary("fresh")
    pd.testing.assert_frame_equal(resumed, fresh)
    assert list(resumed.outcome) == ["assessed"] * 4
    # Stocks that another version assessed are redone, so that one summary never mixes versions.
    assert ("2 of 4 stocks are finished" in notices) == (sf.__version__ == "0.1.0")
