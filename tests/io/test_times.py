"""Files whose rows are not one a year with a catch."""

import io
import json
import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import surplusfit as sf
from surplusfit.data.history import hash_of

CATCHES = "year,catch\n2000,10\n2001,20\n2002,30\n"
LONG = """series,time,interval,value,sd_factor
catch,2000,0.5,4,1
catch,2000.5,0.5,6,2
catch,2001,2,30,
catch,2003,1,,
catch,2004,,8,
effort,2000,1,5,1
survey,1999.75,,9,1
survey,2000.25,,2,1
survey,2000.75,,8,1
survey,2005.5,,3,1
covariate,2000.5,,-1,
"""


def read(text, index=None, errors=None, **options):
    files = {name: io.StringIO(own) for name, own in (("index_file", index), ("se_file", errors)) if own}
    return sf.read_history(io.StringIO(text), **files, **options)


def test_the_long_form_keeps_every_observation_and_gives_yearly_series():
    history = read(LONG)
    assert history.years.tolist() == [2000, 2001, 2002, 2003, 2004]
    assert history.catch == pytest.approx([10, 15, 15, np.nan, 8], nan_ok=True)
    (survey,) = history.indices
    assert (survey.values[0], survey.timing[0]) == pytest.approx((4, 0.5))
    assert survey.timed.times.tolist() == [1999.75, 2000.25, 2000.75, 2005.5]
    assert (history.timed_catch.sd_factors.tolist(), history.covariates[0].values.tolist()) == ([1, 2, 1, 1], [-1])
    assert history.between(2000, 2001).indices[0].timed.times.tolist() == [2000.25, 2000.75]
    assert history.between(2000, 2001).timed_catch.values.tolist() == [4, 6, 15]


def test_timed_observations_are_stored_and_hashed(tmp_path):
    history = read(LONG)
    for copy in (pickle.loads(pickle.dumps(history)), sf.load(sf.save(history, tmp_path / "h.json"))):
        assert json.dumps(copy.to_dict()) == json.dumps(history.to_dict())
    assert hash_of(history) != hash_of(read(LONG.replace("2005.5,,3", "2005.5,,4")))


def test_an_empty_catch_is_unknown_and_a_survey_beyond_the_catches_is_kept():
    history = read("year,catch,index\n1999,,7\n2000,10,6\n2001,,5\n2002,0,4\n2003,5,\n2004,,2\n2005,,\n")
    assert (history.years.tolist(), np.isnan(history.catch).tolist()) == ([2000, 2001, 2002, 2003], [0, 1, 0, 0])
    assert history.indices[0].timed.values.tolist() == [7, 6, 5, 4, 2]
    assert history.with_timing(0.5).indices[0].timed.times.tolist() == [1999.5, 2000.5, 2001.5, 2002.5, 2004.5]


def test_replaced_yearly_values_hold_over_the_timed_ones():
    history = read(LONG)
    doubled = replace(history, catch=2 * history.catch)
    assert (doubled.timed_catch, "not the sum" in doubled.notes[-1]) == (None, True)


@pytest.mark.parametrize(
    ("form", "timing"),
    [("{}-10-20", 0.8), ("20/10/{}", 0.8), ("10/20/{}", 0.8), ("20 Oct {}", 0.8), ("{}.8", 0.8), ("{}-07-01", 0.5)],
)
def test_a_surveys_date_is_its_timing(form, timing):
    rows = "".join(f"{form.format(year)},{year - 1990}\n" for year in range(2000, 2004))
    (index,) = read(CATCHES, "date,survey\n" + rows, "year,survey\n2000,0.1\n2003,0.4\n").indices
    assert index.timing == pytest.approx([timing] * 3, abs=0.005)
    assert index.timed.standard_errors == pytest.approx([0.1, np.nan, np.nan, 0.4], nan_ok=True)


