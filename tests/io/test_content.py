"""A series must look like what it is taken for. Each kind of misreading is held against its plain twin."""

import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import surplusfit as sf
from surplusfit.messages import key_of
from tests import assessed, reference, stocks
from tests.command import run, run_json

PLAIN = stocks.contrasted(observation_error=0.1).to_frame().round({"catch": 1, "index": 3})
YEAR, CATCH, INDEX = (PLAIN[name].to_numpy() for name in ("year", "catch", "index"))
OTHER = np.round(40 * INDEX * np.random.default_rng(1).lognormal(0, 0.15, 30), 1)
LATER = YEAR >= 2005
R_NA = np.array([0x7FF00000000007A2], np.uint64).view(float)[0]


def text(*parts, **columns):
    frame = pd.concat(map(pd.DataFrame, parts)) if parts else pd.DataFrame(columns)
    return io.StringIO(frame.to_csv(index=False))


def read(**columns):
    return sf.read_history(text(year=YEAR, catch=CATCH, **columns))


def beside(table, **options):
    return sf.read_history(text(year=YEAR, catch=CATCH), index_file=table, **options)


def series(history):
    return {index.name: index.values[index.values > 0].tolist() for index in history.indices}


def said(history):
    return {key_of(note) for note in history.notes}


NO_INDICES = {
    "constant": np.full(30, 4),
    "code in steps": np.where(LATER, 8400.5, 8200.5),
    "scattered code": np.random.default_rng(2).integers(1, 4, 30),
    "years": YEAR - 1900,
    "copy": INDEX,
    "shorter copy": np.where(LATER, INDEX, np.nan),
    "rounded multiple": np.round(INDEX / INDEX.mean(), 2),
    "multiple of the catch": 1000 * CATCH,
    "exploitation rate": np.round(CATCH / INDEX / 500, 3),
}


@pytest.mark.parametrize("kind", NO_INDICES)
def test_what_is_no_index_is_left_out_with_a_notice(kind):
    history = read(cpue=INDEX, index_b=NO_INDICES[kind])
    assert series(history) == {"cpue": list(INDEX)}
    assert ("screening.left_out" in said(history), history.columns["index_b"]) == (True, "ignore")
    assert '"index_b": not used.' in history.notes


@pytest.mark.parametrize("kind", NO_INDICES)
def test_a_history_from_python_has_the_note_and_a_named_method_keeps_its_data_with_a_warning(kind):
    history = stocks.history(CATCH, cpue=INDEX, index_b=NO_INDICES[kind])
    assert [key_of(note) for note in history.between(2000).notes] == ["screening.kept"]
    assert "indices_are_sound" in stocks.failed(sf.ObservationErrorModel(history).fit())


def test_the_default_assessment_of_such_a_history_is_that_of_its_twin():
    options = {"state_space": False, "model_options": {"draws": 100}}
    twin, coded = (sf.assess(stocks.history(CATCH, cpue=INDEX, **more), **options) for more in ({}, {"index_b": INDEX}))
    assert (coded.status, coded.advice) == (twin.status, twin.advice)
    assert '"b" is a copy' in coded.data_used


@pytest.mark.parametrize("weight", [1, 0.5])
def test_a_sum_or_a_mean_of_other_indices_is_left_out(weight):
    history = read(index_all=np.round(weight * (40 * INDEX + OTHER), 1), index_north=40 * INDEX, index_south=OTHER)
    assert list(series(history)) == ["north", "south"]


def test_two_series_of_which_either_may_be_the_rate_are_a_question():
    table = {"year": YEAR, "catch": CATCH, "index_a": INDEX, "index_b": np.round(CATCH / INDEX, 2)}
    with pytest.raises(sf.DataError, match="one of the two measures fishing"):
        sf.read_history(text(**table))
    assert series(sf.read_history(text(**table), index="a")) == {"a": list(INDEX)}
    with pytest.raises(sf.DataError, match="--index SSB"):
        read(SSB=500 * INDEX, index=np.round(CATCH / INDEX / 500, 3))


