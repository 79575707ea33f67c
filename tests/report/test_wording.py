"""What a report shows is decided by data, and stays the same when its sentences change."""

from dataclasses import replace

import pytest

import surplusfit as sf
from surplusfit.messages import Kind, key_of, message
from surplusfit.messages.catalogue import entries_on
from surplusfit.messages.entries import Entry
from surplusfit.messages.message import stored_note
from surplusfit.report.page import page_files
from surplusfit.report.text.advice import scenario_sections
from surplusfit.report.text.brief import brief_sections, ranked_warnings
from surplusfit.report.text.methods import methods_paragraph
from surplusfit.report.text.section import Section
from tests import stocks


def reword(monkeypatch, key, text):
    monkeypatch.setitem(entries_on(key.partition(".")[0]), key, Entry(text))


def test_years_have_no_thousands_separator_whatever_the_axis_is_called(monkeypatch, shrimp):
    reword(monkeypatch, "sheet.year", "Año")
    axis = sf.plots.catches(shrimp).xaxis
    assert (axis.get_label_text(), axis.get_major_formatter()(1990)) == ("Año", "1990")


def test_notes_are_ranked_by_their_kind(assessment):
    notes = {kind: stored_note(f"Note {number}.", kind) for number, kind in enumerate(Kind)}
    ranked = ranked_warnings(replace(assessment, notes=("Advice: left out. It had no effect.", *notes.values())))
    assert ranked[:2] == [notes[Kind.CLOSURE], notes[Kind.STEP_LEFT_OUT]]
    assert "Advice: left out. It had no effect." in ranked[2:]
    assert not {notes[Kind.CHOICE_OF_FIT], notes[Kind.NO_EFFECT]} & set(ranked)


@pytest.mark.parametrize("length", [5, 5000])
@pytest.mark.parametrize(("unused_options", "room"), [(0, 3), (1, 2), (4, 1)])
def test_the_screen_counts_its_warnings_and_does_not_measure_them(assessment, length, unused_options, room):
    warnings = [stored_note(letter * length, Kind.STEP_LEFT_OUT) for letter in "abcde"]
    others = [stored_note(f"Option {number}.", Kind.NO_EFFECT) for number in range(unused_options)]
    plain = replace(assessment, notes=(*warnings, *others), best_fit=None, _dcac_options=())
    assert brief_sections(plain)[0].notes == [*warnings[:room], *others]


def test_the_references_do_not_depend_on_the_words_of_the_paragraph(monkeypatch):
    history = stocks.contrasted(observation_error=0.1)
    model = sf.ObservationErrorModel(history, curve="fox", dynamics="continuous")
    result = sf.assess(model, replicates=50, state_space=False)
    for key in entries_on("methods_paragraph"):
        reword(monkeypatch, key, "Nothing by Schaefer (1954).")
    authors = {reference.partition(",")[0] for reference in methods_paragraph(result)[1].notes}
    assert {"Fox", "Prager"} <= authors
    assert "Schaefer" not in authors


def test_a_cell_gives_a_probability_near_zero_in_short_whatever_a_sentence_says(monkeypatch, assessment):
    reword(monkeypatch, "words.under_one_percent", "menos del 1%")
    (section,) = scenario_sections(assessment.catch_scenarios)
    (no_fishing,) = (row for row in section.rows if key_of(row["Scenario"]) == "sheet.no_fishing")
    assert no_fishing["F above Fmsy"] == "<1%"


def test_a_name_inside_a_message_reaches_the_page_without_control_characters():

    title = message("verdict.title", stock="<b>\x1b[2J\u202e")
    files = page_files(
        ["overview.html"], [], commands=[""], data_hash="", title=title, summary=Section(), stock_tables=[]
    )
    assert "<h1>Verdict: &lt;b&gt; [2J </h1>" in files["overview.html"].decode()
