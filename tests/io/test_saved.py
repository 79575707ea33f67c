import json
import os
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import surplusfit as sf
from surplusfit.storage import saved
from tests import stocks
from tests.command import run
from tests.release.test_stored import FITS, NAMES, stored


@pytest.fixture
def path(tmp_path):
    return tmp_path / "saved.json"


@pytest.mark.parametrize("name", [name for name in NAMES if name != "histories"])
def test_everything_that_was_pickled_can_be_saved_and_comes_back_the_same(name, path):
    value = stored(name)
    loaded = sf.load(sf.save(value, path))
    assert (type(loaded), repr(loaded)) == (type(value), repr(value))
    if hasattr(value, "to_dict"):
        assert loaded.to_dict() == value.to_dict()


@pytest.mark.parametrize("name", FITS)
def test_a_loaded_fit_is_bootstrapped_and_projected_with_the_same_numbers(name, path):
    fit = stored(name).model.fit()
    loaded = sf.load(sf.save(fit, path))
    assert sf.bootstrap(loaded, 50).to_dict() == sf.bootstrap(fit, 50).to_dict()
    if fit.status.biomass:
        assert sf.project(loaded, f=0.1, replicates=50).to_dict() == sf.project(fit, f=0.1, replicates=50).to_dict()


def test_a_loaded_assessment_writes_the_same_report_and_keeps_one_headline(assessment, path, tmp_path):
    loaded = sf.load(sf.save(assessment, path))
    assert (
        sf.write_report(loaded, tmp_path / "a").read_bytes() == sf.write_report(assessment, tmp_path / "b").read_bytes()
    )
    assert loaded.headline is loaded.uncertainty.fit


@given(
    catch=st.lists(st.floats(1e-20, 1e20), min_size=1, max_size=8),
    name=st.one_of(st.sampled_from(["float", "class", "same_as", "\ud800"]), st.text()),
)
def test_any_numbers_and_names_come_back_exactly(catch, name, tmp_path_factory):
    values = np.array([np.nan, *catch])
    history = sf.History(years=np.arange(len(values)), catch=[0, *catch], indices=(sf.Index(name, values),), name=name)
    model = sf.ObservationErrorModel(history, weights={name: 2.0})
    loaded = sf.load(sf.save(model, tmp_path_factory.mktemp("saved") / "model.json"))
    assert (loaded.history.to_dict(), dict(loaded.weights)) == (history.to_dict(), {name: 2.0})


HUGE_PRIOR = {"class": "Prior", "fields": {"median": 10**400, "cv": 1}}


def rewritten(text, signed=False, **changes):
    document = json.loads(text) | changes
    return json.dumps(document | ({"sha256": saved._digest(document["content"])} if signed else {}))


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: text[: len(text) // 2], "damaged"),
        (lambda text: "", "damaged"),
        (lambda text: text.replace('"schaefer"', '"fox"'), "damaged or has been edited"),
        (lambda text: text.replace('"content"', '"c"'), "damaged"),
        (lambda text: rewritten(text, format_version=3), "format version 3, from a newer surplusfit"),
        (lambda text: rewritten(text, format_version="1"), "no format version"),
        (lambda text: rewritten(text, True, content={"class": "os.system", "fields": {}}), "does not know"),
        (lambda text: rewritten(text, True, content={"class": "Prior", "fields": {"df": 3}}), "has df.*Upgrade"),
        (lambda text: rewritten(text, True, content={"class": "Fit", "fields": {}}), "damaged"),
        (lambda text: rewritten(text, True, content={"float": 10**400}), "damaged"),
        (lambda text: rewritten(text, True, content=HUGE_PRIOR), "too large"),
        (lambda text: "year,catch\n1,2\n", "not a saved result"),
        (lambda text: "[" * 100_000, "not a saved result"),
        (lambda text: run("fit", "arabian_shrimp", "--json").stdout, "a command's output"),
    ],
)
def test_a_spoilt_file_gets_a_clear_error(good_fit, path, spoil, message):
    path.write_text(spoil(sf.save(good_fit, path).read_text()))
    with pytest.raises(sf.DataError, match=f"saved.json.*{message}"):
        sf.load(path)


def test_a_pickle_a_missing_file_and_a_folder_are_named_as_such(good_fit, path):
    with pytest.raises(sf.DataError, match="There is no file"):
        sf.load(path)
    with pytest.raises(sf.DataError, match="cannot be read"):
        sf.load(path.parent)
    path.write_bytes(pickle.dumps(good_fit))
    with pytest.raises(sf.DataError, match="looks like a pickle"):
        sf.load(path)


@pytest.mark.parametrize("value", [3, [1], {"class": 1}, object(), stocks])
def test_only_the_package_s_own_objects_are_saved(value, path):
    with pytest.raises(sf.DataError, match="a result, a model or a history"):
        sf.save(value, path)
    assert not path.exists()


def test_a_failed_write_leaves_the_earlier_file(good_fit, noisy, path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    sf.save(noisy, path)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(sf.DataError, match="No space left"):
        sf.save(good_fit, path)
    assert isinstance(sf.load(path), sf.History)
    assert list(path.parent.iterdir()) == [path]