def test_a_catch_rate_beside_its_effort_is_sound():
    assert list(series(read(effort=np.round(CATCH / INDEX, 1), cpue=INDEX, survey=OTHER))) == ["cpue", "survey"]


@given(seed=st.integers(0, 10**6), count=st.integers(6, 30), error=st.floats(0.05, 0.4))
def test_independent_indices_of_one_stock_are_never_taken_for_copies(seed, count, error):
    noise = np.random.default_rng(seed).lognormal(0, error, (4, count))
    indices = {f"index_{at}": np.round(INDEX[:count] * own, 3) for at, own in enumerate(noise)}
    assert stocks.history(CATCH[:count], **indices).notes == ()


@reference.needed
def test_no_index_of_the_real_stocks_is_doubted():
    histories = [*reference.european_stocks().values(), *(stock.history for stock in assessed.real_stocks())]
    doubted = [note for history in histories for note in history.notes if str(key_of(note)).startswith("screening")]
    assert doubted == []


def test_beside_a_plain_index_an_unknown_column_needs_a_reason():
    nets = np.random.default_rng(3).integers(20, 90, 30)
    history = beside(text(year=YEAR, seas=7, nets=nets, cpue=INDEX, JPN_LL=OTHER, TWN_LL=OTHER[::-1], cv_TWN_LL=0.2))
    assert (list(series(history)), "screening.no_reason" in said(history)) == (["cpue", "JPN_LL", "TWN_LL"], True)


def test_a_code_does_not_take_the_place_of_a_value():
    (index,) = beside(text(year=YEAR, fishery=3, value=INDEX, se=0.2)).indices
    assert (index.name, set(index.standard_errors)) == ("value", {0.2})


@pytest.mark.parametrize("options", [{}, {"index": "index"}])
def test_a_survey_area_in_a_long_table_is_no_index(options):
    parts = [
        {"survey": name, "year": YEAR, "index": values, "cv": 0.3, "survey_area": area}
        for name, values, area in (("spring", INDEX, 8200), ("autumn", OTHER, 9100))
    ]
    history = beside(text(*parts), **options)
    assert series(history) == {"spring": list(INDEX), "autumn": list(OTHER)}
    assert all(index.standard_errors is not None for index in history.indices)


@pytest.mark.parametrize("seasons", [("spring", "autumn"), (1, 3)])
@pytest.mark.parametrize("heading", ["gear", "method"])
def test_every_label_of_a_long_table_names_the_series(seasons, heading):
    nets, leaders = np.where(LATER, "new", "old"), np.resize(list("abc"), 30)
    parts = [
        {heading: nets, "seas": season, "leader": leaders, "year": YEAR, "index": values}
        for season, values in zip(seasons, (INDEX, OTHER), strict=True)
    ]
    expected = [list(values[rows]) for values in (INDEX, OTHER) for rows in (~LATER, LATER)]
    assert list(series(beside(text(*parts))).values()) == expected


def test_a_label_in_another_case_is_the_same_and_a_stray_one_is_named():
    names = ["Spring ", "ｓpring", "spring.", "sprnig", *["spring"] * 26]
    history = beside(
        text({"survey": names, "year": YEAR, "index": INDEX}, {"survey": "b", "year": YEAR, "index": OTHER})
    )
    assert [len(values) for values in series(history).values()] == [29, 1, 30]
    assert "screening.single_rows" in said(history)


def test_labels_are_judged_on_all_the_rows():
    species = [f"fish {number}" for number in range(12)]
    parts = [
        {"species": name, "region": region, "year": YEAR, "index": values}
        for region, values in (("East", INDEX), ("West", OTHER))
        for name in species
    ]
    catches = text(*({"species": name, "year": YEAR, "catch": CATCH} for name in species))
    history = sf.read_history(catches, stock="fish 3", index_file=text(*parts))
    assert series(history) == {"East": list(INDEX), "West": list(OTHER)}


