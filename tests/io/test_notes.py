"""The reader's notes are messages, and nothing that it does depends on their words."""

import ast
import io
from pathlib import Path

import pytest

import surplusfit as sf
from surplusfit.messages import Kind, Message, key_of, kind_of, rendering
from surplusfit.messages.spelling import Spelling, spelt_as
from tests.io.test_layouts import DATA, YEARS, C, E, table
from tests.io.test_reader import read

SAMPLES = [path for path in sorted(DATA.iterdir()) if path.suffix != ".a7inp"]


def outcome(path):
    try:
        history = sf.read_history(path)
    except sf.DataError:
        return None
    assert all(isinstance(note, Message) for note in history.notes)
    return history.to_dict()["table"], [key_of(note) for note in history.notes]


def test_every_sample_is_read_alike_when_all_sentences_are_the_same(monkeypatch):
    before = list(map(outcome, SAMPLES))
    monkeypatch.setattr(rendering, "_pieces", lambda text: [("nonsense", "", "")])
    assert list(map(outcome, SAMPLES)) == before
    assert set(sf.read_history(DATA / "catch.csv").notes) == {"nonsense"}


def test_the_notes_of_aspic_files_and_of_bundled_stocks_are_messages():
    notes = [*sf.read_aspic(DATA / "11_aspic7.a7inp").history.notes, *sf.load_dataset("rose_shrimp").notes]
    assert all(isinstance(note, Message) for note in notes)


def test_a_later_start_is_suggested_for_a_missing_year_and_for_no_other_fault():
    with pytest.raises(sf.DataError, match=r"1991 is missing.*--first-year 2001"):
        read(table("year,catch\n1990,5", YEARS, C))
    with pytest.raises(sf.DataError, match="is negative") as caught:
        read(table("year,catch,index_one is missing\n1990,,", YEARS, C, [-2.5, *E[1:]]))
    assert "--first-year" not in str(caught.value)


@pytest.mark.parametrize(
    "text",
    [
        "year,catch,effort\n2001,5,\n2002,6,\n",
        "year,quarter,catch,z\n" + "".join(f"2001,{quarter},5,0.4\n" for quarter in (1, 2, 3, 4)),
    ],
)
def test_a_series_that_is_dropped_has_one_note_of_that_kind(text):
    assert [kind_of(note) for note in read(text).notes].count(Kind.DATA_LEFT_OUT) == 1


@pytest.mark.parametrize(
    ("spelling", "advice"),
    [(Spelling.KEYWORD, 'effort="effort:big boats".'), (Spelling.FLAG, '--effort "effort:big boats".')],
)
def test_an_option_in_a_note_is_spelt_for_its_reader(spelling, advice):
    text = table("year,big boats,canoes,effort", YEARS, C, C, E)
    with spelt_as(spelling):
        assert sf.read_history(io.StringIO(text), catch=["big boats", "canoes"]).notes[-1].endswith(advice)


def test_no_stage_of_reading_imports_a_later_one():
    order = {"cells": 0, "columns": 0, "times": 0, "choices": 0, "formats": 1, "layout": 2, "series": 3}
    root = Path(sf.__file__).parent / "io"
    for path in root.rglob("*.py"):
        parts = path.relative_to(root).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level == len(parts):
                imported = (node.module or node.names[0].name).partition(".")[0]
                assert order.get(imported, 4) <= order.get(parts[0], 4), (path.name, imported)