@pytest.mark.parametrize("form", ["{}-12-31", "{}-01-01", "{}-04-01", "03/07/{}"])
def test_a_date_that_only_names_its_row_or_is_in_doubt_is_no_timing(form):
    history = read("date,catch,index\n" + "".join(f"{form.format(year)},5,{year}\n" for year in range(2000, 2004)))
    assert history.indices[0].timing is None
    assert any("order of day and month" in note for note in history.notes) == (form == "03/07/{}")


SEASON_FORMS = {
    "time": lambda year, month, step: f"{year + month / 12:.3f}",
    "year": lambda year, month, step: f"{year + (month + step / 2) / 12:.3f}",
    "date": lambda year, month, step: f"{year}-{month + 1:02}-01",
    "fecha": lambda year, month, step: f"28/{month + step:02}/{year}",
}


@given(
    heading=st.sampled_from([*SEASON_FORMS, "column"]),
    step=st.sampled_from([1, 3]),
    seed=st.integers(0, 1000),
)
def test_seasons_in_any_form_and_order_add_up_to_their_years(heading, step, seed):
    random = np.random.default_rng(seed)
    catches = random.integers(0, 90, (3, 12 // step))
    form = SEASON_FORMS.get(heading, lambda year, month, step: f"{year},{month // step + 1}")
    heading = heading if heading in SEASON_FORMS else "year,month" if step == 1 else "year,quarter"
    rows = [f"{form(2000 + year, step * part, step)},{catch}\n" for (year, part), catch in np.ndenumerate(catches)]
    history = read(f"{heading},catch\n" + "".join(random.permutation(rows)))
    assert history.catch == pytest.approx(catches.sum(axis=1))
    assert history.timed_catch.times == pytest.approx(2000 + np.arange(catches.size) * step / 12, abs=1e-9, rel=0)


def test_a_part_of_a_last_year_is_not_taken_for_its_catch():
    history = read("year,quarter,catch\n" + "".join(f"{2000 + n // 4},Q{n % 4 + 1},5\n" for n in range(10)))
    assert (history.catch.tolist(), len(history.timed_catch.values)) == ([20, 20], 10)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LONG.replace("2000,0.5,4", "2000,,4"), "overlaps the next"),
        (LONG.replace("0.5,6,2", "0.5,6,0"), "sd_factor above zero"),
        (LONG.replace("0.5,6,2", "0.5,-6,1"), "catch at 2000.5 is negative"),
        (LONG.replace("catch,", "landed,"), "one series called catch"),
        (LONG.replace("catch,2004", "cacth,2004"), "row 6: no other row"),
        ("year,quarter,catch\n2000,1.0,5\n2000,5,5\n2001,1,5\n", '"5" is not a quarter'),
        ("year,quarter,catch\n2000,1,5\n2000,2,5\n2001,1,5\n", "No year has catches for all of it"),
        ("year,quarter,catch\n2000,1,5\n2000,1,5\n2001,1,5\n", "appears twice"),
        ("date,catch\n2000-03-04,5\n2000-03-17,5\n2001-05-02,5\n", "--sum-records"),
    ],
)
def test_what_cannot_be_is_refused(text, message):
    with pytest.raises(sf.DataError, match=message):
        read(text)


def test_an_empty_column_of_effort_beside_seasonal_catches_is_left_out():
    rows = "".join(f"{year},{quarter},{10 * quarter},\n" for year in (2001, 2002) for quarter in (1, 2, 3, 4))
    history = sf.read_history(io.StringIO("year,quarter,catch,effort\n" + rows))
    assert (history.catch.tolist(), history.effort) == ([100, 100], None)
    nothing = sf.TimedSeries("effort", [2001.0], [float("nan")])
    assert sf.History.from_series(history.timed_catch, effort=nothing).effort is None


def test_a_long_table_in_which_no_row_has_a_year_is_refused():
    with pytest.raises(sf.DataError):
        sf.read_history(io.StringIO("index,year,catch,2001.50,value,1200.5,2.5\n1,year,0,1.75\nsurvey"))