@pytest.mark.parametrize("labels", [("old", "new"), (1, 2)])
def test_an_index_that_jumps_with_a_label_is_split_and_a_catch_rate_gets_a_notice(labels):
    method, factor = np.where(LATER, labels[1], labels[0]), np.where(LATER, 3, 1)
    assert len(read(method=method, index=INDEX).indices) == 1
    history = read(method=method, index=INDEX * factor)
    assert ([len(values) for values in series(history).values()], "screening.split" in said(history)) == (
        [15, 15],
        True,
    )
    assert "screening.jump" in said(read(method=method, effort=CATCH / INDEX / factor))


def test_a_total_is_not_added_to_its_own_part():
    trawl = np.round(0.7 * CATCH)
    table = {"year": YEAR, "trawl": trawl, "line": np.round(CATCH - trawl, 1), "landed": CATCH}
    with pytest.raises(sf.DataError, match="counted twice"):
        sf.read_history(text(**table), catch=["landed", "line"])
    assert sf.read_history(text(**table), catch=["trawl", "line"]).catch == pytest.approx(CATCH)


@pytest.mark.parametrize(
    "heading", ["Exploitation rate (catch/biomass) (mean)", "Tasa de explotación", "Survey harvest rate"]
)
def test_a_rate_of_fishing_is_no_index_by_its_heading_either(heading):
    assert list(series(read(**{"Survey biomass": OTHER, heading: INDEX}))) == ["Survey biomass"]


def saved(rows):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(list(row))
    book.save(file)
    return io.BytesIO(file.getvalue())


def test_a_row_of_descriptions_says_what_the_columns_are():
    top = [
        ["Category", "Year", "Adults", "Index", "Catch"],
        ["Description", None, "Survey biomass", "Exploitation rate", "All fleets"],
        ["Unit", None, "t", "Rate", "t"],
    ]
    rows = zip([None] * 30, YEAR.tolist(), OTHER, INDEX, CATCH, strict=True)
    assert series(sf.read_history(saved([*top, *rows]))) == {"Adults": list(OTHER)}


def test_a_table_below_years_that_run_across_is_left_out_and_words_are_no_units():
    rows = [["Year", *YEAR.tolist()], ["C (Catch)", *CATCH], ["E (Effort)", *OTHER], [], ["Curve"], ["Effort", "Catch"]]
    history = sf.read_history(saved([*rows, [100, 450], [200, 810]]))
    assert (list(history.effort), history.catch_unit, history.effort_unit) == (list(OTHER), "", "")
    assert "screening.table_below" in said(history)


def test_small_f_beside_y_is_effort():
    assert list(sf.read_history(text(year=YEAR, Y=CATCH, f=OTHER)).effort) == list(OTHER)
    assert sf.read_history(text(year=YEAR, Y=CATCH, F=OTHER / 100)).effort is None


def test_day_numbers_are_dates():
    history = sf.read_history(text(date=[36526, 36891, 36892, 37256], catch=[1, 2, 3, 4]), sum_records=True)
    assert (list(history.years), list(history.catch)) == ([2000, 2001], [3, 7])


def test_errors_with_other_headings_pair_by_position_and_zeros_before_the_catches_are_named():
    errors = text(year=YEAR, north=0.15, south=0.25)
    history = beside(text(year=YEAR, LL_n=INDEX, LL_s=OTHER), se_file=errors)
    assert [set(index.standard_errors) for index in history.indices] == [{0.15}, {0.25}]
    assert "screening.errors_by_position" in said(history)
    for early in (0, 2.5):
        assert "series.missing_codes" in said(beside(text(year=[1988, 1989, *YEAR], survey=[0, early, *INDEX])))


