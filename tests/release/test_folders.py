"""The folders and run files that a release's commands wrote still serve."""

import json

import pytest

import surplusfit as sf
from tests.command import run, run_json
from tests.release.differences import WORDING_OF_NEW_RUNS, beyond_sampling_error, differences, without_draws
from tests.release.releases import BATCH_OPTIONS, OUT_RUNS, RELEASES

pytestmark = pytest.mark.long

OUT_FOLDERS = [(release, name) for release in RELEASES for name in OUT_RUNS if release.has_folder(f"folders/{name}")]
WITH_RUN_FILES = [release for release in RELEASES if release.has_folder("runs")]


def read_json(path):
    return json.loads(path.read_text(encoding="utf-8"))


def repeat(release, name, tmp_path):
    """Run a stored run file, and return the release's results and today's."""
    folder = release.extract("runs", tmp_path) / name
    old = read_json(folder / "results.json")
    del old["version"]
    return old, run_json("run", folder / "run.toml")


@pytest.mark.parametrize(("release", "name"), OUT_FOLDERS, ids=str)
def test_an_out_folder_is_written_into_again(release, name, tmp_path):
    folder = release.extract(f"folders/{name}", tmp_path)
    (folder / "notes.txt").write_text("mine")
    (document,) = folder.glob("[!.]*.json")
    assert read_json(document)["settings"].get("seed") != 7
    result = run(*OUT_RUNS[name].split(), "--seed", 7, "--out", folder)
    assert result.exit_code == 0, result.stderr
    assert read_json(document)["settings"]["seed"] == 7
    assert (folder / "notes.txt").read_text() == "mine"
    if name == "assess":
        assert "seed = 7" in (folder / "run.toml").read_text(encoding="utf-8")


@pytest.mark.parametrize("release", RELEASES, ids=str)
def test_an_out_folder_is_compared_with_its_own_numbers(release, tmp_path):
    folder = release.extract("folders/assess", tmp_path)
    old = read_json(folder / "results.json")
    row = sf.compare([folder]).table.iloc[0]
    assert (row.msy, row.advice) == (old["reference_points"]["msy"], old["advice"])


@pytest.mark.parametrize("release", WITH_RUN_FILES, ids=str)
@pytest.mark.parametrize("name", ["options", "alternatives"])
def test_a_run_file_of_least_squares_gives_the_stored_numbers(release, name, tmp_path):
    old, new = repeat(release, name, tmp_path)
    assert list(differences(old, new, 1e-4, WORDING_OF_NEW_RUNS)) == []


@pytest.mark.parametrize("release", WITH_RUN_FILES, ids=str)
def test_a_run_file_of_the_defaults_keeps_its_priors_and_gives_the_stored_numbers(release, tmp_path):
    def steady_parts(results):
        kept = {key: results[key] for key in ("data_hash", "evidence", "reliable", "withheld", "history", "best_fit")}
        return {**kept, "headline": without_draws(results["headline"])}

    old, new = repeat(release, "default", tmp_path)
    assert list(differences(steady_parts(old), steady_parts(new), 1e-4, WORDING_OF_NEW_RUNS)) == []
    assert list(beyond_sampling_error(old["uncertainty"]["table"], new["uncertainty"]["table"])) == []
    assert new["advice"] == pytest.approx(old["advice"], rel=0.06)


@pytest.mark.parametrize("release", RELEASES, ids=str)
def test_a_half_finished_batch_is_resumed(release, tmp_path):
    folders = release.extract("folders", tmp_path)

    def batch(name):
        result = run("batch", folders / "stocks.csv", "--out", folders / name, *BATCH_OPTIONS)
        assert result.exit_code == 0, result.stderr
        return read_json(folders / name / "batch.json")["table"]

    def times_written():
        return [path.stat().st_mtime_ns for path in finished]

    finished = list(folders.glob("batch/stocks/*/results.json"))
    before = times_written()
    resumed = batch("batch")
    assert [row["outcome"] for row in resumed] == ["assessed"] * 4
    assert list(differences(batch("fresh"), resumed, 1e-5, WORDING_OF_NEW_RUNS)) == []
    # Stocks that another version assessed are redone, so that one summary never mixes versions.
    are_kept = [old == new for old, new in zip(before, times_written(), strict=True)]
    assert are_kept == [sf.__version__ == release.version] * 2
