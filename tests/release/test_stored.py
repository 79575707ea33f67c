"""What users stored with a release opens whole, and work can go on from it."""

import html
import json
import pickle
import subprocess
import sys

import pytest

import surplusfit as sf
from tests.release.contents import ESTIMATES, contents, estimates
from tests.release.differences import (
    WORDING_OF_NEW_RUNS,
    WORDING_OF_STORED,
    beyond_sampling_error,
    differences,
    without_draws,
)
from tests.release.releases import RELEASES

# Other tests take the first release's pickles as examples of every kind of result.
ARCHIVE = RELEASES[0].archive
NAMES = RELEASES[0].names("pickle")
FITS = [name for name in NAMES if name.startswith("fit_")]
stored = RELEASES[0].open

FORMS = [(release, form) for release in RELEASES for form in ("pickle", "saved") if release.names(form)]
THINGS = [(release, form, name) for release, form in FORMS for name in release.names(form)]


def for_each(is_chosen=lambda release, name: True):
    """Parametrize a test over the chosen things, in every release and form that has them."""
    chosen = [(release, form, name) for release, form, name in THINGS if is_chosen(release, name)]
    assert chosen
    return pytest.mark.parametrize(("release", "form", "name"), chosen, ids=str)


def named(*names):
    return for_each(lambda release, name: name in names)


def with_record(suffix):
    return for_each(lambda release, name: release.recorded(f"{name}.{suffix}") is not None)


def texts_in(data):
    if isinstance(data, dict):
        return texts_in(list(data.values()))
    if isinstance(data, list):
        return {text for item in data for text in texts_in(item)}
    return {data} if isinstance(data, str) else set()


@for_each()
def test_a_stored_thing_opens_whole(release, form, name):
    value = release.open(name, form)
    for attribute in dir(value):
        if not attribute.startswith("_"):
            getattr(value, attribute)
    assert repr(pickle.loads(pickle.dumps(value))) == repr(value)
    if hasattr(value, "to_dict"):
        assert value.summary()
    recorded = release.recorded(name)
    if recorded is not None:
        assert list(differences(recorded, contents(value), 1e-9, WORDING_OF_STORED)) == []


@for_each(lambda release, name: name.startswith(("fit_", "assessment")) and name in release.names("saved"))
def test_the_stored_sentences_of_checks_come_back_as_stored(release, form, name):
    # A fit stores some checks and makes others when it is read. Its saved file shows which sentences it stores.
    in_file = texts_in(json.loads(release.content(name, "saved")))
    expected = in_file & texts_in(release.recorded(name))
    assert expected - texts_in(release.open(name, form).to_dict()) == set()


@pytest.mark.parametrize("release", RELEASES, ids=str)
def test_a_pickle_opens_in_a_process_that_has_imported_nothing(release):
    code = "import json, pickle, sys; print(json.dumps(pickle.load(sys.stdin.buffer).to_dict()))"
    content = release.content("assessment", "pickle")
    done = subprocess.run([sys.executable, "-c", code], input=content, capture_output=True, check=True)
    assert list(differences(release.recorded("assessment"), json.loads(done.stdout), 1e-9, WORDING_OF_STORED)) == []


@with_record("bootstrap")
def test_a_stored_fit_gives_the_intervals_that_it_gave(release, form, name):
    table = sf.bootstrap(release.open(name, form), 50).to_dict()["table"]
    assert list(differences(release.recorded(f"{name}.bootstrap"), table, 1e-5)) == []


@for_each(lambda release, name: name.startswith("fit_"))
def test_the_model_of_a_stored_fit_keeps_its_numbers(release, form, name):
    old = release.recorded(name)
    new = release.open(name, form).model.fit().to_dict()
    # A stored posterior has too few draws to compare. The next test compares those of the stored models.
    keys = ("priors",) if old["method"] == "bayesian" else ESTIMATES
    kept = {key: old[key] for key in keys}
    assert list(differences(kept, new, 1e-4, WORDING_OF_NEW_RUNS)) == []


@with_record("fit")
def test_a_stored_model_gives_the_fit_that_it_gave(release, form, name):
    old = release.recorded(f"{name}.fit")
    model = release.open(name, form)
    new = estimates(model.fit())
    if model.method == "bayesian":
        assert list(beyond_sampling_error(old["intervals"], new["intervals"])) == []
        old, new = without_draws(old), without_draws(new)
    assert list(differences(old, new, 1e-4, WORDING_OF_NEW_RUNS)) == []


@named("model_own_threshold")
def test_a_stored_threshold_of_the_users_holds_under_another_convention(release, form, name):
    result = sf.assess(release.open(name, form), convention="us", state_space=False, replicates=20)
    assert result.headline.model.overfished_below == 0.6


@pytest.mark.parametrize("release", RELEASES[1:], ids=str)
@pytest.mark.parametrize(
    ("name", "convention", "threshold"), [("model_usual_thresholds", "kobe", 1.0), ("model_kobe_thresholds", "us", 0.5)]
)
@pytest.mark.parametrize("form", ["pickle", "saved"])
def test_a_stored_threshold_that_was_left_alone_follows_the_convention(release, form, name, convention, threshold):
    result = sf.assess(release.open(name, form), convention=convention, state_space=False, replicates=20)
    assert result.headline.model.overfished_below == threshold
    assert result.status.overfished == (convention == "kobe")


@named("fit_observation", "fit_observation_with_options", "fit_state_space", "fit_process")
def test_a_stored_fit_is_projected_and_refitted_as_a_fresh_one_is(release, form, name):
    def tables(fit):
        projection = sf.project(fit, catch=10, replicates=50)
        return [projection.to_dict()["table"], sf.retrospective(fit, 1).to_dict()["table"]]

    fit = release.open(name, form)
    assert list(differences(tables(fit.model.fit()), tables(fit), 1e-4)) == []


@pytest.mark.parametrize(("release", "form"), FORMS, ids=str)
def test_work_goes_on_from_stored_replicates_histories_and_batches(release, form):
    intervals = release.open("bootstrap", form)
    fit = release.open("fit_observation", form)
    assert len(sf.kobe_matrix(fit, 2, replicates=intervals).table) == 16
    assert intervals.at_level(0.5).table.upper["msy"] < intervals.table.upper["msy"]
    assert sf.ObservationErrorModel(release.open("history", form).between(last=2015)).fit().reliable
    assert release.open("model", form).fit().priors["r"].median == pytest.approx(0.4)
    assert release.open("batch", form).result("cod")["name"] == "cod"


@named("histories")
def test_stored_histories_keep_their_order(release, form, name):
    assert list(release.open(name, form)) == ["cod", "hake", "ling", "sole"]


@named("fit_bayesian", "fit_bayesian_jabba")
def test_a_stored_posterior_is_projected_and_compared(release, form, name):
    fit = release.open(name, form)
    old = release.recorded(name)
    projection = sf.project(fit, catch=10, replicates=50)
    assert projection.table.biomass.iloc[0] == pytest.approx(old["status"]["biomass"])
    assert sf.compare([fit]).table.msy.iloc[0] == pytest.approx(old["reference_points"]["msy"])


@pytest.mark.parametrize("release", RELEASES, ids=str)
@pytest.mark.parametrize("name", ["assessment", "assessment_of_catches"])
def test_a_stored_assessment_writes_its_report(release, name, tmp_path):
    assessment = release.open(name)
    page = sf.write_report(assessment, tmp_path).read_text(encoding="utf-8")
    assert assessment.verdict in html.unescape(page)
