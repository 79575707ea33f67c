"""What release 0.2.0 stored keeps that release's priors and says so, and new things name today's."""

import pickle
import tomllib
from pathlib import Path

import pytest

import surplusfit as sf
from surplusfit.assessment.record import python_call
from tests.command import run, run_json
from tests.release.releases import RELEASES

RELEASE = next(release for release in RELEASES if str(release) == "0.2.0")
EARLIER, TODAY = "surplusfit-0.2", "surplusfit-0.3"
HAND_WRITTEN = 'state_space = false\n[data]\nfile = "arabian_shrimp"\n[model]\n'


def version_in(folder):
    return tomllib.loads(Path(folder, "run.toml").read_text(encoding="utf-8"))["model"]["priors_version"]


@pytest.mark.parametrize("form", ["pickle", "saved"])
def test_a_stored_fit_and_assessment_have_the_earlier_priors_and_say_so(form):
    fit, assessment = RELEASE.open("fit_bayesian", form), RELEASE.open("assessment", form)
    assert fit.model.preset == assessment.headline.model.preset == EARLIER
    assert all("surplusfit 0.2" in " ".join(result.summary().split()) for result in (fit, assessment))
    assert EARLIER in python_call(assessment)


def test_a_model_that_is_stored_today_keeps_todays_priors(shrimp, tmp_path):
    model = sf.BayesianModel(shrimp)
    for opened in (pickle.loads(pickle.dumps(model)), sf.load(sf.save(model, tmp_path / "model.json"))):
        assert (opened.preset, opened.outline.priors_note) == (None, "")


def test_a_run_file_of_the_release_says_how_to_move_on_and_passes_its_version_on(tmp_path):
    file = RELEASE.extract("runs", tmp_path) / "default" / "run.toml"
    result = run("run", file, "--out", tmp_path / "again")
    assert f'priors_version = "{TODAY}"' in result.stderr
    assert ("surplusfit 0.2" in " ".join(result.stdout.split()), version_in(tmp_path / "again")) == (True, EARLIER)


@pytest.mark.parametrize(
    ("flags", "version"), [("", TODAY), ("--method observation", TODAY), (f"--preset {EARLIER}", EARLIER)]
)
def test_every_run_file_that_is_written_names_its_priors(flags, version, tmp_path):
    first = run_json("assess", "arabian_shrimp", "--no-state-space", *flags.split(), "--out", tmp_path)
    assert (version_in(tmp_path), run_json("run", tmp_path / "run.toml")) == (version, first)


def test_a_run_file_by_hand_gets_todays_priors_and_can_compare_the_earlier_ones(tmp_path):
    alternatives = f'[alternatives.Earlier]\npriors_version = "{EARLIER}"'
    (tmp_path / "a.toml").write_text(HAND_WRITTEN + alternatives)
    base, earlier = run_json("run", tmp_path / "a.toml")["comparison"]["table"]
    shrimp = sf.load_dataset("arabian_shrimp")
    assert base["f_msy"] == sf.BayesianModel(shrimp).fit().reference_points.f_msy
    assert earlier["f_msy"] == sf.BayesianModel(shrimp, preset=EARLIER).fit().reference_points.f_msy


def test_the_priors_of_a_later_release_are_refused(tmp_path):
    (tmp_path / "a.toml").write_text(HAND_WRITTEN + 'priors_version = "surplusfit-9.0"')
    result = run("run", tmp_path / "a.toml")
    assert (result.exit_code, "later surplusfit" in result.stderr) == (2, True)


def test_the_preset_is_refused_by_a_method_that_has_no_use_for_it(shrimp):
    with pytest.raises(sf.DataError, match="has no preset"):
        sf.assess(shrimp, method="observation", model_options={"preset": EARLIER})
