"""Every example in the manual runs, and prints what the manual shows."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

import surplusfit as sf
from tests.command import run, run_json

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_and_links(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = page.read_text(encoding="utf-8")
    for block in re.findall(r"```console\n(.*?)```", text, re.DOTALL):
        for line, shown in re.findall(r"^\$ surplusfit (.*)\n((?:[^$].*\n)*)", block, re.MULTILINE):
            command, _, target = line.partition(" > ")
            result = run(*shlex.split(command))
            assert result.exit_code == 0, result.stderr
            assert not shown or doctest.OutputChecker().check_output(shown, result.stdout + "\n.", FLAGS), result.stdout
            if target:
                Path(target).write_text(result.stdout)
    assert doctest.testfile(str(page), module_relative=False, optionflags=FLAGS, encoding="utf-8").failed == 0
    assert [link for link in re.findall(r"\]\(([^)#]+)", text) if not (page.parent / link).exists()] == []


def test_the_reference_names_everything_public():
    text = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    assert [name for module in (sf, sf.datapoor, sf.plots) for name in module.__all__ if f"`{name}`" not in text] == []


@pytest.mark.parametrize(
    "words",
    [
        "fit arabian_shrimp",
        "assess widow_rockfish",
        "project arabian_shrimp",
        "estimate --biomass 9 --catch 1 --natural-mortality 0.2",
        "dcac widow_rockfish --natural-mortality 0.1 --depletion-change 0.5",
    ],
)
def test_every_json_key_is_documented(words):
    text = (ROOT / "docs" / "command-line.md").read_text(encoding="utf-8")
    assert [key for key in run_json(*words.split()) if f"`{key}`" not in text] == []
