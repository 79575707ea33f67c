"""Whatever a release offered to programs is still there."""

import json
from pathlib import Path

import pytest

from tests.release import surface

RELEASED = json.loads((Path(__file__).parent / "v1" / "surface.json").read_text())


def broken_calls(old, new):
    """How calls that suited the parameters ``old`` could fail on ``new``."""
    now = {name: (position, kind, default) for position, (name, kind, default) in enumerate(new)}
    for position, (name, kind, default) in enumerate(old):
        if name not in now:
            yield f"{name} is gone"
        elif kind != "KEYWORD_ONLY" and now[name][:2] != (position, kind):
            yield f"{name} has moved"
        elif default not in ("required", now[name][2]):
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


def test_python_names_keep_their_attributes_and_parameters():
    now = surface.python_names()
    assert [name for name in RELEASED["python"] if name not in now] == []
    assert [(name, how) for name, old in RELEASED["python"].items() for how in broken_calls(old, now[name])] == []


def test_commands_keep_their_flags():
    now = surface.flags()
    assert [(name, flag) for name, old in RELEASED["flags"].items() for flag in old if flag not in now[name]] == []


@pytest.mark.parametrize("name", RELEASED["runs"])
def test_runs_keep_their_keys_files_and_columns(name, tmp_path):
    old, now = RELEASED["runs"][name], surface.outputs(name, tmp_path)
    # The default headline is a posterior, whose list of optima is empty. The run that names its method has rows.
    rowless = "/diagnostics/optima[]/" if name == "assess" else "nothing"
    assert sorted(key for key in set(old["keys"]) - set(now["keys"]) if not key.startswith(rowless)) == []
    assert sorted(old["files"].keys() - now["files"].keys()) == []
    lost = [(file, part) for file, parts in old["files"].items() for part in parts if part not in now["files"][file]]
    assert lost == []
