"""The guard lets wording and sampling error through, and nothing else."""

import pytest

from tests.release.differences import (
    MAIN_QUANTITIES,
    WORDING_OF_NEW_RUNS,
    WORDING_OF_STORED,
    beyond_sampling_error,
    differences,
)

CHECK = {"name": "contrast", "value": 1.5, "passed": False, "severity": "caution", "advice": "The index is flat."}
RESULT = {"verdict": "Overfished.", "advice": 90.0, "withheld": "", "notes": ["A note."], "checks": [CHECK]}


def paths(changes, wording):
    return [path for path, _old, _new in differences(RESULT, RESULT | changes, 1e-9, wording)]


@pytest.mark.parametrize("wording", [WORDING_OF_STORED, WORDING_OF_NEW_RUNS])
@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"verdict": "The stock is overfished.", "checks": [CHECK | {"advice": "It is flat."}], "new": 1}, []),
        ({"verdict": None}, ["/verdict"]),
        ({"verdict": ""}, ["/verdict"]),
        ({"advice": 90.001}, ["/advice"]),
        ({"withheld": "No advice is given."}, ["/withheld"]),
        ({"notes": "A note."}, ["/notes"]),
        ({"checks": []}, ["/checks"]),
        ({"checks": [CHECK | {"name": "flat"}]}, ["/checks[0]/name"]),
        ({"checks": [CHECK | {"value": 1.6}]}, ["/checks[0]/value"]),
        ({"checks": [CHECK | {"passed": 0}]}, ["/checks[0]/passed"]),
        ({"checks": [CHECK | {"severity": "warning"}]}, ["/checks[0]/severity"]),
    ],
)
def test_only_wording_may_change(changes, expected, wording):
    assert paths(changes, wording) == expected


@pytest.mark.parametrize("notes", [["Another note."], ["A note.", "A second note."]])
def test_notes_may_change_in_a_new_run_but_not_where_they_were_stored(notes):
    assert paths({"notes": notes}, WORDING_OF_NEW_RUNS) == []
    assert paths({"notes": notes}, WORDING_OF_STORED) != []


def test_a_key_that_held_null_must_still_be_there():
    assert list(differences({"headline": {"aicc": None}}, {"headline": {}})) == [("/headline/aicc", None, "(missing)")]


def test_a_posterior_may_move_a_little():
    def table(median):
        return [{"quantity": name, "estimate": median, "lower": 70, "upper": 140} for name in MAIN_QUANTITIES]

    assert list(beyond_sampling_error(table(100), table(102))) == []
    assert ("msy estimate", 100, 110) in beyond_sampling_error(table(100), table(110))