def test_missing_values_of_every_kind_are_ordinary():
    gaps = np.arange(30) % 4 == 0
    values = INDEX.copy()
    values[gaps] = R_NA
    frame = pd.DataFrame({"year": YEAR, "catch": CATCH, "index": values})
    masked = sf.Index("index", np.ma.masked_array(INDEX, gaps))
    histories = (
        sf.read_history(frame),
        sf.History.from_frame(frame),
        sf.History(years=YEAR, catch=CATCH, indices=(masked,)),
    )
    for history in histories:
        assert history.indices[0].values.tobytes() == np.where(gaps, np.nan, INDEX).tobytes()


def test_the_verdict_and_the_sheet_name_the_columns(tmp_path):
    path = tmp_path / "stock.csv"
    path.write_text(text(**{"Year": YEAR, "Landings (t)": CATCH, "Trawl CPUE": INDEX}).getvalue())
    done = run("assess", path, "--method", "observation", "--no-state-space", "--replicates", 20, "--out", tmp_path)
    line = 'Data: the catch is "Landings (t)", and the index is "Trawl CPUE".'
    assert line in done.stdout
    assert line.replace('"', "&#34;") in (tmp_path / "report.html").read_text()
    assert line == run_json("run", tmp_path / "run.toml")["data_used"]


@pytest.mark.parametrize("heading", ["Quality", "Analyst", "Data source"])
def test_a_remark_that_changes_with_no_jump_splits_no_index(heading):
    remark = {heading: np.where(YEAR < 2018, "final", "preliminary")}
    parts = [{"year": YEAR, "survey": name, "index": values, **remark} for name, values in (("A", INDEX), ("B", OTHER))]
    assert series(beside(text(*parts))) == {"A": INDEX.tolist(), "B": OTHER.tolist()}


def test_whole_tonnes_are_an_index_if_they_follow_one_or_cover_other_years():
    tonnes = np.round(1000 * OTHER)
    assert list(series(beside(text(year=YEAR, CPUE=INDEX, Echo=tonnes)))) == ["CPUE", "Echo"]
    early, late = np.where(LATER, np.nan, INDEX), np.where(LATER, np.round(OTHER), np.nan)
    assert list(series(beside(text(year=YEAR, CPUE=early, Echo=late)))) == ["CPUE", "Echo"]
    assert list(series(beside(text(year=YEAR, CPUE=INDEX, **{"Mean weight": OTHER})))) == ["CPUE"]


def test_a_coarsely_rounded_catch_rate_is_no_code():
    assert list(series(read(cpue=np.repeat([0.3, 0.2, 0.1], 10), survey=OTHER))) == ["cpue", "survey"]


def test_of_indices_that_are_all_doubtful_the_most_varied_is_kept():
    assert list(series(read(index_area=np.full(30, 4), survey=NO_INDICES["scattered code"]))) == ["survey"]


def test_assess_keeps_a_doubtful_index_that_the_user_named_and_warns():
    uses = {"year": "year", "catch": "catch", "a": "survey", "b": "survey"}
    history = sf.read_history(text(year=YEAR, catch=CATCH, a=INDEX, b=NO_INDICES["exploitation rate"]), columns=uses)
    assessment = sf.assess(history, state_space=False, replicates=50)
    assert list(series(assessment.history)) == ["a", "b"]
    assert "indices_are_sound" in assessment.fits[0].estimates.failed


def test_the_statement_of_a_table_that_was_split_can_be_edited():
    def table():
        return text(year=YEAR, catch=CATCH, gear=np.where(LATER, "trawl", "line"), cpue=INDEX)

    uses = dict(sf.read_history(table()).columns)
    assert uses == {"year": "year", "catch": "catch", "gear": "label", "cpue": "index"}
    assert series(sf.read_history(table(), columns=uses | {"gear": "ignore"})) == {"cpue": INDEX.tolist()}
    assert {index.kind for index in sf.read_history(table(), columns=uses | {"cpue": "survey"}).indices} == {"survey"}
    assert sf.read_history(table(), index_kind={"line": "survey"}).columns["line"] == "survey"
