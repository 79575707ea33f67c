"""The catalogue and the code that uses it agree, and a message is still text."""

import ast
import copy
import json
import pickle
import re
from pathlib import Path
from string import Formatter

import numpy as np
import pytest

import surplusfit as sf
from surplusfit.assessment.settings import FLAT
from surplusfit.evaluation.settings import OF_EVALUATION
from surplusfit.io.layout.stated import USES
from surplusfit.messages import Kind, key_of, kind_of, message
from surplusfit.messages.catalogue import entries_on, topics
from surplusfit.messages.phrases import no_effect, spans, with_unit
from surplusfit.messages.spelling import Spelling, spelt_as
from tests.command import run_json

ROOT = Path(sf.__file__).parent
ENTRIES = {key: entry for topic in topics() for key, entry in entries_on(topic).items()}
NODES = [
    node
    for path in ROOT.rglob("*.py")
    if "catalogue" not in path.parts and path not in (ROOT / "__init__.py", ROOT / "_compat.py")
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
]
STRINGS = {node.value for node in NODES if isinstance(node, ast.Constant) and isinstance(node.value, str)}


def blanks(key):
    entry = ENTRIES[key]
    parts = [part for text in (entry.text, entry.plural or "") for part in Formatter().parse(text) if part[1]]
    nested = {name for _, _, form, _ in parts for name in re.findall(r"{(\w+)}", form)}
    own = {name for _, name, _, _ in parts if not name.startswith("option.")}
    return own | nested | ({"count"} if entry.plural else set())


def test_every_entry_is_used():
    templates = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("web/templates/*.html"))
    in_templates = set(re.findall(r"""(?:say\(|link\("\w+", )["']([\w.]+)""", templates))
    assert in_templates <= ENTRIES.keys()
    declared = FLAT | OF_EVALUATION
    choices = {*USES, *(choice for setting in declared.values() for choice in setting.choices)}
    labels = {f"settings.{name}" for name in declared}
    assert labels <= ENTRIES.keys()
    assert sorted(ENTRIES.keys() - STRINGS - in_templates - labels - {f"choices.{name}" for name in choices}) == []


def test_every_key_in_the_code_is_in_the_catalogue():
    keys = {text for text in STRINGS if re.fullmatch(r"\w+\.\w+", text) and text.partition(".")[0] in topics()}
    missing = [
        key
        for key in keys - ENTRIES.keys()
        if not key.endswith((".json", ".csv", ".html", ".xlsx", ".model", ".css", ".js", ".toml"))
    ]
    assert [key for key in missing if not ROOT.joinpath(*key.split(".")).with_suffix(".py").exists()] == []


def test_every_call_fills_the_blanks_of_its_sentence():
    calls = [node for node in NODES if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "message"]
    plain = [call for call in calls if isinstance(call.args[0], ast.Constant) and all(k.arg for k in call.keywords)]
    assert len(plain) > 300
    given = [(call.args[0].value, {keyword.arg for keyword in call.keywords}) for call in plain]
    assert [(key, names) for key, names in given if names != blanks(key)] == []


def test_no_sentence_holds_a_flag_and_each_option_in_one_exists():
    texts = [text for entry in ENTRIES.values() for text in (entry.text, entry.plural or "")]
    assert [text for text in texts if re.search(r"--[a-z]", text)] == []
    named = {name for text in texts for name in re.findall(r"{option\.(\w+)", text)}
    flags = {node.arg for node in NODES if isinstance(node, ast.arg)}
    assert sorted(named - FLAT.keys() - flags) == []


def test_an_option_is_spelt_for_the_reader():
    assert "resilience=" in message("next_steps.resilience")
    with spelt_as(Spelling.FLAG):
        assert no_effect("So", ["priors", "max_change"]) == ["So, so --prior and --max-change had no effect."]
    history = sf.load_dataset("widow_rockfish")
    assert "Give natural_mortality=," in " ".join(sf.assess(history).next_steps)
    assert "Give --natural-mortality," in " ".join(run_json("assess", "widow_rockfish")["next_steps"])


def test_numbers_lists_and_plurals_are_written_from_their_values():
    assert with_unit(np.float64(31549.6), "1000 t") == "31,550 thousand t"
    assert spans([1990, 1991, 1992, 2001]) == "1990 to 1992 and 2001"
    assert message("batch.unknown_stocks", count=1, example="{cod}").endswith(
        "one stock that is not in the data: {cod}."
    )
    assert "name 2 stocks" in message("batch.unknown_stocks", count=np.int64(2), example="cod")


@pytest.mark.parametrize("copied", [copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))])
def test_a_copy_of_a_message_keeps_its_data(copied):
    (note,) = no_effect(message("idle.no_msy"), ["area"])
    again = copied(note)
    assert (again, again.key, again.kind, again.values["reason"].key) == (note, note.key, Kind.NO_EFFECT, "idle.no_msy")


def test_a_saved_result_keeps_its_messages_and_plain_data_hold_plain_text(assessment, tmp_path):
    loaded = sf.load(sf.save(assessment, tmp_path / "saved.json"))
    assert [(note, note.key, note.kind) for note in loaded.notes] == [(n, n.key, n.kind) for n in assessment.notes]
    assert {type(note) for note in assessment.to_dict()["notes"]} == {str}
    assert json.loads(json.dumps(assessment.notes)) == list(assessment.notes)


def test_plain_text_is_an_ordinary_note():
    assert (key_of("Mine."), kind_of("Mine.")) == (None, Kind.NOTE)
