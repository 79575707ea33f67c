"""``columns``: the use of every column, with nothing guessed."""

import io
import tomllib

import numpy as np
import pytest

import surplusfit as sf
from surplusfit.data.history import hash_of
from tests.command import run, run_json

TABLE = """when,a,b,c,index,d,e
2001,100,40,20,1,5.5,0.2
2002,120,20,30,2,4.5,0.3
2003,130,10,40,3,4.0,0.1
"""
USES = {"when": "year", "a": "catch", "b": "catch:0.5", "c": "effort:a", "d": "survey", "e": "se:d"}


def read(text=TABLE, **options):
    return sf.read_history(io.StringIO(text), **options)


def test_every_column_has_the_use_that_is_stated_and_the_others_none():
    history = read(columns=USES)
    survey, rate = history.indices
    assert list(history.catch) == [120, 130, 135]
    assert (survey.kind, list(survey.standard_errors), list(rate.values)) == ("survey", [0.2, 0.3, 0.1], [5, 4, 3.25])
    assert dict(history.columns) == {**USES, "index": "ignore"}


def test_a_long_table_with_no_known_word_can_be_stated():
    text = "t,what,x\n2001,p,10\n2002,p,12\n2001,q,3\n2002,q,2\n2001,r,7\n2002,r,7\n"
    history = read(text, columns={"t": "year", "what": "label", "x": "index", "p": "catch", "r": "ignore"})
    assert (list(history.catch), [(i.name, list(i.values)) for i in history.indices]) == ([10, 12], [("q", [3, 2])])


def test_two_files_may_give_one_heading_different_uses():
    uses = {"year": "year", "value": "catch", "index_file:value": "index"}
    history = read(
        "year,value\n2001,10\n2002,12\n", index_file=io.StringIO("year,value\n2001,3\n2002,2\n"), columns=uses
    )
    assert (list(history.indices[0].values), dict(history.columns)) == ([3, 2], uses)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"z": "index"}, 'names "z", which the data do not have'),
        ({"d": "abundance"}, "The uses are"),
        ({"when": "ignore"}, 'the use "year"'),
        ({"a": "ignore", "b": "ignore"}, 'the use "catch"'),
        ({"b": "catch:half"}, "must be a number"),
        ({"e": "se:z"}, 'no column "z"'),
        ({"e": "se", "index": "index"}, "say which index"),
        ({"b": "stock", "c": "stock"}, "both have the use"),
    ],
)
def test_a_faulty_statement_names_its_fault(changes, words):
    with pytest.raises(sf.DataError, match=words):
        read(columns=USES | changes)


def test_it_takes_the_place_of_the_other_options():
    with pytest.raises(sf.DataError, match="leave out catch"):
        read(columns=USES, catch="a")


def test_what_read_prints_is_a_run_file_that_reads_the_same(tmp_path, noisy):
    frame = noisy.to_frame().rename(columns={"catch": 'Landings "all" (t)', "index": "Survey"})
    frame.assign(area=4).to_csv(tmp_path / "stock.csv", index=False)
    printed = run("read", tmp_path / "stock.csv").stdout
    table = printed[printed.index("[data.columns]") :]
    assert tomllib.loads(table)["data"]["columns"] == run_json("read", tmp_path / "stock.csv")["columns"]
    settings = 'state_space = false\nreplicates = 20\n[model]\nmethod = "observation"\n[data]\nfile = "stock.csv"\n'
    (tmp_path / "run.toml").write_text(settings + table)
    assert run_json("run", tmp_path / "run.toml")["data_hash"] == hash_of(sf.read_history(tmp_path / "stock.csv"))


def test_the_kind_of_an_index_decides_its_creep_and_a_guess_is_named(noisy):
    values = noisy.indices[0].values

    def fit(name, kinds):
        indices = sf.Index("cpue", values), sf.Index(name, values * (1 + 0.1 * np.cos(np.arange(30))))
        history = sf.History(years=noisy.years, catch=noisy.catch, indices=indices).with_index_kind(kinds)
        found = sf.ObservationErrorModel(history, catchability_creep=0.02).fit()
        return found.status.b_over_b_msy, found.checks.set_index("name").advice["catchability_given"]

    by_name, guessed, stated = fit("survey", {}), fit("IBTS", {}), fit("IBTS", {"IBTS": "survey", "cpue": "catch-rate"})
    assert stated[0] == by_name[0] != guessed[0]
    assert ("IBTS for a catch rate" in guessed[1], "names alone" in stated[1]) == (True, False)
