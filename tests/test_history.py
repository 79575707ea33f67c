import pickle

import numpy as np
import pandas as pd
import pytest

import surplusfit as sf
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
    assert "-999, -1 and 0 is taken as missing" in history.notes[0]


def test_rows_are_sorted_and_empty_years_at_the_ends_trimmed():
    history = sf.History.from_frame(
        {"year": [4, 2, 3, 1], "catch": [np.nan, 20, 30, np.nan], "index": [9, 2, 3, np.nan]}
    )
    assert (history.years.tolist(), history.catch.tolist()) == ([2, 3], [20, 30])
    assert "1 value(s) of index lie beyond the catches, in 4" in history.notes[1]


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
