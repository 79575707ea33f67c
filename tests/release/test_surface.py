"""Whatever a release offered to programs is still there."""

from functools import cache

import pytest

import surplusfit as sf
from tests.command import run_json
from tests.release import surface
from tests.release.releases import RELEASES

# Defaults that are spelt in another way now and mean what they meant: the parameter, the old and the new default.
SAME_MEANING = {
    ("replicates", "1000", "None"),  # a thousand replicates, or all the draws of a posterior
}
RUNS = [(release, name) for release in RELEASES for name in release.surface["runs"]]
OPTIMUM_COLUMNS = {"r", "K", "msy", "b_over_b_msy", "excess"}


@pytest.fixture(scope="module")
def outputs(tmp_path_factory):
    """Make each run once, however many releases recorded it."""
    return cache(lambda name: surface.outputs(name, tmp_path_factory.mktemp("out")))


def broken_calls(old, new):
    """How calls that suited the parameters ``old`` could fail on ``new``."""
    now = {name: (position, kind, default) for position, (name, kind, default) in enumerate(new)}
    for position, (name, kind, default) in enumerate(old):
        if name not in now:
            yield f"{name} is gone"
        elif kind != "KEYWORD_ONLY" and now[name][:2] != (position, kind):
            yield f"{name} has moved"
        elif default not in ("required", now[name][2]) and (name, default, now[name][2]) not in SAME_MEANING:
            yield f"{name} has another default"
    known = {name for name, _, _ in old}
    for name, kind, default in new:
        if name not in known and default == "required" and not kind.startswith("VAR"):
            yield f"{name} is new and required"


def test_the_guard_sees_each_kind_of_break():
    old = [["a", "POSITIONAL_OR_KEYWORD", "required"], ["b", "KEYWORD_ONLY", "1"], ["c", "KEYWORD_ONLY", "2"]]
    new = [["d", "POSITIONAL_OR_KEYWORD", "required"], old[0], ["b", "KEYWORD_ONLY", "3"]]
    assert list(broken_calls(old, new)) == [
        "a has moved",
        "b has another default",
        "c is gone",
        "d is new and required",
    ]


def test_the_guard_accepts_only_the_listed_changes_of_a_default():
    old = [["replicates", "KEYWORD_ONLY", "1000"]]
    assert list(broken_calls(old, [["replicates", "KEYWORD_ONLY", "None"]])) == []
    assert list(broken_calls(old, [["replicates", "KEYWORD_ONLY", "500"]])) == ["replicates has another default"]


@pytest.mark.parametrize("release", RELEASES, ids=str)
def test_python_names_keep_their_attributes_and_parameters(release):
    released, now = release.surface["python"], surface.python_names()
    assert [name for name in released if name not in now] == []
    assert [(name, how) for name, old in released.items() for how in broken_calls(old, now[name])] == []


@pytest.mark.parametrize("release", RELEASES, ids=str)
def test_commands_keep_their_flags(release):
    released, now = release.surface["flags"], surface.flags()
    assert [name for name in released if name not in now] == []
    assert [(name, flag) for name, old in released.items() for flag in old if flag not in now[name]] == []


@pytest.mark.parametrize(("release", "name"), RUNS, ids=str)
def test_runs_keep_their_keys_files_and_columns(release, name, outputs):
    old, now = release.surface["runs"][name], outputs(name)
    assert sorted(set(old["keys"]) - set(now["keys"])) == []
    assert sorted(old["files"].keys() - now["files"].keys()) == []
    lost = [(file, part) for file, parts in old["files"].items() for part in parts if part not in now["files"][file]]
    assert lost == []


def test_the_default_assessment_gives_the_optima_and_aicc_of_its_least_squares_fit(shrimp):
    least_squares = sf.assess(shrimp, method="observation", state_space=False, replicates=50)
    aicc = least_squares.headline.aicc
    optima = least_squares.diagnostics.optima.to_dict("records")
    assert aicc is not None
    assert set(optima[0]) >= OPTIMUM_COLUMNS

    result = sf.assess(shrimp, state_space=False, replicates=50)
    assert result.headline.model.method == "bayesian"
    assert result.best_fit.aicc == aicc
    assert result.headline.aicc == aicc
    assert result.diagnostics.optima.to_dict("records") == optima

    data = run_json("assess", "arabian_shrimp", "--no-state-space", "--replicates", 50)
    assert data["headline"]["aicc"] == aicc
    assert data["diagnostics"]["optima"] == optima
