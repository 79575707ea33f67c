import json
import zipfile
from dataclasses import replace

import pytest

import surplusfit as sf
from tests.command import run
from tests.release.test_stored import ARCHIVE, stored


@pytest.fixture(scope="module")
def last_year(noisy):
    return sf.ObservationErrorModel(noisy.between(last=2016)).fit()


def test_last_year_stands_beside_this_year_in_its_own_year_and_in_the_common_one(good_fit, last_year, tmp_path):
    result = sf.compare({"Now": good_fit, "Then": sf.save(last_year, tmp_path / "then.json")})
    now, then = result.table.loc["Now"], result.table.loc["Then"]
    assert (now.year, then.year, result.common_year) == (2019, 2016, 2016)
    assert (now.b_over_b_msy, then.b_over_b_msy) == (good_fit.status.b_over_b_msy, last_year.status.b_over_b_msy)
    assert then.b_over_b_msy_common == pytest.approx(last_year.status.b_over_b_msy)
    assert now.b_over_b_msy_common == good_fit.trajectory.b_over_b_msy[2017]
    assert now.f_over_f_msy_common == good_fit.trajectory.f_over_f_msy[2016]
    assert (then.advice, then.advice_year) == (sf.catch_scenarios(last_year).advice, 2017)
    assert now.msy_lower == sf.bootstrap(good_fit).table.lower["msy"]
    assert "Their status at the end of 2016" in result.summary()
    assert sf.load(sf.save(result, tmp_path / "both.json")).to_dict() == result.to_dict()


def test_the_plot_overlays_each_trajectory(good_fit, last_year):
    lines = {line.get_label(): line for line in sf.plots.compare([good_fit, last_year], quantity="biomass").lines}
    assert list(lines) == ["up to 2019", "up to 2016"]
    assert lines["up to 2016"].get_ydata().tolist() == [*last_year.trajectory.biomass, last_year.status.biomass]


def test_runs_are_named_by_what_sets_them_apart(good_fit, noisy):
    fox = sf.ObservationErrorModel(noisy, curve="fox").fit()
    assert list(sf.compare([good_fit, fox, fox]).table.index) == [good_fit.label, fox.label, f"{fox.label} (2)"]


def test_a_run_with_another_status_is_named(good_fit, noisy):
    strict = sf.ObservationErrorModel(noisy, overfishing_above=0.1).fit()
    assert (
        '"Strict" gives a different status from "Base".' in sf.compare({"Base": good_fit, "Strict": strict}).summary()
    )
    in_other_words = sf.ObservationErrorModel(noisy, convention="ices").fit()
    assert "No other reliable run for 2019 has a different status" in sf.compare([good_fit, in_other_words]).summary()


def test_the_folders_and_pickles_of_the_release_are_compared_with_their_own_numbers(tmp_path, good_fit):
    with zipfile.ZipFile(ARCHIVE) as archive:
        archive.extractall(tmp_path)
    folder = tmp_path / "folders" / "assess"
    old, assessment = json.loads((folder / "results.json").read_text()), stored("assessment")
    table = sf.compare({"folder": folder, "pickle": assessment, "new": good_fit}).table
    assert table.msy.tolist()[:2] == [old["reference_points"]["msy"], assessment.reference_points.msy]
    assert table.advice.tolist()[:2] == [old["advice"], assessment.advice]


@pytest.mark.parametrize("command", ["fit", "project --method observation --rule ices"])
def test_the_output_of_the_other_commands_is_compared(command, tmp_path, shrimp):
    name, *options = command.split()
    assert run(name, "arabian_shrimp", *options, "--curve", "schaefer", "--out", tmp_path).exit_code == 0
    result = sf.compare([tmp_path])
    assert result.table.msy.iloc[0] == pytest.approx(4570, rel=0.01)
    assert result.trajectories.year.tolist() == list(range(1969, 1980))


def test_what_cannot_be_quoted_is_said_and_not_shown(shrimp, good_fit):
    fits = {
        "doubtful": sf.ObservationErrorModel(shrimp, curve="pella-tomlinson").fit(),
        "no biomass": sf.EquilibriumModel(replace(shrimp, catch_unit="kg")).fit(),
        "no fit": sf.assess(sf.load_dataset("widow_rockfish")),
        "other years": good_fit,
    }
    result = sf.compare(fits)
    lines = [" ".join(line.split()) for line in result.summary().splitlines()]
    assert {"doubtful 1978 UNRELIABLE - - - -", "no fit - no fit - - - -"} <= set(lines)
    assert (result.common_year, result.unit, "not converted" in result.notes[0]) == (None, "", True)
    assert "doubtful, unreliable" in [line.get_label() for line in sf.plots.compare(result).lines]
    with pytest.raises(sf.FitError, match="follows biomass"):
        sf.plots.compare([fits["no biomass"]])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "There is no file"),
        ("year,catch", "not a saved result"),
        ('{"data_hash": "", "format_version": 1, "table": []}', "holds no fit"),
        ('{"data_hash": "", "format_version": 1, "headline": {"status": {"year": "x"}}}', "holds no fit"),
        ('{"data_hash": "", "format_version": 2}', "Upgrade surplusfit"),
    ],
)
def test_a_file_that_holds_no_fit_is_refused_with_its_cause(tmp_path, content, message):
    if content:
        (tmp_path / "results.json").write_text(content)
    with pytest.raises(sf.DataError, match=message):
        sf.compare([tmp_path])


def test_what_is_no_list_of_fits_is_refused(good_fit, noisy):
    for fits, message in ((good_fit, "a list of fits"), ([], "no fits"), ([noisy], "not a History")):
        with pytest.raises(sf.DataError, match=message):
            sf.compare(fits)
