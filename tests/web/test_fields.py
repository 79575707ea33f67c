"""The form follows from the declared settings, and the reader's doubts become questions."""

import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

import surplusfit as sf
from surplusfit.assessment.settings import FLAT
from surplusfit.errors import AmbiguousError
from surplusfit.io.reader import NAME_COLUMNS
from surplusfit.web.fields import ASSUMPTIONS, READING, texts_of, values_of

NAMES = (*READING, *ASSUMPTIONS)


def test_every_setting_has_one_place_on_the_page():
    assert sorted([*NAMES, *NAME_COLUMNS, "columns", "language", "sensitivity"]) == sorted(FLAT)


@pytest.mark.parametrize(
    ("name", "texts", "value"),
    [
        ("natural_mortality", ["0,25"], 0.25),
        ("natural_mortality", ["0.125"], 0.125),
        ("interim_catch", ["1 250,5"], 1250.5),
        ("interim_catch", ["0"], 0),
        ("advice_year", ["2030"], 2030),
        ("survey_biomass", ["", "900", "", ""], 900),
        ("survey_biomass", ["2001", "900", "", "", "2004", "7,5"], {"2001": 900, "2004": 7.5}),
        ("priors", ["r=0.2:0.8; m=off;"], {"r": (0.2, 0.8), "m": "off"}),
        ("catchability_creep", ["0,02"], 0.02),
        ("state_space", [], False),
    ],
)
def test_what_a_user_types(name, texts, value):
    assert values_of(NAMES, {name: texts}) == ({name: value}, {})


@pytest.mark.parametrize(
    ("name", "texts", "words"),
    [
        ("interim_catch", ["1,250"], "two ways"),
        ("interim_catch", ["1.250"], "two ways"),
        ("natural_mortality", ["20%"], "not a number"),
        ("natural_mortality", ["nan"], "not a number"),
        ("advice_year", ["2030.5"], "whole number"),
        ("survey_biomass", ["2001", "900", "2001", "800"], "own year"),
        ("survey_biomass", ["2001", ""], "own year"),
        ("priors", ["r=0,2:0,8"], "decimal point"),
        ("priors", ["r=0.2:0.8; K=10.000:50.000"], "two ways"),
        ("scenarios", ["TAC=catch:1.500"], "two ways"),
        ("title", ["a\0b"], "plain text"),
    ],
)
def test_what_is_refused(name, texts, words):
    values, errors = values_of(NAMES, {name: texts})
    assert (values, words in errors[name]) == ({}, True)


def test_a_number_in_a_run_files_prior_is_not_taken_for_thousands():
    settings = {"priors": {"r": (0.125, 1.125)}}
    assert values_of(NAMES, texts_of(settings)) == (settings, {})


def test_the_settings_of_a_run_file_come_back_from_the_fields():
    settings = {
        "state_space": False,
        "sheet": "2",
        "rule": {"zero_at": 0.3, "percentile": 35},
        "priors": {"r": (0.2, 0.8), "K": {"median": 900, "log_sd": 0.5}, "m": "off"},
        "known_status": {"1975": {"depletion": (0.7, 1.0)}, "2005": {"b_over_b_msy": 0.4}},
        "scenarios": {"Low F": {"f": 0.1}},
        "survey_biomass": {"2001": 52.125},
        "timing": {"survey": "mean"},
        "regime_starts": [1990, 2005],
    }
    assert values_of(NAMES, texts_of(settings)) == (settings, {})


@given(st.floats(1e-9, 1e12) | st.integers(1, 10**6).map(lambda whole: whole / 1000))
def test_any_number_of_a_run_file_comes_back_exactly(area):
    assert values_of(NAMES, texts_of({"area": area})) == ({"area": area}, {})


def lines(headings, *columns):
    return "\n".join([headings, *(";".join(map(str, row)) for row in zip(*columns, strict=True))])


YEARS, FIRST, SECOND = range(2000, 2006), [15, 21, 34, 28, 19, 12], [3, 9, 4, 8, 6, 7]
QUESTIONS = {
    "two catches": (lines("year;catch north;catch south", YEARS, FIRST, SECOND), [15, 3, 18]),
    "no catch": (lines("year;trawl;nets", YEARS, FIRST, SECOND), [15, 3]),
    "no year": (lines("cuando;catch", YEARS, FIRST), [15]),
    "the decimal mark": (lines("year;catch", YEARS, [f"{n}.250" for n in FIRST]), [15250, 15.25]),
    "three stocks": (lines("stock;year;catch", "aabbcc", [2000, 2001] * 3, FIRST), [15, 34, 19]),
    "records": (lines("year;catch", sorted([2000, 2001, 2002] * 2), FIRST), [36]),
}


@pytest.mark.parametrize("name", QUESTIONS)
def test_each_answer_to_a_question_gives_its_own_reading(name):
    text, first_catches = QUESTIONS[name]
    with pytest.raises(AmbiguousError) as asked:
        sf.read_history(io.StringIO(text))
    assert "=" not in asked.value.question
    found = [sf.read_history(io.StringIO(text), **answer.options).catch[0] for answer in asked.value.answers]
    assert found == first_catches
