import copy
import pickle

import numpy as np
import pandas as pd
import pytest

import surplusfit as sf
from surplusfit.data import spans
from surplusfit.messages import Kind, key_of, kind_of
from tests import stocks


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"year": [1, 2, 4], "catch": [1, 1, 1]}, "year 3 is missing"),
        ({"year": [1, 2, 2], "catch": [1, 1, 1]}, "year 2 appears twice"),
        ({"year": [1, 2, 2], "catch": [1, 1, np.nan]}, "year 2 appears twice"),
        ({"year": [1, 2.5, 3], "catch": [1, 1, 1]}, "not a whole year"),
        ({"year": [1, 2, 3], "catch": [np.nan] * 3}, "no catch in any year"),
        ({"year": [1, 2, 3], "catch": [1, -1, 1]}, "catch for 2 is negative"),
        ({"year": [1, 2, 3], "catch": [1, np.inf, 1]}, "too large"),
        ({"year": [1, 2, 3], "catch": [0, 0, 0]}, "zero in every year"),
        ({"year": [1, 2, 3], "catch": [1, "x", 1]}, "must be a number"),
        ({"year": [1, 2, 3], "catch": [1, 1, 1], "index": [1, -0.3, 1]}, "index for 2 is negative"),
        ({"year": [1, 2, 3], "landings": [1, 1, 1]}, "must include year and catch"),
        ({"year": [], "catch": []}, "no catch"),
        ({"year": range(2001), "catch": np.ones(2001)}, "limit is 2,000"),
    ],
)
def test_bad_data_are_refused_with_the_cause(columns, message):
    with pytest.raises(sf.DataError, match=message):
        sf.History.from_frame(pd.DataFrame(columns))


def test_codes_in_an_index_are_gaps_and_zero_catch_is_real():
    history = stocks.history([5, 0, 3, 2], index=[1.5, 0, -999, -1])
    assert history.catch[1] == 0
    assert np.isnan(history.indices[0].values).tolist() == [False, True, True, True]
    assert "-999, -1 and 0 are read as missing (3 years)" in history.notes[0]


def test_rows_are_sorted_and_empty_years_at_the_ends_trimmed():
    history = sf.History.from_frame(
        {"year": [4, 2, 3, 1], "catch": [np.nan, 20, 30, np.nan], "index": [9, 2, 3, np.nan]}
    )
    assert (history.years.tolist(), history.catch.tolist()) == ([2, 3], [20, 30])
    assert "1 value of index is outside the period of the catches, in 4" in history.notes[1]


def test_the_plain_form_goes_out_and_comes_back():
    history = stocks.contrasted(q={"a": 1, "b": 2}).with_timing({"a": 0.25, "b": "mean"})
    back = sf.History.from_frame(history.to_frame())
    pd.testing.assert_frame_equal(back.to_frame(), history.to_frame())
    assert (back.indices[0].timing[0], back.indices[1].timing) == (0.25, "mean")


def test_a_history_cannot_be_changed_and_can_be_pickled(shrimp):
    with pytest.raises(ValueError, match="read-only"):
        shrimp.catch[0] = 1
    with pytest.raises(AttributeError):
        shrimp.name = "other"
    assert pickle.loads(pickle.dumps(shrimp)).to_dict() == shrimp.to_dict()


DATES = pd.date_range("2001-01-01", periods=50, freq="YS")


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        (pd.DataFrame({"year": DATES, "catch": 1.0}), "year must be a number.*read_history"),
        (pd.DataFrame({"catch": 1.0}, index=DATES.rename("year")), "year must be a number.*read_history"),
        ({"year": DATES.to_numpy().astype("datetime64[Y]"), "catch": np.ones(50)}, "year must be a number"),
        (pd.DataFrame({"year": DATES.date, "catch": 1.0}), r"year must be a number, not .*2001, 1, 1\)\.$"),
        (pd.DataFrame({"year": range(50), "catch": [1.0] * 49 + ["lost"]}), "catch must be a number, not 'lost'"),
        ({"year": [1, 2], "catch": [1, 10**400]}, "catch is too large"),
        (pd.DataFrame({"year": range(50), "catch": 1, "index": 1, "timing_index": DATES.date}), "timing of index"),
    ],
)
def test_a_column_that_holds_no_numbers_is_refused_in_one_short_line(columns, cause):
    with pytest.raises(sf.DataError, match=cause) as caught:
        sf.History.from_frame(columns)
    assert len(str(caught.value)) < 120 and "\n" not in str(caught.value)


def saved_and_loaded(history, folder):
    sf.save(history, folder / "history.json")
    return sf.load(folder / "history.json")


def test_notes_stay_messages_through_every_copy_and_cut(tmp_path):
    nan = np.nan
    history = stocks.history([5, nan, 3, 2, 4, nan], index=[1.5, -1, 2, 3, 4, 5], effort=[nan] * 6)
    keys = ["series.unknown_catch", "series.beyond_catches", "series.missing_codes", "series.no_values"]
    copies = [
        history,
        copy.copy(history),
        copy.deepcopy(history),
        pickle.loads(pickle.dumps(history)),
        saved_and_loaded(history, tmp_path),
        history.between(2002, 2004),
        history.with_timing(0.5),
        spans.whole_span(history),
        spans.known_span(history),
        spans.yearly(history),
        spans.completed(history, np.ones(5)),
        spans.until(history, 2003, 2004, 2004),
        spans.without_creep(history, {"index": 0.02}, 0.0),
    ]
    for other in copies:
        assert [key_of(note) for note in other.notes] == keys
        assert [note.values for note in other.notes] == [note.values for note in history.notes]
        assert [kind_of(note) for note in other.notes] == [Kind.NOTE, Kind.NOTE, Kind.NOTE, Kind.DATA_LEFT_OUT]


def test_what_a_yearly_model_leaves_out_is_named_by_messages():
    history = stocks.history([5, np.nan, 3, 2, 4, np.nan], index=[1.5, 1, 2, 3, 4, 5])
    lost = spans.left_out(history, spans.known_span(history))
    assert [key_of(phrase) for phrase in lost] == ["series.omits_years", "series.omits_beyond_catches"]
    assert [phrase.values["years"] for phrase in lost] == ["2000 to 2001", "2005"]
