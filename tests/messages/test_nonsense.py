"""With every sentence of the catalogue replaced by nonsense, only the words change."""

import random
import re
from dataclasses import replace

import numpy as np
import pytest

import surplusfit as sf
from surplusfit.messages import Message, key_of
from surplusfit.messages.catalogue import entries_on, topics
from surplusfit.report.chapters import parts_of
from surplusfit.report.panels import panels_of
from surplusfit.report.sheet import sheet_of
from surplusfit.report.text.brief import brief_sections
from surplusfit.report.text.results import sections_of
from surplusfit.report.text.section import Section
from tests import stocks

QUICK = {"state_space": False, "replicates": 100}
BLANK = re.compile(r"{[^{}]*(?:{[^{}]*})?}")


def nonsense(key, text):
    """Like a translation, it keeps the blanks. Its words, its length and the order of its blanks are new."""
    chance = random.Random(key + text)
    words = ["".join(chance.choices("qxzjv", k=8)) for _ in range(chance.randint(1, 3))] + BLANK.findall(text)
    return " ".join(chance.sample(words, len(words)))


def replace_the_catalogue(monkeypatch):
    for topic in topics():
        entries = entries_on(topic)
        for key, entry in list(entries.items()):
            plural = entry.plural and nonsense(key, entry.plural)
            monkeypatch.setitem(entries, key, entry._replace(text=nonsense(key, entry.text), plural=plural))


def without_words(data):
    if isinstance(data, dict):
        return {key: without_words(value) for key, value in data.items()}
    if isinstance(data, list):
        return [without_words(value) for value in data]
    return bool(data) if isinstance(data, str) else data


def keys_in(value):
    """The key of a message, with those of the messages in its blanks."""
    if isinstance(value, Message):
        return value.key, [keys_in(item) for item in value.values.values()]
    return [keys_in(item) for item in value] if isinstance(value, tuple | list) else None


def outline(sections):
    return [(keys_in(part.text), len(part.rows), part.marked, keys_in(part.notes)) for part in sections]


def axes_of(drawings):
    found = {}
    for name, draw in drawings.items():
        ax = draw()
        years = ax.xaxis.get_major_formatter().format_ticks(ax.get_xticks()) if len(ax.get_xticks()) else []
        found[name] = (ax.get_xlim(), ax.get_ylim(), ax.get_xscale(), ax.get_yscale(), years, len(ax.lines))
    return found


def decisions(result, with_figures):
    """All that an assessment decides: its numbers, which notes go where, and the axes of its figures."""
    sheet, panels = sheet_of(result), panels_of(result)
    blocks = [block for part in parts_of(result, sheet, panels) for block in part.blocks]
    groups = [panels, *(block.drawings for block in blocks if not isinstance(block, Section))]
    drawings = {name: draw for group in groups for name, draw in group.items()}
    checks = result.diagnostics.rows if result.diagnostics else ()
    return {
        "numbers": without_words(result.to_dict()),
        "status": (result.status, result.evidence, [(row["name"], row["severity"]) for row in checks]),
        "screen": outline(brief_sections(result)),
        "sections": outline(sections_of(result)),
        "sheet": (sheet.tone, keys_in(sheet.verdict), [card.sign for card in sheet.cards], outline(sheet.sections)),
        "chapters": outline(block for block in blocks if isinstance(block, Section)),
        "axes": axes_of(drawings) if with_figures else list(drawings),
    }


def with_a_gap():
    frame = stocks.contrasted(observation_error=0.1).to_frame()
    return sf.History.from_frame(frame.assign(catch=frame.catch.mask(frame.year == 1994)))


CASES = {
    "weak evidence": lambda: sf.assess(sf.load_dataset("arabian_shrimp"), natural_mortality=0.4, area=50, **QUICK),
    "sensitivity": lambda: sf.assess(
        stocks.contrasted(observation_error=0.1), method="observation", convention="ices", sensitivity=True, **QUICK
    ),
    "a closure": lambda: sf.assess(stocks.contrasted(f=np.linspace(0.1, 0.7, 30), observation_error=0.05), **QUICK),
    "fewer data": lambda: sf.assess(with_a_gap(), convention="kobe", **QUICK),
    "idle options": lambda: sf.assess(sf.load_dataset("rose_shrimp"), method="equilibrium", rule="f-msy", **QUICK),
    "catches only": lambda: sf.assess(sf.load_dataset("widow_rockfish"), natural_mortality=0.15, sensitivity=True),
}


@pytest.mark.parametrize("name", CASES)
def test_no_number_status_choice_of_notes_or_axis_depends_on_a_sentence(name, monkeypatch):
    with_figures = name in ("weak evidence", "sensitivity")
    expected = decisions(CASES[name](), with_figures)
    replace_the_catalogue(monkeypatch)
    garbled = CASES[name]()
    assert re.search("[qxzjv]{8}", garbled.verdict)
    assert all(key_of(note) for note in (*garbled.notes, *garbled.problems, *garbled.next_steps))
    found = decisions(garbled, with_figures)
    assert [part for part in expected if found[part] != expected[part]] == []


def test_the_reading_of_a_file_and_the_rows_of_a_batch_do_not_depend_on_a_sentence(monkeypatch):
    def outcome():
        history = sf.read_history(stocks.path_of("index_starts_before_catches"))
        batch = sf.assess_many([history, replace(stocks.history([5, 6]), name="short")], jobs=1, **QUICK)
        return keys_in(history.notes), without_words(batch.to_dict()), [row["outcome"] for row in batch.rows]

    expected = outcome()
    replace_the_catalogue(monkeypatch)
    assert outcome() == expected
